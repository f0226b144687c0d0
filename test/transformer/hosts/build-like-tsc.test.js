// What `ts-apt build` reports, writes and refuses where the compiler's API would lead it astray.
const fs = require("node:fs");
const { COMMAND, eventually, Project, SILENT, tsconfig } = require("../../support/project.js");
const { Watch } = require("../../support/watch.js");

const MISSPELT = `import { Override } from "ts-apt";\nexport class A { @Override toStrng() {} }`;
const onSeven = (files) => new Project(files, { version: "7.1" });
const bytesIn = (project) =>
  Object.keys(project.files("dist")).map((name) => [name, fs.readFileSync(project.path(`dist/${name}`), "latin1")]);

function expectAsTsc(files, ...args) {
  const [ours, theirs] = [[COMMAND, "build", ...args], ["typescript/bin/tsc"]].map((command) => {
    const project = onSeven(files);
    return { ...project.tool(...command), dist: bytesIn(project) };
  });
  expect(ours).toEqual(theirs);
  return ours;
}

test("imported JSON gets no declarations", () => {
  const options = { resolveJsonModule: true, declaration: true };
  const main = `import data from "./data.json";\nexport class A {\n  /** @Override */\n  toString() { return data.name; } }`;
  expectAsTsc({
    "tsconfig.json": tsconfig({ ...options, removeComments: true }),
    ...{ "src/data.json": { name: "a" }, "src/main.ts": main },
  });
});

test("bytes that are not UTF-8 reach the output", () => {
  const source = Buffer.concat([
    Buffer.from(`/** caf\xe9 */ export const a = "\xe9\xe8\x80 `, "latin1"),
    Buffer.from(`é\uf7e9";`),
  ]);
  const { dist } = expectAsTsc({ "src/a.ts": source, "src/b.ts": `export const b = "\uf7e9";` });
  expect(dist[0][1]).toContain("\xe9\xe8\x80");
});

describe("a large project", () => {
  const padding = `// ${"padding ".repeat(4000)}\n`;
  const file = (id) => `${padding}import { type Shape, old, Kind } from "./shared.js";
    export { Shape };
    export const wrong${id}: Shape = { size: { inner: "${id}" } };
    export const used${id} = [old(), Kind.One];
    ${id % 5 ? "" : "export enum Own { Two = Kind.One + 1 }"}`;
  const files = (kind) => ({
    "tsconfig.json": tsconfig({ declaration: true, sourceMap: true }, { lint: { deprecation: "off" } }),
    "src/shared.ts": `export interface Shape { size: { inner: number } }
      /** @deprecated */
      export function old() {}
      export ${kind} Kind { One = 1 }`,
    ...Object.fromEntries(Array.from({ length: 12 }, (_, id) => [`src/file${id}.ts`, file(id)])),
  });

  test.each(["enum", "const enum"])("with an %s is checked by several checkers, and emitted, as by tsc", (kind) => {
    expect(expectAsTsc(files(kind), "--checkers", "3").output).toContain("TS2322");
  });

  test("has the same findings however the check is split", () => {
    const project = onSeven({ ...files("enum"), "tsconfig.json": tsconfig() });
    const [one, ...others] = ["1", "2", "4"].map((count) => project.compile("--checkers", count));
    expect(one.output.match(/TS71300/g)).toHaveLength(12);
    expect(others).toEqual([one, one]);
  });
});

test("a rebuild of one file reports a global type that it lacks", () => {
  const project = onSeven({ "src/a.ts": "export {};", "src/b.ts": "export {};" });
  expect(project.compile("--incremental")).toEqual(SILENT);
  project.write({ "src/a.ts": "using handle = null;\nexport {};" });
  expect(project.compile("--incremental").output).toContain("TS2318");
});

describe.each(["6.0", "7.1"])("on %s", (version) => {
  test.each([[[]], [["-b"]]])("a tsconfig with a syntax error fails, and touches nothing: %j", (args) => {
    const project = new Project(
      { "src/user.ts": `import { Getter } from "ts-apt/data";\n@Getter export class User { private id = 1; }` },
      { version },
    );
    expect(project.command("build", ...args)).toEqual(SILENT);
    project.write({ "tsconfig.json": `<<<<<<< HEAD\n${project.read("tsconfig.json")}`, "src/user.ts": "export {};" });
    const before = project.files(".");
    const { status, output } = project.command("build", ...args);
    expect([status > 0, output, project.files(".")]).toEqual([true, expect.stringContaining("TS1185"), before]);
  });

  test.each([
    [["-b"], ["-b"]],
    [["--incremental"], ["--incremental"]],
  ])("what stock tsc %j has left is not up to date", (theirs, ours) => {
    const project = new Project({ "src/a.ts": MISSPELT }, { version });
    expect(project.tool("typescript/bin/tsc", ...theirs).status).toBe(0);
    expect(project.command("build", ...ours).output).toContain("TS71001");
  });

  test.each(["-b", "--incremental"])("%s replaces outputs that stock tsc has overwritten", (flag) => {
    const project = new Project(
      { "src/a.ts": MISSPELT.replace("toStrng() {}", `toString() { return ""; }`) },
      { version },
    );
    project.command("build", flag);
    const built = project.read("dist/a.js");
    project.tool("typescript/bin/tsc");
    expect(project.read("dist/a.js")).not.toBe(built);
    expect([project.command("build", flag), project.read("dist/a.js")]).toEqual([SILENT, built]);
  });
});

test.each([
  ["explainFiles", [], tsconfig({ explainFiles: true })],
  ["traceResolution", ["-b"], tsconfig({ traceResolution: true })],
  ["contentMappers", [], tsconfig({}, {}, { contentMappers: [{ package: "notes", extensions: [".note"] }] })],
  ["--runExternalCode", ["-b", "--runExternalCode"], tsconfig()],
])("%s is refused by name", (name, args, config) => {
  const project = onSeven({ "tsconfig.json": config, "src/a.ts": "" });
  expect(project.compile(...args)).toEqual({ status: 1, output: expect.stringMatching(`^error TS71901: .*'${name}'`) });
  expect(project.exists("dist")).toBe(false);
});

test("a watch goes on where the system cannot watch, and where a rename is refused at first", async () => {
  const project = onSeven({
    "src/user.ts": `import { Getter } from "ts-apt/data";\n@Getter export class User { private id = 1; }`,
    "unwilling.js": `const fs = require("node:fs"), { renameSync } = fs;
      let refusals = 3;
      const fail = (code) => { throw Object.assign(new Error(code), { code }); };
      fs.watch = () => fail("ENOSPC");
      fs.renameSync = (...args) => (refusals-- > 0 ? fail("EPERM") : renameSync(...args));
      require("../node_modules/${COMMAND}");`,
  });
  Object.defineProperty(project, "compiler", {
    value: [`../${project.directory.split(/[/\\]/).at(-1)}/unwilling.js`, "build"],
  });
  const watch = new Watch(project);
  try {
    await eventually(() => expect(watch.lastBuild()).toContain("Found 0 errors"), 20_000);
    expect(project.exists("src/generated/user.members.d.ts")).toBe(true);
    project.write({ "src/a.ts": MISSPELT });
    await eventually(() => expect(watch.lastBuild()).toContain("TS71001"), 20_000);
  } finally {
    watch.kill();
  }
});
