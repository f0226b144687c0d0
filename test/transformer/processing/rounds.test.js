const { AbstractProcessor } = require("ts-apt/processing");
const { build, places } = require("../../support/compile.js");
const { ask, process } = require("../../support/processor.js");

describe("rounds", () => {
  test("generated sources are processed in turn, and a last round follows", () => {
    const said = ask(
      `import { deep } from "./generated/second.js"; @Mark("first") export class A { x = deep }`,
      `answer(round.number, round.processingOver, marked.map((element) => element.name));
      for (const element of marked) {
        if (element.getAnnotation(Mark)!.value === "first") filer.createSourceFile("first.ts", \`@\${filer.valueReference(Mark)} export class B {}\`);
        else filer.createSourceFile("second.ts", "export const deep = 1;");
      }`,
    );
    expect(said).toEqual([
      [1, false, ["A"]],
      [2, false, ["B"]],
      [3, false, []],
      [4, true, []],
    ]);
  });

  test("an element waits for its types, and for a class that its annotation names", () => {
    const said = ask(
      `import { Made } from "./generated/made.js"; @Mark("make") export class A {} export class B { @Mark made?: Made[] } @Mark({ type: Made }) export class C {}`,
      `for (const element of marked) {
        if (element.getAnnotation(Mark)!.value) filer.createSourceFile("made.ts", "export class Made {}");
        else if (!element.type.isResolved) round.defer(element);
        else answer(round.number, element.name, String(element.type), element.getAnnotation(Mark)!.type.name);
      }`,
    );
    expect(said).toEqual([
      [2, "made", "Made[] | undefined", "Object"],
      [2, "C", "C", "Made"],
    ]);
  });

  test("deferring for ever is an error at the element", () => {
    expect(places(process(`@Mark export class A {}`, `marked.forEach(round.defer);`))).toEqual(["main.ts:2 71408"]);
  });

  test("a processor starts only when one of its annotations is used, unless it takes all", () => {
    expect(ask(`@Heir export class A {}`, `answer(round.number);`)).toEqual([]);
    expect(
      ask(`@Heir export class A {}`, `answer(round.getAnnotatedElements().map(String));`, {
        supported: `"*" as const`,
      }),
    ).toEqual([[["A", "Mark", "Heir", "Tag"]], [[]]]);
  });

  test("inherited and repeated annotations are found", () => {
    const main = `@Heir @Tag("a") @Tag("b") export class A {} export class B extends A {} export class C {}`;
    const said = ask(
      main,
      `if (round.number === 1) answer(round.getElementsAnnotatedWith(Heir).map(String), round.getElementsAnnotatedWith(Tag).map((element) => element.getAnnotationsByType(Tag).map(String)));`,
      { supported: "[Heir]" },
    );
    expect(said).toEqual([[["A", "B"], [[`@Tag("a")`, `@Tag("b")`]]]]);
  });

  test("processors run in the order given, after init, with their options", () => {
    const calls = [];
    const make = (name) =>
      class extends AbstractProcessor {
        supportedAnnotations = "*";
        supportedOptions = ["verbose"];
        init() {
          calls.push(`${name} init ${this.options.verbose}`);
        }
        process(round) {
          calls.push(`${name} ${round.number}`);
        }
      };
    const { warnings } = build("export {};", {
      processors: [make("b"), make("a")],
      processorOptions: { verbose: true, verbos: 1 },
    });
    expect(calls).toEqual(["b init true", "a init true", "b 1", "a 1", "b 2", "a 2"]);
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining("Did you mean 'verbose'?")]);
  });
});
