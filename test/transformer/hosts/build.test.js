// `ts-apt build` as a stand-in for tsc: the same flags, messages and exit codes.
const { execFileSync } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const { COMMAND, eventually, Project, SILENT, tsconfig } = require("../../support/project.js");
const { PROCESSORS, SAMPLE, SUMMARY, WARNING } = require("../../support/sample.js");

const PLAIN = {
  "src/a.ts": `export const a: number = "one";\nexport const b: string = 2;\n`,
  "src/b.ts": `import { a } from "./a.js";\nexport const c: string = a;\n`,
  "good.ts": "export const d = 1;",
};

function expectAsTsc(version, args, files = {}) {
  const [ours, theirs] = [[COMMAND, "build"], ["typescript/bin/tsc"]].map((command) => {
    const project = new Project({ ...PLAIN, ...files }, { version });
    const { status, output } = project.tool(...command, ...args);
    const dist = Object.entries(project.files("dist")).filter(([name]) => !name.endsWith(".tsbuildinfo"));
    return { status, output: output.replaceAll(project.directory, ""), dist };
  });
  expect(ours).toEqual(theirs);
}

test.each([
  [[]],
  [["--pretty"]],
  [["--noEmit"]],
  [["--noEmitOnError"]],
  [["--noCheck", "--listEmittedFiles"]],
  [["-p", "tsconfig.json", "--target", "es2017", "--declaration", "--declarationMap", "--sourceMap"]],
  [["--incremental"]],
  [["-b"]],
  [["-p", "missing.json"]],
  [["--noSuchFlag"]],
  [["--target", "es1"]],
  [["--ignoreConfig", "--outDir", "dist", "--types", "", "good.ts"]],
  [["--version"]],
  [["--showConfig"]],
  [[], { "src/b.ts": "export const = ;" }],
  [[], { "tsconfig.json": tsconfig({ moduleResolution: "bundler", strickt: true }) }],
  [[], { "tsconfig.json": tsconfig({ sourceMap: true, inlineSourceMap: true }) }],
  [[], { src: null }],
])("on 7, %j is as with tsc: %#", (args, files = {}) => expectAsTsc("7.1", args, files));

test.each(["5.9", "6.0"])("on %s, it is as tsc", (version) => expectAsTsc(version, ["--pretty", "--declaration"]));

test.each(["5.9", "6.0", "7.1"])("on %s, it runs processors and records annotations", (version) => {
  const project = new Project({ ...SAMPLE, "tsconfig.json": tsconfig({}, PROCESSORS) }, { version });
  expect(project.command("build")).toEqual({ status: 0, output: `${WARNING}\n` });
  expect(project.node("-p", "require('./dist/main.js').summary").output).toBe(`${SUMMARY}\n`);
});

test.each([
  ["6.0", "7.1"],
  ["7.1", "6.0"],
])("a library built on %s works in an application built on %s", (from, to) => {
  const library = new Project(
    { ...SAMPLE, "tsconfig.json": tsconfig({ declaration: true }, PROCESSORS) },
    { version: from },
  );
  library.compile();
  const app = new Project(
    {
      ...Object.fromEntries(
        Object.entries(library.files("dist")).map(([name, text]) => [`node_modules/lib/${name}`, text]),
      ),
      "node_modules/lib/package.json": { name: "app" },
      "src/main.ts": `import { reflect } from "ts-apt"; import { Range } from "lib/marks.js"; import { User } from "lib/user.js";
        @Range({ max: 2 }) class Own extends User {}
        new Own().old();
        export const summary = [new Own().getAge(), reflect(Own).getAnnotation(Range), reflect(User).getField("age").getAnnotation(Range)].join();`,
    },
    { version: to },
  );
  expect(app.compile()).toEqual({
    status: 0,
    output: expect.stringMatching(/^src\/main.ts\(3,19\): warning TS71300.*\n$/),
  });
  expect(app.node("-p", "require('./dist/main.js').summary").output).toBe(
    "3,@Range(min=1, max=2),@Range(min=1, max=20)\n",
  );
});

