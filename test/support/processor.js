// Runs a processor, given by the statements of its `process`, in memory.
const { build } = require("./compile.js");

const MARKS = `import { annotation, Inherited, Repeatable, Retention, RetentionPolicy, type Class } from "ts-apt";
export const Mark = annotation(@Retention(RetentionPolicy.SOURCE) class { value = ""; type: Class = Object });
export const Heir = annotation(@Inherited class {});
export const Tag = annotation(@Repeatable class { value!: string });`;

/** A processor from source, whose `process` has the given statements. */
const processor = (
  statements,
  { members = "", supported = "[Mark]" } = {},
) => `import { AbstractProcessor, type RoundEnvironment } from "ts-apt/processing";
import { Heir, Mark, Tag } from "./marks.js";
export default class Sample extends AbstractProcessor {
  readonly supportedAnnotations = ${supported};
  ${members}
  process(round: RoundEnvironment): void {
    const { filer, messager, editor, elements, types } = this;
    const marked = round.getElementsAnnotatedWith(Mark);
    const say = (...values: unknown[]) => messager.note(JSON.stringify(values));
    ${statements}
  }
}`;

function process(main, statements, { files, members, supported, ...options } = {}) {
  const sources = {
    "marks.ts": MARKS,
    "main.ts": `import { Heir, Mark, Tag } from "./marks.js";\n${main}`,
    "sample.ts": processor(statements, { members, supported }),
    ...files,
  };
  const result = build(sources, { processors: ["./sample.ts"], ...options });
  const said = result.diagnostics
    .filter(({ severity, file }) => severity === "note" && !file)
    .map(({ message }) => JSON.parse(message));
  return { ...result, said };
}

/** What the processor said, in the order of its saying. */
function ask(main, statements, options) {
  const result = process(
    main,
    `const answer = (...values: unknown[]) => say(this.count++, ...values);\n${statements}`,
    { members: "count = 100;", ...options },
  );
  expect(result.errors).toEqual([]);
  return result.said.sort((a, b) => a[0] - b[0]).map((values) => values.slice(1));
}

module.exports = { ask, MARKS, process, processor };
