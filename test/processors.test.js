const { AbstractProcessor } = require("ts-apt/processing");
const { asPackage, build, places } = require("./support/compile.js");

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

describe("the filer", () => {
  const FILES = {
    "a/user.ts": `export class User { a = 1 }\nexport default class Main {}`,
    "b/user.ts": `export interface User { b: 1 }\nexport namespace Space { export enum Color { Red } }`,
  };
  const MAIN = `import Main, { User } from "./a/user.js"; import * as b from "./b/user.js"; import type { Field } from "ts-apt";
    type Local = "x" | "y";
    export class A { @Mark({ type: User }) all!: [User, b.User, Main, Map<string, b.Space.Color.Red>, Local, Field, typeof User, (x: Date) => void] }`;

  test.each([
    ["commonjs", ".js"],
    ["nodenext", ".js"],
  ])("works out imports under %s", (module, extension) => {
    const statements = `for (const field of marked) filer.createSourceFile("deep/out.ts", \`export type Main = \${filer.typeReference(field.type)};\\nexport const made = new \${filer.valueReference(field.getAnnotation(Mark)!.type)}();\`);`;
    const { errors, generated } = process(MAIN, statements, { files: FILES, compilerOptions: { module } });
    expect(errors).toEqual([]);
    expect(generated["deep/out.ts"]).toBe(`// @generated by ts-apt (Sample) as "deep/out.ts". Do not edit.
import { User } from "../../a/user${extension}";
import type { default as Main2 } from "../../a/user${extension}";
import type { User as User2, Space } from "../../b/user${extension}";
import type { Field } from "ts-apt";

export type Main = [User, User2, Main2, Map<string, Space.Color>, ("x" | "y"), Field, typeof User, (x: Date) => void];
export const made = new User();
`);
  });

  test("leaves extensions out where the project does", () => {
    const sample = processor(
      `for (const a of marked) filer.createSourceFile("out.ts", "export const a = " + filer.valueReference(a));`,
    ).replace("./marks.js", "./marks");
    const { generated } = build(
      { "marks.ts": MARKS, "main.ts": `import { Mark } from "./marks"; @Mark export class A {}`, "sample.ts": sample },
      { processors: ["./sample.ts"] },
    );
    expect(generated["out.ts"]).toContain(`import { A } from "../main";`);
  });

  test("fills a ts-morph file, writes resources, and keeps values text", () => {
    const value = "*/ \"'`${x}\u2028</script>\\";
    const result = process(
      `@Mark(${JSON.stringify(value)}) export class A {}`,
      `for (const a of marked) {
        filer.createSourceFile("out.ts", (file) => void file.addFunction({ name: "make", isExported: true, returnType: \`[\${filer.typeReference(a)}, string]\`, statements: \`return [new \${filer.valueReference(a)}(), \${filer.literal(a.getAnnotation(Mark)!.value)}];\` }));
        filer.createResource("list.json", JSON.stringify([a.name]));
      }`,
    );
    expect([result.run("generated/out.ts").make()[1], result.generated["list.json"]]).toEqual([value, `["A"]`]);
  });

  test("a type error in generated code names the processor and the element", () => {
    const { errors } = process(
      `@Mark export class Good {} @Mark export class Bad {}`,
      `for (const { name } of marked) filer.createSourceFile(name + ".ts", name === "Bad" ? "export const x: string = 1;" : "export {};");`,
    );
    expect(errors).toEqual([
      expect.objectContaining({
        file: "generated/Bad.ts",
        code: 2322,
        message: expect.stringContaining("generated by Sample from 'Bad' in main.ts."),
      }),
    ]);
  });

  test.each([
    [["../out.ts"], "'..'"],
    [["a/../../out.ts"], "'..'"],
    [["/tmp/out.ts"], "absolute"],
    [["C:\\out.ts"], "absolute"],
    [["a?.ts"], "every system"],
    [[""], "every system"],
    [["out.txt"], "createResource"],
    [["out.ts", "out.ts"], "created before"],
    [["out.ts", "Out.ts"], "only in case"],
    [["a/x.ts", "A/y.ts"], "only in case"],
  ])("refuses %j", (names, reason) => {
    const { errors } = process(
      `@Mark export class A {}`,
      `if (marked.length) for (const name of ${JSON.stringify(names)}) filer.createSourceFile(name, "export {};");`,
    );
    expect(errors).toEqual([expect.objectContaining({ code: 71406, message: expect.stringContaining(reason) })]);
  });

  test("refuses to name what is not exported", () => {
    const { errors } = process(
      `@Mark class A {}`,
      `for (const a of marked) filer.createSourceFile("out.ts", filer.valueReference(a));`,
    );
    expect(errors.map(({ message, text }) => [message, text])).toEqual([
      [expect.stringContaining("'A' is not exported"), "A"],
    ]);
  });
});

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

