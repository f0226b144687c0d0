// The TypeScript in the docs is compiled and run. `// prints …` and the fixtures' marks say what must come of it.
const fs = require("node:fs");
const path = require("node:path");
const { parse } = require("jsonc-parser");
const ts = require("typescript");
const { CODES } = require("../../dist/transformer/model/findings.js");
const { LIMITS } = require("../../dist/transformer/model/limits.js");
const { OWN_ENTRIES } = require("../../dist/transformer/read/packages.js");
const { readMarks } = require("../support/marks.js");
const { Project, SILENT, sleep, tsconfig } = require("../support/project.js");
const { checkout, readFiles } = require("../support/sandbox.js");
const { build } = require("../support/compile.js");

const pages = { "README.md": fs.readFileSync(path.join(checkout, "README.md"), "utf8") };
for (const [name, text] of Object.entries(readFiles(path.join(checkout, "docs"))))
  if (name.endsWith(".md")) pages[`docs/${name}`] = text;

/** A block's first line may name its file. */
const blocksOf = (text, language) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, code], index) => [
    /^\/\/ (\S+)\n/.exec(code)?.[1] ?? `block${index}.ts`,
    code,
  ]);

const printedBy = (code) => [...code.matchAll(/\/\/ prints (.*)/g)].map(([, text]) => text);

test.each(Object.keys(pages).filter((name) => name !== "docs/processors.md" && blocksOf(pages[name], "ts").length))(
  "the code in %s",
  async (name) => {
    const blocks = blocksOf(pages[name], "ts");
    const compile = (files) => build(Object.fromEntries(files), { compilerOptions: { types: ["node"] } });
    const marks = blocks.flatMap(([file, code]) =>
      readMarks(code).expected.map(({ text, ...mark }) => ({ ...mark, file, message: expect.stringContaining(text) })),
    );
    expect(compile(blocks).diagnostics).toMatchObject(marks);

    const runnable = blocks.filter(([file]) => !marks.some((mark) => mark.file === file && mark.severity === "error"));
    const printed = [];
    const log = jest.spyOn(console, "log").mockImplementation((value) => printed.push(String(value)));
    const result = compile(runnable);
    for (const [file] of runnable) result.run(file);
    await sleep(10);
    log.mockRestore();
    expect(printed).toEqual(runnable.flatMap(([, code]) => printedBy(code)));
  },
);

test("the tutorial, from its first file to its package", () => {
  const text = pages["docs/processors.md"];
  const files = Object.fromEntries([
    ...blocksOf(text, "ts"),
    ...blocksOf(text, "jsonc").map(([name, code]) => [name, parse(code)]),
  ]);
  files["package.json"] = parse(blocksOf(text, "json")[0][1]);
  const library = new Project(files);
  expect([library.tspc(), library.node("dist/demo.js").output]).toEqual([SILENT, "2\n"]);
  expect(library.node("--test", "dist/processor.test.js")).toEqual({
    status: 0,
    output: expect.stringContaining("pass 3"),
  });

  const published = ["package.json", "dist/index.js", "dist/index.d.ts", "dist/processor.js"].map((name) => [
    `node_modules/factories/${name}`,
    library.read(name),
  ]);
  const application = new Project({
    ...Object.fromEntries(published),
    "package.json": { type: "module", dependencies: { factories: "1" } },
    "tsconfig.json": tsconfig({ types: ["node"] }, { processors: "auto" }),
    "src/demo.ts": files["src/demo.ts"].replace("./index.js", "factories"),
  });
  expect([application.tspc(), application.node("dist/demo.js").output]).toEqual([SILENT, "2\n"]);
});

test("every diagnostic and limit is documented", () => {
  expect([...pages["docs/diagnostics.md"].matchAll(/^\| (71\d+) /gm)].map(([, code]) => Number(code))).toEqual(
    Object.values(CODES),
  );
  for (const limit of Object.values(LIMITS))
    expect(`${pages["docs/language.md"]} ${pages["docs/processor-api.md"]}`.split(/\s/)).toContain(
      limit.toLocaleString("en"),
    );
});

test("every export is documented", () => {
  const entries = [...OWN_ENTRIES.values(), path.join(checkout, "dist/transformer/hosts/testing")].map(
    (entry) => `${entry}.d.ts`,
  );
  const program = ts.createProgram(entries, { types: [], noLib: true });
  const checker = program.getTypeChecker();
  const names = entries.flatMap((entry) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry))).map(({ name }) => name),
  );
  const text = Object.values(pages).join();
  expect([names.length > 60, names.filter((name) => !new RegExp(`\\b${name}\\b`).test(text))]).toEqual([true, []]);
});

test("every link leads to a file and a heading", () => {
  const anchorsOf = (text) =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = Object.entries(pages).flatMap(([name, text]) =>
    [...text.matchAll(/\]\(([^)#]*)(?:#([^)]*))?\)/g)]
      .filter(([, file, anchor]) => {
        const target = file ? path.posix.join(path.posix.dirname(name), file) : name;
        return anchor ? !anchorsOf(pages[target] ?? "").includes(anchor) : !fs.existsSync(path.join(checkout, target));
      })
      .map(([link]) => `${name} ${link}`),
  );
  expect(broken).toEqual([]);
});