describe("on 7", () => {
  const create = (files) => new Project({ "src/a.ts": "export const a = 1;", ...files }, { version: "7.1" });

  test("a flag that cannot be honoured is refused by name", () => {
    expect(create().compile("--generateTrace", "trace")).toEqual({
      status: 1,
      output: expect.stringContaining("--generateTrace"),
    });
  });

  test.each(["7.0.2", "7.9.0"])("TypeScript %s without the API gets one message", (version) => {
    const { status, output } = create({
      "node_modules/typescript/package.json": { name: "typescript", version },
    }).compile();
    expect([status, output]).toEqual([1, expect.stringMatching(/^[^\n]*Install 'typescript@~7.1'[^\n]*\n$/)]);
  });

  test("an incremental build writes what an edit affects, and takes a damaged or foreign state for none", () => {
    const project = create({
      "tsconfig.json": tsconfig({ incremental: true, tsBuildInfoFile: "state", listEmittedFiles: true }),
      "src/b.ts": `import { a } from "./a.js"; export const b: number = a;`,
    });
    const written = () => project.compile().output.match(/\w+\.js$/gm) ?? [];
    expect([written(), project.compile()]).toEqual([["a.js", "b.js"], SILENT]);
    project.write({ "src/a.ts": "export const a = 2;" });
    expect(written()).toEqual(["a.js"]);
    for (const state of [project.read("state").slice(0, -20), project.read("state").replace("a.ts", "c.ts"), "null"]) {
      project.write({ state });
      expect(written()).toEqual(["a.js", "b.js"]);
    }
    project.tool("typescript/bin/tsc");
    project.write({ "src/a.ts": `export const a = "";` });
    expect(project.compile().output).toContain("src/b.ts(1,42): error TS2322");
  });

  const childrenOf = ({ pid }) =>
    execFileSync("ps", ["-A", "-o", "ppid=,pid="], { encoding: "utf8" })
      .split("\n")
      .map((line) => line.trim().split(/\s+/).map(Number))
      .flatMap(([parent, child]) => (parent === pid ? child : []));
  const isRunning = (pid) =>
    execFileSync("ps", ["-A", "-o", "pid=,stat="], { encoding: "utf8" }).search(new RegExp(`^ *${pid} +[^Z ]`, "m")) >=
    0;

  test.each(["SIGINT", "SIGKILL"])(
    "a watch outlives the compiler's process, and leaves none after %s",
    async (signal) => {
      const project = create();
      const watch = project.start(COMMAND, "build", "-w");
      try {
        await eventually(() => expect(project.read("dist/a.js")).toContain("= 1"));
        process.kill(childrenOf(watch)[0], "SIGKILL");
        project.write({ "src/a.ts": "export const a = 2;" });
        await eventually(() => expect(project.read("dist/a.js")).toContain("= 2"));
        const children = childrenOf(watch).filter(isRunning);
        expect(children).toHaveLength(1);
        watch.kill(signal);
        await once(watch, "exit");
        await eventually(() => expect(children.filter(isRunning)).toEqual([]), 10_000);
      } finally {
        watch.kill();
      }
    },
  );

  test("a build whose compiler dies says so, and fails", async () => {
    const project = create({
      "tsconfig.json": tsconfig({}, { processors: ["./pause.js"] }),
      "pause.js": `const fs = require("node:fs");
        module.exports = class extends require("ts-apt/processing").AbstractProcessor {
          supportedAnnotations = ["*"];
          process() { fs.writeFileSync("paused", ""); while (!fs.existsSync("killed")); }
        };`,
    });
    const build = project.start(COMMAND, "build");
    let output = "";
    build.stdout.on("data", (chunk) => (output += chunk));
    try {
      await eventually(() => fs.statSync(project.path("paused")), 20_000);
      process.kill(childrenOf(build)[0], "SIGKILL");
    } finally {
      project.write({ killed: "" });
    }
    expect([(await once(build, "close"))[0], output]).toEqual([1, expect.stringMatching(/^error TS\d+: .*process/)]);
  });
});
