const fc = require("fast-check");
const { areEqual, hashOf } = require("ts-apt/data");
const { asPackage, build, run } = require("../support/compile.js");

const IMPORTS = `import { Builder, Data, EqualsAndHashCode, Exclude, Getter, Masked, Setter, ToString, Value, With } from "ts-apt/data";\n`;
const load = (source) => run(IMPORTS + source);

test("inherited state counts alike in one project and across two", () => {
  const base = `${IMPORTS}export class Entity {
      first = 1; private hidden = "h"; private onSave?: () => void = () => {}; touch = () => {}; onLoad?: () => void;
      @Exclude secret: unknown = "s"; @Masked pin: unknown = 1; constructor(public id = 0) {} private helper() {} }
    export function Versioned<T extends new (...args: any[]) => object>(Base: T) { return class extends Base { version = 0; method() {} }; }`;
  const main = (from) => `${IMPORTS}import { Entity, Versioned } from "${from}";
    @ToString @EqualsAndHashCode export class Page extends Versioned(Entity) { declare secret: string; declare pin: number; title = "t"; }`;
  const [one, two] = [
    run({ "base.ts": base, "main.ts": main("./base.js") }),
    run({ ...asPackage("base", build({ "index.ts": base })), "main.ts": main("base") }),
  ].map(({ Page }) => [
    String(new Page()),
    new Page().hashCode(),
    [{}, { secret: "x" }, { id: 1 }, { version: 1 }, { hidden: "x" }].map((change) =>
      new Page().equals(Object.assign(new Page(), change)),
    ),
  ]);
  expect(one).toEqual([
    "Page(id=0, first=1, hidden=h, pin=***, version=0, title=t)",
    expect.any(Number),
    [true, true, false, false, false],
  ]);
  expect(two).toEqual(one);
});

test("built-in and abstract superclasses", () => {
  const { Failure, Bag, Length } =
    load(`@ToString @EqualsAndHashCode export class Failure extends Error { status = 400; }
    @ToString @EqualsAndHashCode export class Bag extends Map<string, number> {}
    abstract class Unit { unit = "m"; abstract equals(other: unknown): boolean; }
    @EqualsAndHashCode export class Length extends Unit { amount = 1; }`);
  const bag = (n) => new Bag([["a", n]]);
  expect([String(new Failure("no")), String(bag(1))]).toEqual([
    "Failure(message=no, status=400)",
    "Bag(content={a=1})",
  ]);
  expect([new Failure("a").equals(new Failure("a")), bag(1).equals(bag(1)), new Length().equals(new Length())]).toEqual(
    [true, true, true],
  );
  expect([
    new Failure("a").equals(new Failure("b")),
    bag(1).equals(bag(2)),
    new Length().equals(Object.assign(new Length(), { unit: "km" })),
  ]).toEqual([false, false, false]);
});

test("enums print by name, and a cycle ends", () => {
  const { Letter } = load(`enum State { Draft, Sent } const enum One { Only = 4 }
    @ToString export class Letter { state = State.Sent; last?: State = State.Draft; all = [State.Sent]; one = One.Only; mixed: (State | string)[] = [0]; n = [1]; next?: Letter = this; }`);
  expect(String(new Letter())).toBe(
    "Letter(state=Sent, last=Draft, all=[Sent], one=Only, mixed=[Draft], n=[1], next=...)",
  );
});

test("@Data, @Value, @With, toBuilder, and a builder's other fields", () => {
  const { seen } = load(`interface Hidden { a: 1 } class Record {} class Date {}
    @Data export class Account { name = "a"; @Masked password = "p"; private hidden: Hidden = { a: 1 }; #own: Hidden = { a: 1 }; @Exclude(Data) cache = 0; }
    @Value @With @Builder({ toBuilder: true }) export class Point { readonly label: string = "p"; constructor(readonly x: number, private readonly y: number, readonly extra?: Hidden) {} }
    @With @Builder({ toBuilder: true }) export class Pixel extends Point { color = "red"; constructor(x: number, y: number) { super(x, y); } }
    const account = new Account(); account.setName("b");
    const point = Point.builder().x(1).y(2).extra({ a: 1 }).label("q").build();
    const pixel = new Pixel(1, 2).withColor("blue").withX(5);
    export const seen = [account, account.getHidden().a, point.withY(3), point.toBuilder().x(4).build(), point.equals(point.toBuilder().build()), "setX" in point, pixel, pixel.toBuilder().build().color].map(String);`);
  expect(seen).toEqual([
    "Account(name=b, password=***, hidden={a=1}, own={a=1})",
    "1",
    "Point(label=q, x=1, y=3, extra={a=1})",
    "Point(label=q, x=4, y=2, extra={a=1})",
    "true",
    "false",
    "Point(label=p, x=5, y=2, extra=undefined)",
    "blue",
  ]);
});

