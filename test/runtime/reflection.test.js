const { reflect } = require("ts-apt");
const { build, run } = require("../support/compile.js");

const MARKS = `
import { annotation, ElementType, Retention, RetentionPolicy, Target, type Annotation, type Class } from "ts-apt";
const RUNTIME = RetentionPolicy.RUNTIME;
export const A = annotation(@Retention(RUNTIME) class { value = "" });
export const Use = annotation(@Retention(RUNTIME) @Target(ElementType.TYPE_USE) class {});
export const OnField = annotation(@Retention(RUNTIME) @Target(ElementType.FIELD) class {});
export const OnMethod = annotation(@Retention(RUNTIME) @Target(ElementType.METHOD) class {});
export const Range = annotation(@Retention(RUNTIME) @A("meta") class { @A("element") min = 1; max!: number });
export const Column = annotation(@Retention(RUNTIME) class { name = ""; length = 255; tags: string[] = []; range = Range({ max: 9 }); type: Class = Object });
`;
const IMPORTS = `import { reflect } from "ts-apt";\nimport { A, Column, OnField, OnMethod, Range, Use } from "./marks.js";\nexport * from "./marks.js";\n`;
const names = (elements) => elements.map((element) => element.getName());
const texts = (element) => element.getAnnotations().map(String);

