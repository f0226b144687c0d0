const { Project, SILENT, tsconfig } = require("../support/project.js");
const { build, run } = require("../support/compile.js");

const IMPORTS = `import { Builder, EqualsAndHashCode, Exclude, Getter, Setter, ToString } from "ts-apt/data";\n`;
const STRICTEST = {
  noImplicitOverride: true,
  noUnusedParameters: true,
  exactOptionalPropertyTypes: true,
  noUncheckedIndexedAccess: true,
  noPropertyAccessFromIndexSignature: true,
};
const load = (source, others) => run({ ...others, "main.ts": IMPORTS + source }, { compilerOptions: STRICTEST });

test("getters and setters", () => {
  const { User } = load(`type Role = "admin" | "guest";
    @Getter @Setter export class User {
      private age = 3; #role: Role = "guest"; private _note?: string; active = true; readonly id = 1;
      @Exclude secret = ""; @Exclude(Setter) score = 0; @Getter static count = 5;
      constructor(private name = "a") {}
      getName() { return "mine " + this.name; }
    }
    const typed: [number, Role, boolean] = [new User().getAge(), new User().getRole(), new User().isActive()];`);
  const user = new User();
  user.setAge(4);
  user.setRole("admin");
  user.setNote("n");
  expect([
    user.getAge(),
    user.getRole(),
    user.getNote(),
    user.isActive(),
    user.getName(),
    user.getScore(),
    User.getCount(),
  ]).toEqual([4, "admin", "n", true, "mine a", 0, 5]);
  expect([user.setId, user.getSecret, user.setScore]).toEqual([undefined, undefined, undefined]);
});

test("toString", () => {
  const { User, Admin, Empty } = load(`
    @ToString export class User { constructor(private name: string, public age: number) {} @Exclude password = "x"; handler = () => {}; }
    @ToString export class Admin<T> extends User { tags = ["a", "b"]; boss?: User; "it's" = { a: null }; #own?: T }
    @ToString class Private {}
    export const Empty = Private;`);
  expect([String(new User("a", 3)), String(new Empty())]).toEqual(["User(name=a, age=3)", "Private()"]);
  expect(String(Object.assign(new Admin("b", 4), { boss: new User("a", 3) }))).toBe(
    "Admin(name=b, age=4, tags=[a, b], boss=User(name=a, age=3), it's={a=null}, own=undefined)",
  );
});

test("equals and hashCode", () => {
  const { Point, Pixel, Line } = load(`
    @EqualsAndHashCode export class Point { #x: number; @Exclude seen = Math.random(); constructor(x: number) { this.#x = x; } }
    @EqualsAndHashCode export class Pixel extends Point { constructor(x: number, readonly color: string) { super(x); } }
    class Shape { constructor(private layer: number) {} }
    @EqualsAndHashCode export class Line<T> extends Shape { constructor(layer: number, readonly parts: T[]) { super(layer); } }`);
  const equal = [
    [new Point(1), new Point(1)],
    [new Point(NaN), new Point(NaN)],
    [new Point(0), new Point(-0)],
    [new Pixel(1, "r"), new Pixel(1, "r")],
    [new Line(1, [new Point(1), new Date(5), { a: 1 }]), new Line(1, [new Point(1), new Date(5), { a: 1 }])],
  ];
  for (const [a, b] of equal) expect([a.equals(b), a.hashCode()]).toEqual([true, b.hashCode()]);
  const unequal = [
    [new Point(1), new Point(2)],
    [new Point(1), new Pixel(1, "r")],
    [new Pixel(1, "r"), new Pixel(2, "r")],
    [new Line(1, []), new Line(2, [])],
    [new Point(1), null],
  ];
  for (const [a, b] of unequal) expect(a.equals(b)).toBe(false);
  expect(new Pixel(1, "r").hashCode()).not.toBe(new Pixel(2, "r").hashCode());
});

