// A project as its generator makes it, with the packed package installed by a real package manager.
const { spawn, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { nodeFolderOf } = require("../support/node.js");
const { environment, writeFiles } = require("../support/sandbox.js");

const root = process.env.TS_APT_SANDBOX;
const TARBALL = `file:${path.join(
  root,
  fs.readdirSync(root).find((name) => name.endsWith(".tgz")),
)}`;
const RUNTIME_TARBALL = `file:${path.join(root, "runtime", fs.readdirSync(path.join(root, "runtime"))[0])}`;

const isInherited = ([name]) => !/^(NODE_ENV|JEST_.*|TSP_.*|npm_(package|lifecycle|config_local).*)$/.test(name);
const env = {
  ...Object.fromEntries(Object.entries(environment).filter(isInherited)),
  // The checkout's own tools must not stand in for a stack's.
  PATH: process.env.PATH.split(path.delimiter)
    .filter((folder) => !folder.endsWith(".bin"))
    .join(path.delimiter),
  ...{ CI: "true", NEXT_TELEMETRY_DISABLED: "1", DO_NOT_TRACK: "1", SCARF_ANALYTICS: "false" },
  ...{ npm_config_audit: "false", npm_config_fund: "false", npm_config_prefer_offline: "true" },
};

const SUMMARY = "/users User Ada @Range(max=120)";

/** `@Override`, reflection, `@Builder` and a processor, in `folder`. `summary.ts` uses them all. */
const features = (folder, extension = "") =>
  Object.fromEntries(
    Object.entries({
      "marks.ts": `import { annotation, Retention, RetentionPolicy } from "ts-apt";

@Retention(RetentionPolicy.RUNTIME)
class RangeElements {
  max!: number;
}
export const Range = annotation(RangeElements);

class RouteElements {
  value!: string;
}
export const Route = annotation(RouteElements);
`,
      "limits.ts": "export const MAX = 120;\n",
      "user.ts": `import { Override } from "ts-apt";
import { Builder } from "ts-apt/data";
import { MAX } from "./limits${extension}";
import { Range, Route } from "./marks${extension}";

@Builder
@Route("/users")
export class User {
  name = "";
  @Range({ max: MAX }) age = 0;

  @Override toString(): string {
    return "User " + this.name;
  }
}
`,
      "summary.ts": `import { reflect } from "ts-apt";
import { path } from "./generated/UserRoute${extension}";
import { Range } from "./marks${extension}";
import { User } from "./user${extension}";

const range = reflect(User).getField("age").getAnnotation(Range);
export const summary = [path, User.builder().name("Ada").build(), range].map(String).join(" ");
`,
      "routes.ts": `import { AbstractProcessor, type RoundEnvironment } from "ts-apt/processing";
import { Route } from "./marks${extension}";

export default class Routes extends AbstractProcessor {
  readonly supportedAnnotations = [Route];
  readonly incremental = "isolating";

  process(round: RoundEnvironment): void {
    for (const element of round.getElementsAnnotatedWith(Route)) {
      const path = this.filer.literal(element.getAnnotation(Route)!.value);
      this.filer.createSourceFile(element.name + "Route.ts", \`export const path = \${path};\`);
    }
  }
}
`,
    }).map(([name, text]) => [path.posix.join(folder, name), text]),
  );

class Stack {
  /** `generator` makes the folder `app`. `node` is the major version to run everything on, if not this one. */
  constructor(generator, { node } = {}) {
    this.directory = fs.mkdtempSync(path.join(root, "stack-"));
    this.env = { ...env };
    if (node) this.env.PATH = nodeFolderOf(node) + path.delimiter + env.PATH;
    if (generator) this.run(generator);
    this.directory = path.join(this.directory, "app");
  }

  write(files) {
    writeFiles(this.directory, files);
  }

  read(name) {
    return fs.readFileSync(path.join(this.directory, name), "utf8");
  }

  replace(name, from, to) {
    expect(this.read(name)).toMatch(from);
    this.write({ [name]: this.read(name).replace(from, to) });
  }

  /** Adds packages, and takes the lowest version of each range that the generator has written. */
  install(versions, scripts) {
    const manifest = JSON.parse(this.read("package.json"));
    Object.assign(manifest.scripts, scripts);
    for (const [name, version] of Object.entries({ ...versions, "ts-apt": TARBALL }))
      (manifest[name in manifest.devDependencies ? "devDependencies" : "dependencies"] ??= {})[name] = version;
    this.write({ "package.json": JSON.stringify(manifest, null, 2).replace(/"[~^](?=\d+\.\d+\.\d+")/g, '"') });
    this.run("npm install");
  }

  /** Follows the tutorial's one step. */
  addProcessor(tsconfig, fileName) {
    this.replace(tsconfig, `"name": "ts-apt/editor"`, `$&, "processors": ["${fileName}"]`);
  }

  try(command) {
    const { status, stdout, stderr } = spawnSync(command, {
      cwd: this.directory,
      env: this.env,
      shell: true,
      encoding: "utf8",
      timeout: 600_000,
    });
    return { status, output: stdout + stderr };
  }

  run(command) {
    const { status, output } = this.try(command);
    if (status !== 0) throw new Error(`'${command}' ended with ${status}:\n${output}`);
    return output;
  }

  /** Runs `action` while a command does. It gets a function that gives the output so far. */
  async during(command, action) {
    const child = spawn(command, { cwd: this.directory, env: this.env, shell: true, detached: true });
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
    try {
      await action(() => output);
    } catch (error) {
      throw new Error(`${error.message}\n${output}`, { cause: error });
    } finally {
      if (child.exitCode === null) process.kill(-child.pid, "SIGKILL");
    }
  }

  expectMisspeltOverrideToFail(fileName, ...commands) {
    this.replace(fileName, "toString()", "toStrng()");
    for (const command of commands) {
      const { status, output } = this.try(command);
      expect([command, status > 0, output]).toEqual([command, true, expect.stringContaining("TS71001")]);
    }
    this.replace(fileName, "toStrng()", "toString()");
  }
}

module.exports = { features, RUNTIME_TARBALL, Stack, SUMMARY, TARBALL };
