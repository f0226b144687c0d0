const { build, run } = require("../support/compile.js");

describe("a wrapped method is as it was", () => {
  const HEAD = `import { annotation } from "ts-apt"; import { Around, Aspect, type JoinPoint } from "ts-apt/aspects";
    const Twice = annotation(); export const log: unknown[] = [];
    @Aspect export class Repeating { @Around(Twice) again(point: JoinPoint): unknown { point.proceed(); return point.proceed(); } }`;

  test("in its type", () => {
    const members = `@Twice isText(value: unknown) { return typeof value === "string"; }
      @Twice fail() { throw new Error(); }
      @Twice label(text: string | undefined = "none") { if (text === "none") text = undefined; return text; }
      @Twice async first<T>(items: T[]) { return items[0]; }
      @Twice count(left: number) { return left > 0 ? 1 : 0; }
      @Twice self() { return this; }
      @Twice static bare(this: void) { return 1; }
      @Twice "quoted name"() { return [1]; }`;
    const [advised, plain] = [members, members.replaceAll("@Twice", "")].map((text) =>
      build(`${HEAD} export class Kinds { ${text} }`, { compilerOptions: { declaration: true } }),
    );
    const declared = ({ emitted }) => /class Kinds \{[^]*?\n\}/.exec(emitted["main.d.ts"])[0];
    expect([advised.diagnostics, declared(advised)]).toEqual([[], declared(plain)]);
  });

  test("each proceed() starts from the call's arguments", () => {
    const { log } = run(`${HEAD}
      class Shell {
        @Twice rest(...words: string[]) { log.push(words.shift()); }
        @Twice fresh(list: number[] = [], { ...others }: { a?: number } = { a: 1 }) { log.push(list.push(others.a!++), list[0]); }
        @Twice old(first: number) { log.push(arguments[0]++, first++); }
      }
      new Shell().rest("a", "b"); new Shell().fresh(); new Shell().old(5);`);
    expect(log).toEqual(["a", "a", 1, 1, 1, 1, 5, 5, 5, 5]);
  });
});

describe("advice from an interface", () => {
  const HEAD = `import { annotation } from "ts-apt"; import { Aspect, Before } from "ts-apt/aspects";
    const Guarded = annotation(); export const log: string[] = [];
    @Aspect export class Guard { @Before(Guarded) check(): void { log.push("checked"); } }
    export interface Vault { /** @Guarded */ open(): void; /** @Guarded */ load(): Promise<void>; close(): void }`;

  test("runs once for a call, also through super, and for each of two calls that overlap", async () => {
    const { log, Loudest } = run(`${HEAD}
      class Plain implements Vault { open() { log.push("opened"); } async load() { log.push("loaded"); } close() {} }
      class Loud extends Plain { override open() { super.open(); } override async load() { await 0; await super.load(); } }
      export class Loudest extends Loud { override open() { super.open(); } override close() { super.open(); } }`);
    const vault = new Loudest();
    vault.open();
    vault.close();
    await Promise.all([vault.load(), vault.load()]);
    expect(log.join(" ")).toBe("checked opened checked opened checked checked loaded loaded");
  });

  test("follows Pick, Omit and a mixin", () => {
    const { log } = run(`${HEAD}
      interface Door extends Omit<Vault, "load" | "close"> {}
      class A implements Pick<Vault, "open"> { open() { log.push("a"); } load() { log.push("free"); } }
      class B implements Door { open() { log.push("b"); } }
      const mixed = <Base extends new (...all: any[]) => object>(base: Base) => class extends base implements Door { open() { log.push("c"); } };
      new A().open(); new A().load(); new B().open(); new (mixed(Object))().open();`);
    expect(log.join(" ")).toBe("checked a free checked b checked c");
  });
});