describe.each([
  ["standard decorators", {}],
  ["experimental decorators on ES2020", { experimentalDecorators: true, target: "es2020" }],
])("with %s", (_, compilerOptions) => {
  const load = (source, others = {}) =>
    run({ "marks.ts": MARKS, ...others, "main.ts": IMPORTS + source }, { compilerOptions });

  test("an annotation is frozen, comparable and printable", () => {
    const { User, Column, Range } = load(`export class User {
      @Range({ max: 20 }) a = 0; @Range({ min: 1, max: 20 }) b = 0; @Range({ max: 21 }) c = 0;
      @Column({ name: "id", length: 3, tags: "one", type: User }) d = 0;
    }`);
    const [a, b, c] = ["a", "b", "c"].map((name) => reflect(User).getField(name).getAnnotation(Range));
    const column = reflect(new User()).getField("d").getAnnotation(Column);
    expect([String(a), a.equals(b), a.equals(c), a.equals(null)]).toEqual([
      "@Range(min=1, max=20)",
      true,
      false,
      false,
    ]);
    expect([a instanceof Range, a instanceof Column, a.annotationType(), a.equals(Range({ max: 20 }))]).toEqual([
      true,
      false,
      Range,
      true,
    ]);
    expect(column).toEqual({ name: "id", length: 3, tags: ["one"], range: { min: 1, max: 9 }, type: User });
    expect([column, column.tags, column.range, User].map(Object.isFrozen)).toEqual([true, true, true, false]);
  });

  test("a class describes all its members", () => {
    const { Base, User, A } = load(`
      export interface Named { /** @A("interface") */ name: string }
      export abstract class Base { @A inherited = 1; protected guarded = 1; describe() { return "base"; } }
      export class Address {}
      enum Role { Guest }
      @A export class User</** @A("T") */ T> extends Base implements Named {
        static count = 0;
        name = "a";
        home?: Address;
        protected role = Role.Guest;
        private tags: Array</** @Use */ T> = [];
        @A("new") constructor(@A("id") @OnField readonly id: number, ...rest: string[]) { super(); }
        async rename(@A("to") to: string, quietly = false): Promise<void> { this.name = to; }
        static create(id: number) { return new User(id); }
        get upper() { return this.name.toUpperCase(); }
        @OnMethod get size() { return 1; }
      }`);
    const type = reflect(User);
    expect([type.getName(), type.getSimpleName(), type.getSuperclass(), type.getPackage().getName()]).toEqual([
      "User",
      "User",
      reflect(Base),
      "ts-apt/main",
    ]);
    expect(names(type.getDeclaredFields())).toEqual(["count", "name", "home", "role", "tags", "id", "upper", "size"]);
    expect(names(type.getFields())).toEqual(["count", "name", "home", "id", "upper", "size", "inherited"]);
    expect(names(type.getMethods())).toEqual(["rename", "create", "size", "describe"]);
    expect(type.getDeclaredFields().map((field) => field.getType().getName())).toEqual([
      "number",
      "string",
      "Address",
      "Role",
      "Array",
      "number",
      "string",
      "number",
    ]);
    expect(type.getField("home").getType().newInstance().constructor.name).toBe("Address");
    expect(type.getDeclaredField("tags").getModifiers()).toEqual(["private"]);
    expect(texts(type.getDeclaredField("tags").getAnnotatedType().getAnnotatedActualTypeArguments()[0])).toEqual([
      "@Use()",
    ]);
    expect(texts(type.getTypeParameters()[0])).toEqual([`@A("T")`]);
    expect(texts(type.getInterfaces()[0].getField("name"))).toEqual([`@A("interface")`]);

    const [constructor] = type.getConstructors();
    expect([texts(constructor), constructor.getParameterAnnotations().map(String), texts(type.getField("id"))]).toEqual(
      [[`@A("new")`], [`@A("id")`, ""], [`@A("id")`, "@OnField()"]],
    );
    const rename = type.getMethod("rename");
    expect([
      names(rename.getParameters()),
      rename.getParameters()[0].getAnnotation(A).value,
      rename.getReturnType().getName(),
    ]).toEqual([["to", "quietly"], "to", "Promise"]);
    expect([rename.getModifiers(), rename.getDeclaringClass()]).toEqual([["public", "async"], type]);
    expect(rename.getAnnotatedReturnType().getAnnotatedActualTypeArguments()[0].getType().getName()).toBe("void");

    const user = type.newInstance(7);
    rename.invoke(user, "b");
    type.getField("count").set(null, 2);
    expect([type.getField("upper").get(user), type.getMethod("create").invoke(null, 8).id, User.count]).toEqual([
      "B",
      8,
      2,
    ]);
    expect(() => type.getField("tags")).toThrow("'User' has no public field 'tags'.");
    expect(() => type.getDeclaredMethod("describe")).toThrow("no method 'describe'");
    expect(() => reflect(Base).newInstance()).toThrow("not a concrete class");
  });

  test("private, symbol-named, computed and overloaded members", () => {
    const { C, KEY, A } = load(`
      export const KEY = Symbol("key");
      const NAME = "computed";
      export class C {
        @A #seen = 1; #unseen = 2; @A static #shared = 3; @A #call(x: number) { return x + this.#unseen; }
        @A("symbol") [KEY]() { return 4; } @A("name") [NAME] = 5; @A("quoted") "a b" = 6;
        @A("first") pick(a: string): string; @A("second") pick(@A("b") b: number): number; pick(c: unknown) { return c; }
        @A("static") static both() {} @A("instance") both() {}
        @A accessor auto = 7;
      }`);
    const [type, object] = [reflect(C), new C()];
    type.getDeclaredField("#seen").set(object, 9);
    expect([
      type.getDeclaredField("#seen").get(object),
      type.getDeclaredField("#shared").get(),
      type.getDeclaredMethod("#call").invoke(object, 1),
    ]).toEqual([9, 3, 3]);
    expect(() => type.getDeclaredField("#unseen").get(object)).toThrow("only if it has a RUNTIME annotation");
    expect([
      type.getMethod(KEY).invoke(object),
      type.getField("computed").get(object),
      type.getField("a b").get(object),
      type.getField("auto").get(object),
    ]).toEqual([4, 5, 6, 7]);
    expect(type.getMethod("pick").getOverloads().map(texts)).toEqual([[`@A("first")`], [`@A("second")`]]);
    expect([
      type.getMethod("both").getAnnotation(A).value,
      type.getMethods().filter((method) => method.getName() === "both").length,
    ]).toEqual(["instance", 2]);
  });

  test("anonymous, default-exported, nested and mixin classes", () => {
    const exports = load(`
      export default @A("default") class {}
      export const Held = @A("held") class {};
      export namespace Outer.Inner { @A("nested") export class Nested {} }
      export const mixin = <B extends new (...args: any[]) => object>(base: B) => { @A("mixin") class Mixed extends base {} return Mixed; };
      export const make = () => (@A("anonymous") class {});`);
    const Twice = exports.mixin(exports.mixin(Object));
    const types = [exports.default, exports.Held, exports.Outer.Inner.Nested, Twice, exports.make()].map((target) =>
      reflect(target),
    );
    expect(types.map((type) => type.getAnnotation(exports.A).value)).toEqual([
      "default",
      "held",
      "nested",
      "mixin",
      "anonymous",
    ]);
    expect(names(types)).toEqual(["default", "Held", "Outer.Inner.Nested", "Mixed", ""]);
    expect(types[3].getSuperclass().getName()).toBe("Mixed");
  });

  test("a class that a decorator replaces, wraps or seals", () => {
    const exports = load(`
      const subclass = (type: any, _?: unknown): any => class extends type {};
      const wrap = (type: any, _?: unknown): any => function () { return new type(); };
      const seal = (type: any, _?: unknown) => void Object.seal(type);
      export class Base {}
      @subclass @A("sub") export class Sub extends Base { @A("field") x = 1 }
      @A("wrapped") @wrap export class Wrapped {}
      @seal @A("sealed") export class Sealed {}`);
    expect([exports.Sub, exports.Wrapped, exports.Sealed].map((target) => texts(reflect(target)))).toEqual([
      [`@A("sub")`],
      [`@A("wrapped")`],
      [`@A("sealed")`],
    ]);
    expect([reflect(exports.Sub).getSuperclass().getName(), texts(reflect(new exports.Sub()).getField("x"))]).toEqual([
      "Base",
      [`@A("field")`],
    ]);
  });

  test("functions, enums, namespaces and annotation types", () => {
    const exports = load(`
      export const early = String(reflect(greet).getAnnotations());
      @A("function") export function greet(@A("who") who: string): string { return "hi " + who; }
      @A("default") export default function () {}
      @A("enum") export enum Color { /** @A("red") */ Red, Green }
      @A("space") export namespace Space { @A("size") export const size = 1; @A("inner") export function inner() {} export class In { @A x = 1 } }`);
    const { greet, Color, Space, Range } = exports;
    expect([
      exports.early,
      reflect(greet).getParameterAnnotations().map(String),
      reflect(greet).invoke(null, "you"),
    ]).toEqual([`@A("function")`, [`@A("who")`], "hi you"]);
    expect(texts(reflect(exports.default))).toEqual([`@A("default")`]);
    expect([
      reflect(Color).isEnum(),
      names(reflect(Color).getFields()),
      texts(reflect(Color).getField("Red")),
      reflect(Color).getField("Green").get(),
    ]).toEqual([true, ["Red", "Green"], [`@A("red")`], 1]);
    expect([
      texts(reflect(Space)),
      texts(reflect(Space).getField("size")),
      texts(reflect(Space).getMethod("inner")),
      texts(reflect(Space.In).getPackage()),
    ]).toEqual([[`@A("space")`], [`@A("size")`], [`@A("inner")`], [`@A("space")`]]);
    const type = reflect(Range);
    expect([type.isAnnotation(), type.getName(), texts(type)]).toEqual([
      true,
      "Range",
      ["@Retention(RUNTIME)", `@A("meta")`],
    ]);
    expect(type.getFields().map((field) => [field.getName(), field.getDefaultValue(), texts(field)])).toEqual([
      ["min", 1, [`@A("element")`]],
      ["max", undefined, []],
    ]);
  });

  test("a module, which a barrel is not", () => {
    const { models, barrel } = load(`export * as models from "./models.js"; export * as barrel from "./barrel.js";`, {
      "models.ts": `/** @A("module") @module */\nimport { A } from "./marks.js";\n@A("limit") export const limit = 1;\n@A("run") export function run() {}`,
      "barrel.ts": `export * from "./models.js"; export const more = 1;`,
    });
    expect([
      texts(reflect(models)),
      names(reflect(models).getFields()),
      texts(reflect(models).getMethod("run")),
    ]).toEqual([[`@A("module")`], ["limit"], [`@A("run")`]]);
    expect([texts(reflect(barrel)), texts(reflect(barrel).getField("limit"))]).toEqual([[], [`@A("limit")`]]);
  });

  test("an interface of a file whose annotations this one does not import", () => {
    const source = `import { reflect } from "ts-apt"; import type { Job } from "./job.js"; export const type = reflect<Job>();`;
    const job = `import { A } from "./marks.js"; interface Task { /** @A("run") */ run(/** @A("n") */ n: number): void } /** @A("job") */ export interface Job extends Task { id: string }`;
    const { type } = run({ "marks.ts": MARKS, "job.ts": job, "main.ts": source }, { compilerOptions });
    expect([
      type.isInterface(),
      texts(type),
      names(type.getFields()),
      type.getMethods().map(texts),
      names(type.getDeclaredMethods()),
    ]).toEqual([true, [`@A("job")`], ["id"], [[`@A("run")`]], []]);
    expect(type.getMethod("run").invoke({ run: (n) => n + 1 }, 1)).toBe(2);
  });

  test("circular imports, and classes declared later", () => {
    const { Parent, Child, Later, Column } = load(
      `export { Parent } from "./parent.js"; export { Child } from "./child.js"; @Column({ type: Later }) export class Early {} export class Later {}`,
      {
        "parent.ts": `import { Column } from "./marks.js"; import { Child } from "./child.js"; export class Parent { @Column({ type: Child }) child?: Child }`,
        "child.ts": `import { Column } from "./marks.js"; import { Parent } from "./parent.js"; export class Child { @Column({ type: Parent }) parent?: Parent }`,
      },
    );
    expect([
      reflect(Parent).getField("child").getAnnotation(Column).type,
      reflect(Child).getField("parent").getAnnotation(Column).type,
      typeof Later,
    ]).toEqual([Child, Parent, "function"]);
  });

  test("a field's type closes no import cycle that the program did not have", () => {
    const { Base } = load(`export { Base } from "./base.js"; export { Child } from "./child.js";`, {
      "base.ts": `import { A } from "./marks.js"; import { Child } from "./child.js"; export class Base { @A favourite?: Child }`,
      "child.ts": `import { Base } from "./base.js"; export class Child extends Base {}`,
    });
    const type = reflect(Base).getField("favourite").getType();
    expect(type.getName()).toBe("Child");
    expect(() => type.getFields()).toThrow("Only the name of 'Child' is known");
  });
});

