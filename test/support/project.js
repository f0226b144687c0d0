// A real project outside the checkout, built with real tools from the packed package.
const { spawn, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { environment, PATCHED, readFiles, writeFiles } = require("./sandbox.js");

const COMMAND = "ts-apt/dist/transformer/hosts/command.js";
const PLUGIN = { transform: "ts-apt/transformer", transformProgram: true, name: "ts-apt/editor" };

/** `plugin` adds options to the plugin's entry; null leaves the entry out. */
const tsconfig = (compilerOptions = {}, plugin = {}, rest = {}) => ({
  compilerOptions: {
    ...{ target: "es2022", lib: ["es2022"], module: "nodenext", strict: true, skipLibCheck: true, types: [] },
    ...{ rootDir: "src", outDir: "dist", plugins: plugin ? [{ ...PLUGIN, ...plugin }] : [] },
    ...compilerOptions,
  },
  include: ["src"],
  ...rest,
});

class Project {
  constructor(files, { version = "6.0", name = "project" } = {}) {
    this.version = version;
    this.modules = path.join(process.env.TS_APT_SANDBOX, version, "node_modules");
    this.directory = fs.mkdtempSync(path.join(this.modules, "..", `${name}-`));
    this.write({ "package.json": { name: "app" }, "tsconfig.json": tsconfig(), ...files });
  }

  path(name) {
    return path.join(this.directory, name);
  }

  write(files) {
    writeFiles(this.directory, files);
  }

  read(name) {
    return fs.readFileSync(this.path(name), "utf8");
  }

  exists(name) {
    return fs.existsSync(this.path(name));
  }

  files(name) {
    return readFiles(this.path(name));
  }

  node(...args) {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: this.directory,
      env: environment,
      encoding: "utf8",
      maxBuffer: 2 ** 28,
      timeout: 150_000,
    });
    return { status, output: stdout + stderr };
  }

  tool(script, ...args) {
    return this.node(path.join(this.modules, script), ...args);
  }

  tspc(...args) {
    return this.tool("ts-patch/bin/tspc.js", ...args);
  }

  command(...args) {
    return this.tool(COMMAND, ...args);
  }

  /** `tspc` where there is one, and else `ts-apt build`. */
  compile(...args) {
    return this.tool(...this.compiler, ...args);
  }

  get compiler() {
    return PATCHED.includes(this.version) ? ["ts-patch/bin/tspc.js"] : [COMMAND, "build"];
  }

  start(script, ...args) {
    return spawn(process.execPath, [path.join(this.modules, script), ...args], {
      cwd: this.directory,
      env: environment,
    });
  }
}

/** What a build that has nothing to say gives. */
const SILENT = { status: 0, output: "" };

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Repeats `check` until it stops throwing; throws its last error when the time is up. */
async function eventually(check, timeout = 60_000) {
  for (const end = Date.now() + timeout; ; await sleep(100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > end) throw error;
    }
  }
}

module.exports = { COMMAND, eventually, PLUGIN, Project, SILENT, sleep, tsconfig };