test("a field's deprecation reaches the members that stand for it", () => {
  const { diagnostics } = build({
    "contact.ts": `${IMPORTS}import { Deprecated } from "ts-apt";
      @Data @With @Builder export class Contact { @Deprecated({ reason: "Use email." }) private fax = ""; @Deprecated({ forRemoval: true }) private telex = ""; }`,
    "main.ts": `import { Contact } from "./contact.js";\nnew Contact().getFax();\nnew Contact().withFax("");\nContact.builder().fax("");\nnew Contact().setTelex("");`,
  });
  expect(diagnostics.map(({ code, message }) => [code, message.includes("Use email.")])).toEqual([
    [71300, true],
    [71300, true],
    [71300, true],
    [71301, false],
  ]);
});

test.each([
  ["@Value export class A { x = 1 }", "@Value", "'x' must be 'readonly'"],
  ["@Value @Data export class A {}", "@Value", "no setters"],
  ["@With export class A { constructor(x: number) {} }", "@With", "no field of that name"],
  ["@With export abstract class A { x = 1 }", "@With", "abstract"],
  ["export class A { @With static x = 1 }", "@With", "no part of an object's state"],
  ["@Builder({ toBuilder: true }) export class A { constructor(x: number) {} }", "@Builder", "no field of that name"],
  ["export class A { @Masked static x = 1 }", "@Masked", "instance field"],
  ["@Data export class A { hashCode() { return 1; } }", "@Data", "Write 'equals' too"],
  ["@ToString export class A extends WeakMap {}", "@ToString", "cannot see"],
])("%s is reported at the annotation", (source, text, reason) => {
  expect(build(IMPORTS + source).diagnostics).toEqual([
    expect.objectContaining({ text, message: expect.stringContaining(reason) }),
  ]);
});

test("on random graphs, equals is an equivalence, and equal objects have one hash code", () => {
  const { Node } = load(`@EqualsAndHashCode @ToString export class Node { a: unknown; b: unknown; }`);
  const LEAVES = [0, -0, NaN, 1, "1", undefined, null, 1n];
  const KINDS = {
    node: [() => new Node(), (node, [a, b]) => Object.assign(node, { a, b })],
    array: [() => [], (array, items) => array.push(...items)],
    holes: [
      () => [],
      (array, items) => (
        (array.length = items.length),
        items.forEach((item, at) => item !== undefined && (array[at] = item))
      ),
    ],
    set: [() => new Set(), (set, items) => items.forEach((item) => set.add(item))],
    map: [() => new Map(), (map, [key, value]) => map.set(key, value)],
    object: [() => ({}), (object, items) => Object.assign(object, items)],
    bytes: [() => new Uint8Array([1]), () => {}],
    buffer: [() => Buffer.from([1]), () => {}],
    date: [() => new Date(1), () => {}],
  };
  const graph = fc.array(
    fc.tuple(
      fc.constantFrom(...Object.keys(KINDS), "node", "node"),
      fc.array(fc.integer({ min: -LEAVES.length, max: 7 }), { maxLength: 3 }),
    ),
    { minLength: 1, maxLength: 8 },
  );
  const make = (plan) => {
    const objects = plan.map(([kind]) => KINDS[kind][0]());
    plan.forEach(([kind, links], at) =>
      KINDS[kind][1](
        objects[at],
        links.map((link) => (link < 0 ? LEAVES[-link - 1] : objects[link % plan.length])),
      ),
    );
    return objects.map((a) => Object.assign(new Node(), { a }));
  };
  const property = fc.property(graph, (plan) => {
    const [left, right] = [make(plan), make(plan)];
    const all = [...left, ...right];
    const rows = all.map((a) => all.map((b) => a.equals(b)).join());
    left.forEach((node, at) => expect([areEqual(node, right[at]), String(node)]).toEqual([true, String(right[at])]));
    // Two objects are equal exactly if they are equal to the same others.
    for (const [i, a] of all.entries())
      for (const [j, b] of all.entries())
        if (
          a.equals(b) !== (rows[i] === rows[j]) ||
          (a.equals(b) && (a.hashCode() !== b.hashCode() || hashOf(a) !== hashOf(b)))
        )
          return false;
    return true;
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
