// Windows, as far as Node's own rules for its paths stand for it.
jest.mock("node:path", () => jest.requireActual("node:path").win32);
const { ModuleLoader } = require("../../../dist/transformer/processing/loading/module-loader.js");
const { relativePath, resolvePath } = require("../../../dist/transformer/model/paths.js");

test("a path from Windows gets the form that the compilers use", () => {
  expect([resolvePath("c:\\app", "src\\..\\tools/a.ts"), relativePath("C:/app", "C:\\app\\src\\a.ts")]).toEqual([
    "C:/app/tools/a.ts",
    "src/a.ts",
  ]);
});

test("the module loader finds and lists a processor's files in that form", () => {
  const program = { readFile: (fileName) => (fileName === "C:/app/tools/table.json" ? "[1]" : undefined) };
  const loader = new ModuleLoader({ program }, new Map(), () => {});
  expect(loader.resolve(".\\table.json", "c:\\app\\tools\\routes.ts")).toBe("C:/app/tools/table.json");
  expect([loader.load("c:\\app\\tools\\table.json"), loader.fileNames]).toEqual([[1], ["C:/app/tools/table.json"]]);
});
