const { build } = require("../../support/compile.js");
const { MARKS, process } = require("../../support/processor.js");

test("the messager points at elements, annotations and values, and its warnings can be silenced", () => {
  const { diagnostics } = process(
    `import { SuppressWarnings } from "ts-apt";\n@Mark("loud") export class A {}\n@Mark("quiet") @SuppressWarnings("slow") export class B {}`,
    `for (const element of marked) {
      const mark = element.getAnnotation(Mark)!;
      messager.warning("Slow.", element, { key: "slow" });
      if (element.name === "A") { messager.note("Noted.", element, mark); messager.error("Wrong.", element, mark, "value"); }
    }`,
  );
  expect(diagnostics.map(({ severity, message, text }) => [severity, message, text])).toEqual([
    ["note", "Noted.", "@Mark"],
    ["error", "Wrong.", `"loud"`],
    ["warning", "[slow] Slow.", "A"],
  ]);
});

describe("a bad processor gives one error", () => {
  const only = (sample) => {
    const { errors } = build(
      {
        "marks.ts": MARKS,
        "main.ts": `import { Mark } from "./marks.js"; import "./generated/out.js"; @Mark export class A {}`,
        ...(sample && { "sample.mjs": sample }),
      },
      { processors: ["./sample.mjs"] },
    );
    expect(errors).toHaveLength(1);
    return `${errors[0].code} ${errors[0].message}`;
  };
  const withBody = (members) =>
    `import { AbstractProcessor } from "ts-apt/processing";\nexport default class Sample extends AbstractProcessor {\n  supportedAnnotations = "*";\n${members}\n}`;

  test.each([
    ["missing", undefined, /^71403 .*There is no file/],
    ["not parsing", "export default class {", /^71403 .*sample\.mjs\(1,23\): '}' expected/],
    ["exporting no class", "export default {};", /^71403 .*default export must be a class.*it is an object/],
    ["exporting nothing", "export const x = 1;", /^71403 .*it has none/],
    ["without process", "export default class {}", /^71403 .*'process'/],
    [
      "with wrong annotations",
      withBody(`supportedAnnotations = ["Mark"]; process() {}`),
      /^71403 .*'supportedAnnotations'/,
    ],
    ["importing what is not there", `import "./gone.js";`, /^71403 .*gone\.js/],
    ["awaiting at the top", `await 1; export {};`, /^71403 .*top-level await/],
    [
      "throwing",
      withBody(`  process() {\n    throw new Error("Boom");\n  }`),
      /^71404 The processor Sample failed\. Error: Boom\n +at Sample\.process \(.*sample\.mjs:5:\d+\)$/,
    ],
    ["throwing a string", withBody(`init() { throw "Boom"; } process() {}`), /^71404 .*Boom$/],
    ["returning a promise", withBody(`async process() { throw new Error("late"); }`), /^71404 .*returned a promise/],
    [
      "never stopping",
      withBody(`process(round) { this.filer.createSourceFile(round.number + ".ts", "export {};"); }`),
      /^71405 .*after 100 rounds.*Sample/,
    ],
  ])("%s", (_, sample, message) => expect(only(sample)).toMatch(message));
});
