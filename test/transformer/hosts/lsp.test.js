// `ts-apt lsp`, through the protocol's reference client library.
const { once } = require("node:events");
const { LanguageClient, positionIn, withEdits } = require("../../support/language-client.js");
const { COMMAND, eventually, Project, tsconfig } = require("../../support/project.js");
const { PROCESSORS, SAMPLE } = require("../../support/sample.js");

const FILE = "src/scratch.ts";
let project, client, text;

const ask = (method, params) => client.ask(method, FILE, params);
const positionOf = (offset) => positionIn(text, offset);
const hover = async (piece) => (await ask("hover", { position: positionOf(text.indexOf(piece)) })).contents.value;

async function type(newText) {
  await client.open(FILE, (text = newText));
  return (await ask("diagnostic")).items;
}

beforeAll(async () => {
  const config = tsconfig({ noUnusedLocals: true }, PROCESSORS);
  project = new Project({ ...SAMPLE, [FILE]: "export {};", "tsconfig.json": config }, { version: "7.1" });
  project.compile("--noEmit");
  client = await LanguageClient.start(project, project.start(COMMAND, "lsp", "--stdio"));
});
afterEach(() => expect(client.complaints.splice(0)).toEqual([]));
afterAll(() => client.close());

test("shows the build's errors and warnings in unsaved text, and writes nothing", async () => {
  const before = project.files("src");
  const items = await type(`import { Override } from "ts-apt";
import { Range, Route } from "./marks.js";
import { User } from "./user.js";
/* é😀 */ @Route("bad") export class Admin extends User { @Override toStrng() { this.old(); return this.getAge(); } }
@Range({ max: "1" }) export interface Limits {}
export class Typed { @Range({ max: 1 }) size: number = "ten" }`);
  expect(project.files("src")).toEqual(before);
  project.write({ [FILE]: text });
  const show = ({ range: { start }, severity, code, message }) =>
    `${FILE}(${start.line + 1},${start.character + 1}): ${severity === 1 ? "error" : "warning"} TS${code}: ${message}`;
  expect(items.map(show).sort()).toEqual(
    project
      .compile("--noEmit")
      .output.match(/^src\/scratch.*/gm)
      .sort(),
  );
  expect(items.map(({ code, tags = [] }) => [code, ...tags]).sort()).toEqual([
    [2322],
    [71001],
    [71108],
    [71300, 2],
    [71400],
  ]);
});

test("has nothing against annotations in any place, and keeps imports that only comments use", async () => {
  expect(
    await type(
      `import { Deprecated } from "ts-apt";\nimport { MAX } from "./limits.js";\nimport { Range } from "./marks.js";\n@Deprecated export function f() {}\nexport interface I { /** @Range({ max: MAX }) */ x: number }\n`,
    ),
  ).toEqual([]);
  const range = { start: positionOf(0), end: positionOf(0) };
  expect(await ask("codeAction", { range, context: { diagnostics: [], only: ["source.organizeImports"] } })).toEqual(
    [],
  );
});

test("hovers show defaults and documented annotations", async () => {
  await type(
    `import { Range, Route } from "./marks.js";\nexport class A {\n  @Range({ max: 5 }) size = 1;\n  /** Runs. \n * @Route("/x")\n * @Range({ max: 6 }) */ run() {}\n}`,
  );
  expect(await hover("Range({ max: 5")).toContain("RUNTIME retention, on any declaration\nmin: number = 1");
  expect(await hover("Range({ max: 6")).toContain("min: number = 1");
  expect(await hover("size")).toContain("@Range({ max: 5 })");
  expect(await hover("run()")).toMatch(/^(?!.*Route).*run\(\).*@Range\(\{ max: 6 \}\).*Runs\./s);
});

test.each([
  ["export class A { /** @Override */ toStrng() { return ''; } }", "toString()"],
  [`import { User } from "./user.js";\nnew User().old();`, `/** @SuppressWarnings("deprecation") @module */`],
])("a quick fix mends %j", async (broken, mended) => {
  const diagnostics = await type(broken);
  const [fix] = await ask("codeAction", { range: diagnostics[0].range, context: { diagnostics } });
  const after = await type(withEdits(text, fix.edit.changes[client.uriOf(FILE)]));
  expect([text, after]).toEqual([expect.stringContaining(mended), []]);
});

test("a request outlives its file's closing, and an edit in another project", async () => {
  project.write({ "other/tsconfig.json": tsconfig(), "other/src/a.ts": "export {};" });
  const wrong = "export class A { /** @Override */ wrong() {} }";
  for (const disturb of [
    () => client.open("other/src/a.ts"),
    () => client.open("other/src/a.ts", "export const a = 1;"),
  ]) {
    const [items] = await Promise.all([client.open(FILE, wrong), ask("diagnostic"), disturb()].slice(1));
    expect(items.items.map(({ code }) => code)).toEqual([71001]);
  }
  const [answer] = await Promise.all([ask("diagnostic"), client.tell("didClose", FILE)]);
  expect(answer.kind).toBe("full");
});

test("passes on the server's other answers, and ends when it is told to", async () => {
  await type(`import { MAX } from "./limits.js";\nexport const a = MAX;`);
  expect(JSON.stringify(await ask("definition", { position: positionOf(text.lastIndexOf("MAX")) }))).toContain(
    "limits.ts",
  );
  await client.connection.sendRequest("shutdown");
  await client.connection.sendNotification("exit");
  expect(await once(client.child, "exit")).toEqual([0, null]);
});

test("on TypeScript 6, it says what to use instead", () => {
  expect(new Project({}).command("lsp")).toEqual({ status: 1, output: expect.stringContaining("ts-apt/editor") });
});

describe.each([
  ["7.1", []],
  ["7.1", ["--own"]],
  ["6.0", ["--own"]],
])("on TypeScript %s with %j", (version, flags) => {
  test("it pushes diagnostics, writes generated files, and keeps what processors print out of the protocol", async () => {
    const loud = `console.log("first"); require("node:child_process").execSync("echo second", { stdio: "inherit" });\nexport const SUFFIX = "";`;
    const project = new Project(
      { ...SAMPLE, "processors/suffix.ts": loud, "tsconfig.json": tsconfig({}, PROCESSORS) },
      { version },
    );
    const child = project.start(COMMAND, "lsp", "--generate", ...flags);
    let printed = "";
    child.stderr.on("data", (chunk) => (printed += chunk));
    const client = await LanguageClient.start(project, child, { publishDiagnostics: {} });
    const expectPushed = (codes) =>
      eventually(() => expect(client.pushed.get(client.uriOf("src/user.ts")).map(({ code }) => code)).toEqual(codes));
    try {
      const edited = `${SAMPLE["src/user.ts"].replace("/users", "/people")}export class A { /** @Override */ wrong(): number { return ""; } }`;
      await client.open("src/user.ts", edited);
      await expectPushed(flags.length ? [71001] : [2322, 71001]);
      expect(project.read("src/generated/UserRoute.ts")).toContain("/users");
      project.write({ "src/user.ts": edited });
      await client.tell("didSave", "src/user.ts");
      await eventually(() => expect(project.read("src/generated/UserRoute.ts")).toContain("/people"));
      await client.tell("didClose", "src/user.ts");
      await expectPushed([]);
      expect([printed, client.complaints]).toEqual([expect.stringContaining("first\nsecond"), []]);
    } finally {
      client.close();
    }
  });
});
