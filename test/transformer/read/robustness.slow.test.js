// Seeded mutations of what ts-apt parses itself, and input past its limits: a message or a right result, never a crash.
const fs = require("node:fs");
const path = require("node:path");
const fc = require("fast-check");
const ts = require("typescript");
const { parseOptions } = require("../../../dist/transformer/model/options.js");
const { parseMetadataLiterals, RecordError } = require("../../../dist/transformer/model/record-text.js");
const { readFiles } = require("../../support/sandbox.js");
const { asPackage, build } = require("../../support/compile.js");

const settings = (runs) => ({ seed: Number(process.env.SEED ?? 1), numRuns: runs * Number(process.env.RUNS ?? 1) });
const INTERNAL_FAILURE = 71999;
const EMITTED = readFiles(path.join(__dirname, "../../../fixtures/format-1/emitted"));
const failuresOf = ({ diagnostics }) => diagnostics.filter(({ code }) => code === INTERNAL_FAILURE);

/** A text with a few pieces cut out, doubled or put in. */
const mutationsOf = (text, pieces) =>
  fc
    .array(fc.tuple(fc.nat(text.length), fc.nat(6), fc.option(fc.constantFrom(...pieces))), {
      minLength: 1,
      maxLength: 4,
    })
    .map((edits) =>
      edits.reduce(
        (result, [at, length, piece]) =>
          result.slice(0, at) +
          (piece ?? result.slice(at, at + length).repeat(2 * (length % 2))) +
          result.slice(at + (piece ? length % 2 : length)),
        text,
      ),
    );

const SYNTAX = [
  ..."@()[]{}\"'`\\,.:*\n ",
  "${",
  "```",
  "...",
  "//",
  "=>",
  "@example",
  "@module",
  "@deprecated",
  "@Override",
  "\r\n",
  "\u2028",
  "\ud800",
  "null",
];

test("doc comments", () => {
  const comment = `Prose.\n * @Column({ name: \`a\${"(" + 1}\`, tags: [...TAGS, 'b)'],\n *   inner: Inner() }) @Deprecated\n * @SuppressWarnings("all")`;
  const members = fc
    .sample(mutationsOf(comment, SYNTAX), settings(1500))
    .map((text, index) => `/** ${text.replaceAll("*/", "* /")} */ field${index} = 0;`);
  const result = build(`import { annotation } from "ts-apt"; const TAGS = ["a"]; const Inner = annotation();
    const Column = annotation(class { name!: string; tags: string[] = []; inner = Inner() });
    export class A {\n${members.join("\n")}\n}`);
  expect(
    result.diagnostics.filter(({ code }) => code < 71100 || code >= 71400).filter(({ code }) => code !== 71001),
  ).toEqual([]);
  for (const name of ["main.js", "main.d.ts"]) {
    const file = ts.createSourceFile(name, result.emitted[name], ts.ScriptTarget.Latest);
    expect([
      file.parseDiagnostics,
      file.statements.find(ts.isClassDeclaration).members.filter(ts.isPropertyDeclaration).length,
    ]).toEqual([[], members.length]);
  }
});

test("half-typed source", () => {
  const source = fs.readFileSync(path.join(__dirname, "../../../fixtures/format-1/src/index.ts"), "utf8");
  fc.assert(
    fc.property(
      mutationsOf(source, [...SYNTAX, "class ", "const ", "<", ">", "/**", "*/"]),
      (text) => void expect(failuresOf(build(text))).toEqual([]),
    ),
    settings(globalThis.TYPESCRIPT ? 40 : 150),
  );
});

/** A JSON value with one of its parts replaced. */
function replacing(value, index, replacement) {
  let count = 0;
  return JSON.stringify(value, (_, part) => (count++ === index ? replacement : part));
}

