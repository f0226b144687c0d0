// A directory outside the checkout with the packed package installed, for tests, examples and benchmarks.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

const checkout = path.join(__dirname, "../..");
const installed = path.join(checkout, "node_modules");

/** Each supported TypeScript with its ts-patch, by their names in devDependencies. */
const COMPILERS = { "6.0": ["typescript", "ts-patch"], 5.9: ["typescript5", "ts-patch3"], 7.1: ["typescript7"] };
/** Those on which `tspc` runs. */
const PATCHED = ["6.0", "5.9"];

/** Returns a directory that has one subdirectory, with its own node_modules, for each version. */
function createSandbox(versions = ["6.0"]) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "ts-apt-")));
  const npm = process.platform === "win32" ? "npm.cmd" : "npm";
  execFileSync(npm, ["pack", "--ignore-scripts", "--silent", "--pack-destination", root], {
    cwd: checkout,
    stdio: "pipe",
  });
  const tarball = path.join(root, fs.readdirSync(root)[0]);
  const runtime = path.join(root, "runtime");
  fs.mkdirSync(runtime);
  execFileSync(process.execPath, [path.join(checkout, "scripts/pack-runtime.js"), runtime], { stdio: "pipe" });
  const tarballs = { "ts-apt": tarball, "ts-apt-runtime": path.join(runtime, fs.readdirSync(runtime)[0]) };
  for (const version of versions) {
    const [typescript, patch] = COMPILERS[version];
    const modules = path.join(root, version, "node_modules");
    for (const [name, packed] of Object.entries(tarballs)) {
      fs.mkdirSync(path.join(modules, name), { recursive: true });
      execFileSync("tar", ["-xzf", packed, "--strip-components=1", "-C", path.join(modules, name)]);
    }
    // Copies, since these two find `typescript` and plugins from their own real paths.
    for (const [name, source] of Object.entries(patch ? { typedoc: "typedoc", "ts-patch": patch } : {}))
      fs.cpSync(path.join(installed, source), path.join(modules, name), { recursive: true });
    for (const name of fs
      .readdirSync(installed)
      .filter((name) => !/^(\.|ts-patch$)/.test(name) && !fs.existsSync(path.join(modules, name)))) {
      fs.symlinkSync(
        path.join(installed, name === "typescript" ? typescript : name),
        path.join(modules, name),
        "junction",
      );
    }
  }
  return root;
}

/** ts-patch takes seconds to patch a compiler, so its cache outlives a sandbox. */
const environment = { ...process.env, TSP_CACHE_DIR: path.join(installed, ".cache/ts-patch"), NO_COLOR: "1" };
delete environment.FORCE_COLOR;

/** Writes files below a directory. An object becomes JSON, and null removes the file. */
function writeFiles(directory, files) {
  for (const [name, content] of Object.entries(files)) {
    const fileName = path.join(directory, name);
    fs.mkdirSync(path.dirname(fileName), { recursive: true });
    if (content === null) fs.rmSync(fileName, { recursive: true, force: true });
    else
      fs.writeFileSync(
        fileName,
        typeof content === "string" || ArrayBuffer.isView(content) ? content : JSON.stringify(content, null, 2),
      );
  }
}

/** The texts of all files below a directory, by name. */
function readFiles(directory) {
  const entries = fs.existsSync(directory) ? fs.readdirSync(directory, { recursive: true }) : [];
  const names = entries.filter((name) => fs.statSync(path.join(directory, name)).isFile()).sort();
  return Object.fromEntries(
    names.map((name) => [name.split(path.sep).join("/"), fs.readFileSync(path.join(directory, name), "utf8")]),
  );
}

module.exports = { checkout, COMPILERS, createSandbox, environment, PATCHED, readFiles, writeFiles };