test("builders", () => {
  const { built } = load(
    `import type { Address } from "./address.js";
    @Builder export class User { protected constructor(readonly name: string, readonly age = 18, readonly home?: Address) {} }
    @Builder export class Admin extends User { constructor(name: string, readonly level: number, ...rights: string[]) { super(name + rights.length); } }
    @Builder export class Box<T extends object = object> { private readonly item!: T; #label = "none"; size?: number; label() { return this.#label; } }
    export class Pair<A> { constructor(readonly first: A) {} }
    @Builder export class Names extends Pair<string> {}
    export const built = [
      User.builder().name("a").build(),
      User.builder().home({ city: "c" }).age(3).name("b").build(),
      Admin.builder().level(1).name("c").rights(["x"]).build(),
      Box.builder<Date>().item(new Date(0)).build().label(),
      Box.builder().label("set").item({}).build().label(),
      Names.builder().first("d").build(),
    ];`,
    { "address.ts": "export interface Address { city: string }" },
  );
  expect(built).toEqual([
    { name: "a", age: 18 },
    { name: "b", age: 3, home: { city: "c" } },
    { name: "c1", age: 18, level: 1 },
    "none",
    "set",
    { first: "d" },
  ]);
});

test("leaving out a required value is a compile error that names it", () => {
  const { errors } = build(
    `${IMPORTS}@Builder export class User { constructor(readonly name: string, readonly age: number) {} }\nUser.builder().name("a").build();\nUser.builder().age("3");`,
  );
  expect(errors.map(({ line, message }) => [line, message])).toEqual([
    [3, expect.stringContaining("Call age() before build().")],
    [4, expect.stringContaining("'number'")],
  ]);
});

test("a field may have a type that is generated", () => {
  const { Team } = load(`import type { UserBuilder } from "./generated/main.UserBuilder.js";
    @Builder export class User { name = "" }
    export class Team { @Getter private next?: UserBuilder }`);
  expect(new Team().getNext()).toBeUndefined();
});

test.each([
  ["@ToString export interface A {}", "@ToString", "is for a class"],
  ["@Getter class A { x = 1 } export {};", "@Getter", "export it by name"],
  ["@Getter export const a = 1;", "@Getter", "is for a class"],
  ["export class A { @Getter get x() { return 1; } }", "@Getter", "is for a class"],
  ["export class A { @Setter readonly x = 1 }", "@Setter", "read-only"],
  ["export class A { @Builder x = 1 }", "@Builder", "cannot stand on a field"],
  ["@Builder export abstract class A {}", "@Builder", "abstract"],
  ["@Builder export class A { constructor({ x }: { x: number }) {} }", "@Builder", "destructures"],
  ["@Builder export class A { build = 1 }", "@Builder", "'build' already"],
  ["export class A { @Exclude(Exclude) x = 1 }", "Exclude", "takes annotations of ts-apt/data"],
])("%s is an error at the annotation", (source, text, reason) => {
  expect(build(IMPORTS + source).errors).toEqual([
    expect.objectContaining({ text, message: expect.stringContaining(reason) }),
  ]);
});

test("stock TypeScript 7 sees the added members, under the strictest options", () => {
  const strictest = {
    ...STRICTEST,
    skipLibCheck: false,
    noUnusedLocals: true,
    verbatimModuleSyntax: true,
    erasableSyntaxOnly: true,
    declaration: true,
    isolatedDeclarations: true,
  };
  const project = new Project({
    "package.json": { type: "module" },
    "tsconfig.json": tsconfig(strictest),
    "src/models/user.ts": `${IMPORTS}export interface Address { city: string }
      @Getter @Setter @ToString @EqualsAndHashCode @Builder export class User<T extends object = object> { name!: string; home?: Address; extra?: T; @Exclude secret = ""; @Getter static count = 0 }
      @Getter @EqualsAndHashCode @Builder export class Admin extends User<Date> { level = 1 }`,
    "src/main.ts": `import { Admin, User } from "./models/user.js";
      const admin = Admin.builder().name("a").extra(new Date(5)).build();
      export const seen: [number | undefined, string | undefined, boolean, number] = [admin.getExtra()?.getTime(), admin.getHome()?.city, admin.equals(User.builder().name("a").build()), User.getCount()];
      // @ts-expect-error: the name is missing
      void (() => Admin.builder().level(2).build());`,
  });
  expect([project.tspc(), project.tool("typescript7/bin/tsc", "--noEmit")]).toEqual([SILENT, SILENT]);
  expect(
    project.node("-e", "import('./dist/main.js').then(({ seen }) => console.log(JSON.stringify(seen)))").output,
  ).toBe("[5,null,false,0]\n");
});