test("a class without metadata shows what JavaScript knows", () => {
  class Plain {
    field = 1;
    static make(a, b) {
      return a + b;
    }
    get size() {
      return 2;
    }
    [Symbol.iterator]() {}
  }
  const type = reflect(Plain);
  expect([type.getName(), type.getAnnotations(), type.getSuperclass(), names(type.getFields())]).toEqual([
    "Plain",
    [],
    undefined,
    ["size"],
  ]);
  expect([
    names(type.getMethods()),
    type.getMethod("make").getParameters().length,
    type.getMethod(Symbol.iterator).getName(),
  ]).toEqual([["[Symbol.iterator]", "make"], 2, "[Symbol.iterator]"]);
  expect(() => reflect(undefined)).toThrow("needs a class or an object");
  expect(() => type.getAnnotation("Table")).toThrow("Expected an annotation type");
});

test("queries are typed", () => {
  const { errors } = build({
    "marks.ts": MARKS,
    "main.ts": `${IMPORTS}import type { Annotation } from "ts-apt";
      class User { id = 1 }
      const column: Annotation<typeof Column> = reflect(User).getAnnotation(Column)!;
      const fine: [number, readonly string[], User, number] = [column.range.max, column.tags, reflect(User).newInstance(), column.length];
      const wrong: string = column.length;
      column.name = "";
      column.tags.push("");
      const any = reflect(User).getAnnotations()[0];
      if (any instanceof Range) any.max.toFixed();`,
  });
  expect(errors.map(({ code }) => code)).toEqual([2322, 2540, 2339]);
});

