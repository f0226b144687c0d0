// A type that is inferred from generated code is the same to processors in a clean build and in a later one.
const { build, places, run } = require("../../support/compile.js");
const { process } = require("../../support/processor.js");

const IMPORTS = `import { Builder, Data, Getter } from "ts-apt/data";\n`;

test("fields take their types from added members: of another class, of their own, and in a chain", () => {
  const { values } = run({
    "user.ts": `${IMPORTS}@Getter export class User { name = "Ada"; }`,
    "main.ts": `${IMPORTS}import { User } from "./user.js";
      type Name = ReturnType<User["getName"]>;
      @Data export class Card {
        title = new User().getName();
        size = this.getTitle().length;
        sizes = [this.getSize()];
        alias: Name = "A";
      }
      @Getter @Builder export class Options { static standard = Options.builder().build(); depth = 1; }
      const card = new Card();
      export const values = [card.getTitle(), card.getSizes(), card.getAlias(), Options.standard.getDepth()] as const;
      type IsAny<T> = 0 extends 1 & T ? true : false;
      export const exact: [readonly [string, number[], string, number], IsAny<(typeof values)[1][0]>] = [values, false];`,
  });
  expect(values).toEqual(["Ada", [3], "A", 1]);
});

test("a processor is told the type that the finished program has", () => {
  const statements = `for (const one of marked) {
    if (one.kind === "class") filer.createSourceFile("size.ts", "export const size = [1];");
    else filer.createResource(one.name, String(one.returnType ?? one.type));
  }`;
  const { generated, diagnostics } = process(
    `${IMPORTS}import { size } from "./generated/size.js";
    @Getter @Mark export class A { id = 1n; }
    export class B { @Mark copy = size; @Mark read() { return new A().getId(); } }`,
    statements,
  );
  expect([diagnostics, generated.copy, generated.read]).toEqual([[], "number[]", "bigint"]);
});

test("added members count when a processor asks what is assignable", () => {
  const { said } = process(
    `${IMPORTS}@Getter @Mark export class A { id = 1; }\n/** @Mark */ export interface HasId { getId(): number }`,
    `if (marked.length) say(types.isAssignable(marked[0]!.type, marked[1]!.type));`,
  );
  expect(said).toEqual([[true]]);
});

test("a type that does not resolve is the only error", () => {
  const source = `${IMPORTS}@Getter export class A { id = 1;\nother!: Missing; }\nnew A().getId();`;
  expect(places(build(source))).toEqual(["main.ts:3 2304"]);
});

test("a type that never settles is an error at its place", () => {
  const { diagnostics } = build(`${IMPORTS}@Getter export class A {\nnested = [this.getNested()]; }`);
  expect(diagnostics).toContainEqual(
    expect.objectContaining({ code: 71405, line: 3, message: expect.stringContaining("Write the type") }),
  );
});
