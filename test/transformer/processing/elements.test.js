const { asPackage, build } = require("../../support/compile.js");
const { ask, MARKS } = require("../../support/processor.js");

describe("the model", () => {
  const MAIN = `
    export interface Named { name: string }
    export class Box<T> { value!: T; private hidden = 1; static shared = 1; open(): void {} }
    /**
     * A user.
     * @Mark
     */
    export abstract class User extends Box<string> implements Named {
      constructor(readonly name: string, public role: "admin" | "guest" = "guest") { super(); }
      async find<K extends object>(key: K, ...rest: number[]): Promise<User[]> { return []; }
      open(): void {}
    }`;
  const about = (statements) =>
    ask(
      MAIN,
      `for (const user of marked) { const member = (name: string) => user.enclosedElements.find((element) => element.name === name)!; ${statements} }`,
    );

  test("elements", () => {
    expect(
      about(`answer(user.kind, user.modifiers, user.docComment, user.fileName, user.enclosingElement!.kind);
        answer(user.enclosedElements.map((element) => element.kind + " " + element.name));
        answer(member("find").qualifiedName, member("find").modifiers, member("find").parameters.map((parameter) => [parameter.name, parameter.modifiers, String(parameter.type)]));
        answer(elements.getAllMembers(user).map(String), elements.getOverridden(member("open")).map(String));
        answer(["Box.value", "./main.ts#Named", "Promise", "ts-apt#Type", "Nothing"].map((name) => elements.getElement(name)?.kind));`),
    ).toEqual([
      ["class", ["export", "abstract"], "A user.", "main.ts", "module"],
      [["constructor constructor", "field name", "field role", "method find", "method open"]],
      [
        "User.find",
        ["async"],
        [
          ["key", [], "K"],
          ["rest", ["rest"], "number[]"],
        ],
      ],
      [
        ["User.constructor", "User.name", "User.role", "User.find", "User.open", "Box.value", "Box.shared"],
        ["Box.open"],
      ],
      [["field", "interface", "interface", "class", null]],
    ]);
  });

  test("types", () => {
    expect(
      about(`const { superclass, interfaces } = user; const found = types.awaited(member("find").returnType!);
        answer(superclass!.kind, superclass!.element!.name, superclass!.typeArguments.map(String), types.directSupertypes(user.type).map(String));
        answer(member("role").type.kind, member("role").type.parts.map((part) => part.value), found.kind, found.typeArguments[0].element === user);
        answer(types.isAssignable(user.type, interfaces[0]), types.isAssignable(interfaces[0], user.type), String(types.asMemberOf(user.type, elements.getElement("Box.value")!)));
        answer(String(types.constraintOf(member("find").parameters[0].type)), filer.typeParameters(member("find")));`),
    ).toEqual([
      ["declared", "Box", ["string"], ["Box<string>", "Named"]],
      ["union", ["admin", "guest"], "array", true],
      [true, false, "string"],
      ["object", ["K extends object"]],
    ]);
  });

  test("a dependency shows its CLASS annotations and not its SOURCE ones", () => {
    const library = build({
      "marks.ts": MARKS,
      "index.ts": `import { Heir, Mark, Tag } from "./marks.js"; export * from "./marks.js"; @Mark @Heir @Tag("lib") export class Base { @Tag("method") run(@Tag("x") x: number) {} }`,
    });
    const said = ask(
      `import { Base } from "library"; @Mark export class A extends Base {}`,
      `for (const a of marked) { const base = a.superclass!.element!; const [run] = base.enclosedElements;
        answer(base.isFromDependency, [a, base, run, run.parameters[0]].map((element) => element.getAnnotations().map(String)), elements.getDependencyElementsAnnotatedWith(Tag).map(String)); }`,
      { files: { ...asPackage("library", library), "marks.ts": `export * from "library";` } },
    );
    expect(said).toEqual([
      [
        true,
        [
          ["@Heir()", `@Mark(value="", type=Object.class)`],
          ["@Heir()", `@Tag("lib")`],
          [`@Tag("method")`],
          [`@Tag("x")`],
        ],
        ["Base", "Base.run", "Base.run.x"],
      ],
    ]);
  });
});