test("what reflection cannot reach is a compile error", () => {
  const { errors } = build({
    "job.ts": `import { annotation, Retention, RetentionPolicy } from "ts-apt";
      const Private = annotation(@Retention(RetentionPolicy.RUNTIME) class {});
      /** @Private */ export interface Job {}
      class Secret {} export const TYPES = [Secret];
      export const Uses = annotation(@Retention(RetentionPolicy.RUNTIME) class { value!: (new () => object)[] });
      export class Keys { @Private [String(1)]() {} }`,
    "main.ts": `import { reflect } from "ts-apt"; import { TYPES, Uses, type Job } from "./job.js";
      @Uses(TYPES) export class User {}
      @Uses([]) export class Lenient implements Job {}
      reflect<Job>();
      export const generic = <T>() => reflect<T>();
      reflect();`,
  });
  expect(errors.map(({ file, code }) => `${file} ${code}`)).toEqual([
    "job.ts 71110",
    "main.ts 71110",
    "main.ts 71110",
    "main.ts 71206",
    "main.ts 71206",
  ]);
});

test("metadata of a newer format is refused by name", () => {
  const Future = Object.assign(class {}, { "@ts-apt": () => [`{"ts-apt":2,"name":"Future"}`] });
  expect(() => reflect(Future)).toThrow("'Future' has metadata of the newer format 2. Upgrade ts-apt.");
});
