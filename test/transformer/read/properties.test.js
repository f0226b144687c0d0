// Seeded property tests. SEED and RUNS choose another or a longer run.
const vm = require("node:vm");
const fc = require("fast-check");
const { AbstractProcessor } = require("ts-apt/processing");
const { asPackage, build } = require("../../support/compile.js");

const settings = (runs) => ({ seed: Number(process.env.SEED ?? 1), numRuns: runs * Number(process.env.RUNS ?? 1) });
const RUNTIME = `import { annotation, reflect, Retention, RetentionPolicy, type Annotation } from "ts-apt";\nconst RUNTIME = RetentionPolicy.RUNTIME;\n`;

const awkward = fc.constantFrom(
  "*/",
  "/*",
  '"',
  "'",
  "`",
  "${x}",
  "\\",
  "</script>",
  "\u2028",
  "\u2029",
  "\ud800",
  "\udfff",
  "\n",
  "\r\n",
  "\0",
  "é😀",
  "\n//# ts-apt={}",
  "//# sourceMappingURL=x",
  '[\'{"ts-apt":',
);
const text = fc.array(fc.oneof(awkward, fc.string({ maxLength: 3 })), { maxLength: 4 }).map((parts) => parts.join(""));
const literal = (value) =>
  typeof value === "string"
    ? JSON.stringify(value)
    : typeof value === "bigint"
      ? `${value}n`
      : Object.is(value, -0)
        ? "-0"
        : String(value);
const written = (arbitrary) => arbitrary.map((value) => ({ source: literal(value), value }));

const TYPES = {
  string: written(text),
  number: written(fc.oneof(fc.double(), fc.integer(), fc.constantFrom(NaN, -0, Infinity, -Infinity))),
  bigint: written(fc.bigInt()),
  boolean: written(fc.boolean()),
  Level: fc.constantFrom({ source: "Level.Low", value: 0 }, { source: "Level.High", value: "high" }),
  '"a" | 1': written(fc.constantFrom("a", 1)),
  "Annotation<typeof Inner>": fc
    .option(text)
    .map((value) =>
      value === null
        ? { source: "Inner()", value: { value: "inner" } }
        : { source: `Inner(${literal(value)})`, value: { value } },
    ),
};

const element = fc.tuple(fc.constantFrom(...Object.keys(TYPES)), fc.boolean()).chain(([type, isArray]) => {
  const value = isArray
    ? fc
        .array(TYPES[type], { maxLength: 3 })
        .map((items) => ({ source: `[${items.map(({ source }) => source)}]`, value: items.map(({ value }) => value) }))
    : TYPES[type];
  const sides = fc.oneof(
    fc.record({ given: value }),
    fc.record({ fallback: value }),
    fc.record({ given: value, fallback: value }),
  );
  return sides.map((values) => ({ type: isArray ? `(${type})[]` : type, ...values }));
});
const elements = fc
  .dictionary(
    fc.constantFrom("value", "name", "length", "prototype", "a b", "enum", "class", "annotation", "0", "é"),
    element,
    { maxKeys: 6 },
  )
  .map(Object.entries);