test("records in declarations", () => {
  const [declarations, json] = EMITTED["index.d.ts"].split("//# ts-apt=");
  const parts = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.nat(12),
    fc.constantFrom(
      "Retention",
      "Target",
      "Repeatable",
      "Deprecated",
      "annotation type",
      { class: 0 },
      { annotation: 0 },
      undefined,
    ),
  );
  const records = fc.oneof(
    mutationsOf(json, [...`{}[]",:0`, "null"]),
    fc.tuple(fc.nat(330), parts).map(([index, part]) => replacing(JSON.parse(json), index, part)),
  );
  const main = `import { reflect } from "ts-apt"; import { Column, Tag, User, type Named } from "library";
    @Tag("a") @Tag("b") export class A extends User<string> implements Named { @Column({ name: "a" }) a = reflect<Named>() }\nnew User(1).rename("a");`;
  fc.assert(
    fc.property(records, (record) => {
      const result = build({
        ...asPackage("library", { emitted: { "index.d.ts": `${declarations}//# ts-apt=${record}` } }),
        "main.ts": main,
      });
      expect(failuresOf(result)).toEqual([]);
      for (const { message } of result.errors.filter(({ file }) => !file))
        expect(message).toContain("library/index.d.ts");
    }),
    settings(globalThis.TYPESCRIPT ? 60 : 250),
  );
});

test("records in JavaScript", () => {
  const line = EMITTED["index.js"].split("\n").find((text) => text.includes(`"name":"User"`));
  fc.assert(
    fc.property(mutationsOf(line, [...`{}[]",:0\\'`, "null"]), (text) => {
      try {
        for (const record of parseMetadataLiterals(text)) expect(record.name).toEqual(expect.any(String));
      } catch (error) {
        expect(error).toBeInstanceOf(RecordError);
      }
    }),
    settings(2000),
  );
});

test("options", () => {
  const keys = fc.constantFrom(
    "lint",
    "warningsAsErrors",
    "processors",
    "processorOptions",
    "generatedDir",
    "transform",
    "deprecation",
    "constructor",
    "__proto__",
    "",
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.jsonValue({ maxDepth: 1 }),
      fc.constantFrom("auto", "off", "error"),
      fc.dictionary(keys, tie("value")),
    ),
  }));
  fc.assert(
    fc.property(fc.dictionary(keys, value), (entry) => {
      const { options, problems } = parseOptions(entry);
      for (const problem of problems) expect(problem).toMatch(/Write |Did you mean|The (options|keys) are/);
      for (const level of Object.values(options.lint)) expect([undefined, "off", "warning", "error"]).toContain(level);
      expect([
        typeof options.warningsAsErrors,
        options.processors === "auto" || options.processors.every((name) => typeof name === "string"),
      ]).toEqual(["boolean", true]);
    }),
    settings(2000),
  );
});

describe("limits", () => {
  const chain = (count, first, next) =>
    Array.from({ length: count }, (_, index) => `const c${index} = ${index ? next(`c${index - 1}`) : first};`).join(
      "\n",
    );
  const check = (constants, value) =>
    build(
      `import { annotation } from "ts-apt"; const A = annotation(class { value!: string[] });\n${constants}\n/** @A(${value}) */ export class B {}`,
    ).errors.map(({ message }) => message);

  test.each([
    ["a chain of constants", chain(300, `"a"`, (name) => name), "c299", "limit of 256 levels"],
    ["a long sum", "", Array(5000).fill(`"a"`).join("+"), "limit of 256 levels"],
    ["brackets", "", "[".repeat(20_000) + "]".repeat(20_000), "limit of 256 levels"],
    ["a string that doubles", chain(60, `"ab"`, (name) => `${name} + ${name}`), "c59", "limit of 1000000"],
    ["an array that doubles", chain(60, `[""]`, (name) => `[...${name}, ...${name}]`), "c59", "limit of 1000000"],
    ["a shifted bigint", "", "`${1n << 9999999999n}`", "limit of 1000000"],
  ])("%s is refused", (_, constants, value, reason) => {
    expect(check(constants, value)).toEqual([expect.stringContaining(reason)]);
  });

  test("real use is far below them", () => {
    expect(
      check(
        chain(100, `"a"`, (name) => `${name} + "b"`),
        `[c99, ${Array(10_000).fill(`"x"`)}]`,
      ),
    ).toEqual([]);
  });
});

test("an internal failure becomes one diagnostic that names the file", () => {
  const typescript = new Proxy(ts, {
    get(target, name) {
      if (name === "isParameterPropertyDeclaration") throw new Error("Broken on purpose");
      return target[name];
    },
  });
  const { errors } = build(
    { "fine.ts": "export const a = 1;", "main.ts": `export function f(/** @Deprecated */ x: number) {}` },
    { typescript },
  );
  expect(errors).toEqual([
    expect.objectContaining({
      file: "main.ts",
      code: INTERNAL_FAILURE,
      message: expect.stringMatching(/^ts-apt failed in '.*main\.ts': Broken on purpose[^\n]*$/),
    }),
  ]);
});