describe("the editor", () => {
  test("adds members that are checked, declared and able to reach private ones", () => {
    const result = process(
      `@Mark export class A<T> { #secret = 2; private held?: T; get = 0 }
      export const results = [new A<string>().twice(1), new A().size, A.make().size, A.COUNT];`,
      `for (const a of marked) {
        editor.addMethod(a, { name: "twice", parameters: [{ name: "n", type: "number" }], returnType: "number", body: "return n * this.#secret;", doc: "Doubles */ it." });
        editor.addAccessor(a, { name: "size", type: "number", get: "return this.held ? 1 : 0;" });
        editor.addMethod(a, { name: "make", static: true, returnType: filer.typeReference(a) + "<string>", body: \`return new \${filer.valueReference(a)}();\` });
        editor.addField(a, { name: "COUNT", static: true, readonly: true, type: "number", initializer: "3" });
      }`,
    );
    expect(result.run("main.ts").results).toEqual([2, 0, 0, 3]);
    expect(result.emitted["main.d.ts"]).toMatch(
      /twice\(n: number\): number;\n +get size\(\): number;\n +static make\(\): A<string>;/,
    );
    expect(result.generated["main.members.d.ts"]).toContain(`declare module "../main.js" {\n  interface A<T> {`);
  });

  test("wraps sync, async and generator methods, the later wrapper outside", async () => {
    const result = process(
      `export const log: string[] = [];
      class Base { name() { return "base"; } }
      export class A extends Base {
        @Mark name() { return super.name() + arguments.length; }
        @Mark async later({ n }: { n: number }, step = 1): Promise<number> { step *= 2; return await n + step; }
        @Mark *count(n: number): Generator<number, string> { yield n; return this.name(); }
        @Mark async *stream() { yield 1; }
        @Mark is(x: unknown): x is string { return typeof x === "string"; }
      }`,
      `for (const method of marked) for (const label of ["inner", "outer"]) {
        editor.wrapMethod(method, (proceed) => \`log.push("\${label}"); \${method.name === "later" ? proceed + "();" : ""} return \${method.modifiers.includes("generator") ? "yield* " : ""}\${proceed}();\`);
      }`,
    );
    const { A, log } = result.run("main.ts");
    expect([new A().name(1), log.splice(0)]).toEqual(["base1", ["outer", "inner"]]);
    const counter = new A().count(5);
    expect([
      await new A().later({ n: 1 }),
      counter.next().value,
      counter.next().value,
      (await new A().stream().next()).value,
      new A().is(""),
    ]).toEqual([3, 5, "base0", 1, true]);
  });

  test("diagnostics and source maps keep the user's lines", () => {
    const { TraceMap, originalPositionFor } = require("@jridgewell/trace-mapping");
    const result = process(
      `@Mark export class A {\n  @Mark run() { const wrong: string = 1; }\n}\nexport const after: string = 2;`,
      `for (const element of marked) {
        if (element.kind === "class") editor.addMethod(element, { name: "bad", returnType: "string", body: "\\n\\nreturn 3;" });
        else editor.wrapMethod(element, (proceed) => \`\\n\${filer.importReference("ts-apt", "reflect")}(this);\\nreturn \${proceed}();\`);
      }`,
      { compilerOptions: { sourceMap: true } },
    );
    expect(
      result.errors.map(({ line, column, text, message }) => [
        line,
        column,
        text,
        message.includes("code that Sample adds"),
      ]),
    ).toEqual([
      [2, 20, "A", true],
      [3, 23, "wrong", false],
      [5, 14, "after", false],
    ]);
    const lines = result.emitted["main.js"].split("\n");
    const line = lines.findIndex((text) => text.includes("wrong"));
    expect(
      originalPositionFor(new TraceMap(result.emitted["main.js.map"]), {
        line: line + 1,
        column: lines[line].indexOf("wrong"),
      }),
    ).toMatchObject({ line: 3, column: 22 });
  });

  test.each([
    [`@Mark class A {} export {};`, "export it by name"],
    [`@Mark export default class A {}`, "export it by name"],
    [`@Mark export interface A {}`, "only to a class"],
    [`@Mark export declare class A {}`, "only its declaration"],
    [`@Mark export class A { added = 1 }`, "has a member 'added' already"],
    [`export abstract class A { @Mark abstract run(): void }`, "has no body"],
    [`export class A extends Object { @Mark *run() { super.toString(); } }`, "uses 'super'"],
    [`@Mark("}") export class A {}`, "does not parse"],
  ])("refuses %s", (main, reason) => {
    const { errors } = process(
      main,
      `for (const element of marked) {
        if (element.kind === "method") editor.wrapMethod(element, () => "");
        else editor.addMethod(element, { name: "added", returnType: "void", body: element.getAnnotation(Mark)!.value });
      }`,
    );
    expect(errors).toEqual([
      expect.objectContaining({ file: "main.ts", code: 71407, message: expect.stringContaining(reason) }),
    ]);
  });
});