test("annotation types and values survive JavaScript, and declarations into another build", () => {
  fc.assert(
    fc.property(elements, fc.boolean(), (entries, inComment) => {
      const values = entries
        .filter(([, { given }]) => given)
        .map(([name, { given }]) => `${literal(name)}: ${given.source}`);
      const use = `@Sample({ ${values.join(", ")} })`;
      const annotated = inComment ? `/** ${use.replaceAll("*/", "*\\/")} */` : use;
      const library = build({
        "index.ts": `${RUNTIME}export enum Level { Low, High = "high" }
          export const Inner = annotation(@Retention(RUNTIME) class { value = "inner" });
          export const Sample = annotation(@Retention(RUNTIME) class { ${entries.map(([name, { type, fallback }]) => `${literal(name)}${fallback ? `: ${type} = ${fallback.source}` : `!: ${type}`};`).join("\n")} });
          ${annotated} export class Upstream {}
          export const seen = reflect(Upstream).getAnnotation(Sample);`,
      });
      let processed;
      class Reading extends AbstractProcessor {
        supportedAnnotations = "*";
        process() {
          processed = this.elements.getElement("library#Upstream").getAnnotations()[0];
        }
      }
      const main = `${RUNTIME}import { Inner, Level, Sample } from "library";\n${annotated} class Downstream {}\nexport const seen = reflect(Downstream).getAnnotation(Sample);`;
      const application = build(
        { ...asPackage("library", library), "main.ts": main },
        { processors: [Reading], compilerOptions: { declaration: false } },
      );
      const expected = Object.fromEntries(
        entries.map(([name, { given, fallback }]) => [name, (given ?? fallback).value]),
      );
      expect([library.run("index.ts").seen, application.run("main.ts").seen, processed]).toEqual([
        expected,
        expected,
        expected,
      ]);
      expect(library.emitted["index.d.ts"].split("\n").at(-2)).toMatch(/^\/\/# ts-apt=[ -;=-~]+$/);
    }),
    settings(40),
  );
});

test("the evaluator agrees with Node", () => {
  const operators = fc.constantFrom(..."+ - * / % ** << >> >>> & | ^ < <= > >= == != === !== && || ??".split(" "));
  const leaves = fc.oneof(
    fc.integer({ min: -9, max: 9 }).map((n) => `(${n})`),
    fc.constantFrom(
      "0.5",
      "1e21",
      "0x10",
      "1_000",
      "NaN",
      "Infinity",
      "2n",
      "0n",
      "7n",
      '"a"',
      '"12"',
      '""',
      "`t`",
      "true",
      "false",
      "KEPT",
    ),
  );
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4 },
      leaves,
      fc.tuple(tie("expression"), operators, tie("expression")).map((parts) => `(${parts.join(" ")})`),
      fc.tuple(fc.constantFrom("-", "+", "~", "!", "typeof "), tie("expression")).map((parts) => `(${parts.join("")})`),
      fc.tuple(tie("expression"), tie("expression"), tie("expression")).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
      tie("expression").map((inner) => `\`<\${${inner}}>\``),
    ),
  }));
  const valueOf = (source) => vm.runInThisContext(`((KEPT) => ${source})(3)`);
  const cases = fc.sample(expression, settings(2000)).flatMap((source) => {
    // To TypeScript's parser, `a < b > (c)` is a call with a type argument.
    if (/<.*> [(`]/.test(source)) return [];
    try {
      // ts-apt evaluates what an operator would skip too, so every part must have a value.
      const opened = [];
      for (const { 0: bracket, index } of source.matchAll(/[()]/g)) {
        if (bracket === "(") opened.push(index);
        else valueOf(source.slice(opened.pop(), index + 1));
      }
      return { source, value: valueOf(source) };
    } catch {
      return [];
    }
  });
  const fields = cases.map(
    ({ source, value }, index) => `/** @Value({ ${typeof value}: ${source} }) */ field${index} = 0;`,
  );
  const result = build(`${RUNTIME}const KEPT = 1 + 2;
    const Value = annotation(@Retention(RUNTIME) class { string = ""; number = 0; bigint = 0n; boolean = false });
    class Cases {\n${fields.join("\n")}\n}
    export const values = reflect(Cases).getFields().map((field): object | undefined => field.getAnnotation(Value));`);
  const refused = new Set(result.errors.map(({ line }) => line - 6));
  expect([...refused].map((index) => cases[index]?.source)).toEqual([]);
  const { values } = result.run("main.ts");
  expect(cases.map(({ source, value }, index) => ({ source, value: values[index][typeof value] }))).toEqual(cases);
  expect(cases.length).toBeGreaterThan(1000);
});
