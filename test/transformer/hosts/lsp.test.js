// `ts-apt lsp`, through the protocol's reference client library.
const { once } = require("node:events");
const { pathToFileURL } = require("node:url");
const lsp = require("vscode-languageserver-protocol/node");
const { COMMAND, Project, tsconfig } = require("../../support/project.js");
const { PROCESSORS, SAMPLE } = require("../../support/sample.js");

const FILE = "src/scratch.ts";
let project, child, connection, textDocument, text;
let version = 1;
const complaints = [];

const ask = (method, params) => connection.sendRequest(`textDocument/${method}`, { textDocument, ...params });
const positionOf = (offset, lines = text.slice(0, offset).split("\n")) => ({
  line: lines.length - 1,
  character: lines.at(-1).length,
});
const offsetOf = ({ line, character }) => [...text.split("\n").slice(0, line), ""].join("\n").length + character;
const hover = async (piece) => (await ask("hover", { position: positionOf(text.indexOf(piece)) })).contents.value;

async function type(newText) {
  text = newText;
  const params = { textDocument: { ...textDocument, version: ++version }, contentChanges: [{ text }] };
  await connection.sendNotification(lsp.DidChangeTextDocumentNotification.type, params);
  return (await ask("diagnostic")).items;
}

beforeAll(async () => {
  const config = tsconfig({ noUnusedLocals: true }, PROCESSORS);
  project = new Project({ ...SAMPLE, [FILE]: "export {};", "tsconfig.json": config }, { version: "7.1" });
  project.compile("--noEmit");
  child = project.start(COMMAND, "lsp", "--stdio");
  connection = lsp.createProtocolConnection(child.stdout, child.stdin);
  connection.onRequest((method, params) =>
    method === "workspace/configuration" ? params.items.map(() => ({})) : null,
  );
  connection.onNotification(lsp.ShowMessageNotification.type, ({ message }) => complaints.push(message));
  connection.listen();
  await connection.sendRequest(lsp.InitializeRequest.type, {
    processId: process.pid,
    rootUri: pathToFileURL(project.directory).href,
    capabilities: {
      general: { positionEncodings: ["utf-8", "utf-16"] },
      textDocument: { hover: { contentFormat: ["markdown"] }, diagnostic: { tagSupport: { valueSet: [1, 2] } } },
    },
  });
  await connection.sendNotification(lsp.InitializedNotification.type, {});
  textDocument = { uri: pathToFileURL(project.path(FILE)).href };
  await connection.sendNotification(lsp.DidOpenTextDocumentNotification.type, {
    textDocument: { ...textDocument, languageId: "typescript", version, text: "export {};" },
  });
});
afterEach(() => expect(complaints.splice(0)).toEqual([]));
afterAll(() => child.kill());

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
  const [{ range, newText }] = fix.edit.changes[textDocument.uri];
  const after = await type(text.slice(0, offsetOf(range.start)) + newText + text.slice(offsetOf(range.end)));
  expect([text, after]).toEqual([expect.stringContaining(mended), []]);
});

test("passes on the server's other answers, and ends when it is told to", async () => {
  await type(`import { MAX } from "./limits.js";\nexport const a = MAX;`);
  expect(JSON.stringify(await ask("definition", { position: positionOf(text.lastIndexOf("MAX")) }))).toContain(
    "limits.ts",
  );
  await connection.sendRequest(lsp.ShutdownRequest.type);
  await connection.sendNotification(lsp.ExitNotification.type);
  expect(await once(child, "exit")).toEqual([0, null]);
});

test("on TypeScript 6, it says what to use instead", () => {
  expect(new Project({}).command("lsp")).toEqual({ status: 1, output: expect.stringContaining("ts-apt/editor") });
});
