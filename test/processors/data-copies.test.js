const { build, run } = require("../support/compile.js");

const HEAD = `import { Builder, Data, With } from "ts-apt/data";`;
const BOTH = "@With @Builder({ toBuilder: true }) export class";

test("a copy computes derived fields anew, and binds to itself", () => {
  const { Box } = run(`${HEAD}
    class Base { readonly tell = () => this; }
    ${BOTH} Box extends Base {
      readonly area: number; readonly label: string; readonly me: () => unknown; note = "";
      constructor(readonly width: number, readonly name: string) {
        super();
        const twice = width * 2;
        this.area = twice; this.label = name + this.area; this.me = this.self.bind(this);
      }
      self() { return this; }
    }`);
  const box = new Box(1, "a").withNote("kept");
  for (const copy of [box.withWidth(2), box.toBuilder().width(2).build()])
    expect([copy.area, copy.label, copy.note, copy.me() === copy, copy.tell() === copy]).toEqual([
      4,
      "a4",
      "kept",
      true,
      true,
    ]);
});

test("a copy of a frozen object is frozen", () => {
  const { Point } = run(
    `${HEAD} ${BOTH} Point { readonly tag: string = ""; constructor(readonly x: number) { Object.freeze(this); } }`,
  );
  const copies = [new Point(1).withTag("a").withX(2), new Point(2).toBuilder().tag("a").build()];
  expect(copies.map((copy) => [copy instanceof Point, Object.isFrozen(copy), copy.x, copy.tag])).toEqual(
    Array(2).fill([true, true, 2, "a"]),
  );
});

test.each([
  ["x = 1; readonly twice = this.x * 2;", /'twice' cannot follow 'x'/],
  ["twice: number; constructor(readonly x: number) { this.twice = x * 2; }", /'twice' is computed anew/],
  ["#seen = 0; readonly tag = ''; constructor() { Object.freeze(this); }", /'tag' cannot be set/],
])("what cannot be right is a warning: %s", (members, message) => {
  const { diagnostics } = build(`${HEAD} @With export class A { ${members} }`);
  expect(diagnostics).toEqual([
    expect.objectContaining({ severity: "warning", message: expect.stringMatching(message) }),
  ]);
});

test("a DTO and its partial subclass", () => {
  const { Change } = run(`${HEAD}
    function partial<T>(_: new (...args: any[]) => T): new (...args: any[]) => Partial<T> { return class {} as never; }
    @Data ${BOTH} Pet { name!: string; }
    @Data ${BOTH} Change extends partial(Pet) { id = 7; }
    export const empty = Change.builder().build();`);
  const change = Change.builder().name("Rex").build();
  expect([String(change.withId(8)), change.equals(change.toBuilder().build())]).toEqual([
    "Change(name=Rex, id=8)",
    true,
  ]);
});
