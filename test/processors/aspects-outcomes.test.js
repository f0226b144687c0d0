const fc = require("fast-check");
const { build, run } = require("../support/compile.js");

const IMPORTS = `import { annotation } from "ts-apt";
import { After, AfterReturning, AfterThrowing, Around, Aspect, Before, type JoinPoint } from "ts-apt/aspects";
export const Log = annotation(class { value = "" });
export const calls: unknown[] = [];\n`;
const TRANSACTIONS = `@Aspect export class Transactions {
  @AfterReturning(Log) commit({ annotation }: JoinPoint<typeof Log>) { calls.push("commit"); if (annotation.value) throw new Error("commit"); }
  @AfterThrowing(Log) rollBack() { calls.push("roll back"); }
  @After(Log) close() { calls.push("close"); } }\n`;
const GUARD = `@Aspect export class Guard { @Before(Log) check({ methodName, annotation }: JoinPoint<typeof Log>) { calls.push(methodName + annotation.value); } }\n`;

test("advice waits for whatever promise a method returns, and the caller gets the method's own object", async () => {
  const { store, calls } = run(`${IMPORTS}${TRANSACTIONS}
    class Store { @Log give(result: unknown): any { return result; } @Log("fails") save(): Promise<void> { return Promise.resolve(); } }
    export const store = new Store();`);
  await expect(store.give(Promise.reject(new Error("full")))).rejects.toThrow("full");
  expect([store.give(1), calls.splice(0)]).toEqual([1, ["roll back", "close", "commit", "close"]]);
  await expect(store.save()).rejects.toThrow("commit");
  calls.length = 0;

  const query = { then: (done) => (calls.push("ran"), done("rows")) };
  for (const own of [
    query,
    Object.assign(Promise.resolve("rows"), { cancel() {} }),
    new (class extends Promise {})((done) => done("rows")),
  ]) {
    const given = store.give(own);
    expect([given === own, [...calls]]).toEqual([true, []]);
    expect([await given, calls.splice(0).slice(-2)]).toEqual(["rows", ["commit", "close"]]);
  }
});

test("a parameter may have the name of an aspect", () => {
  const { calls } = run(
    `${IMPORTS}${GUARD}class A { @Log add(Guard: number, weave: number) { calls.push(Guard + weave); } } new A().add(1, 2);`,
  );
  expect(calls).toEqual(["add", 3]);
});

test("proceed takes other arguments", async () => {
  const { service } = run(`${IMPORTS}import { Synchronized } from "ts-apt/concurrent";
    @Aspect export class Twice { @Around(Log) around({ args, proceed }: JoinPoint) { return [proceed([{ n: 5 }]), proceed([{ n: 6 }, 3, 4]), proceed(), args.length]; } }
    class Service {
      @Log sum({ n }: { n: number }, step = n * 2, ...rest: number[]): unknown { return [n, step, rest, arguments.length].join(); }
      @Log @Synchronized async later({ n }: { n: number }): Promise<unknown> { return n; }
    }
    export const service = new Service();`);
  expect(service.sum({ n: 1 }, 7)).toEqual(["5,10,,1", "6,3,4,3", "1,7,,2", 2]);
  expect(await Promise.all(await service.later({ n: 1 }))).toEqual([5, 6, 1, 1]);
});

test("an annotation on a class, or on an interface's or abstract method, advises the methods", () => {
  const { calls } = run({
    "main.ts": `${IMPORTS}${GUARD}
        @Log(":class") class Vault { open() { this.hidden(); } @Log(":own") shut() {} private hidden() {} static make() {} }
        export interface Opens { /** @Log(":interface") */ open(): void }
        interface Door extends Opens {}
        abstract class Gate implements Door { abstract open(): void; @Log(":abstract") abstract lock(): void }
        const Side = class extends Gate { open() {} lock() {} other() {} };
        Vault.make(); new Vault().open(); new Vault().shut(); new Side().open(); new Side().lock(); new Side().other();`,
  });
  expect(calls).toEqual(["open:class", "shut:own", "open:interface", "lock:abstract"]);
});

test.each([
  [`${GUARD}@Log class A { private a() {} }`, "@Log", "no public instance method"],
  [`${GUARD}class A { @Log a = 1 }`, "@Log", "only a class's method"],
  [`${GUARD}class A { a(@Log b: 1) {} }`, "@Log", "only a class's method"],
  [`${GUARD}interface A { /** @Log */ a(): void }`, "@Log", "no class implements it"],
  [
    `${GUARD}interface I { /** @Log */ a(): void } class A implements I { a = () => {} }`,
    "A",
    "no method 'a' of its own",
  ],
  [
    `${GUARD}interface I { /** @Log */ a(): void } class B { a() {} } class A extends B implements I {}`,
    "A",
    "no method 'a' of its own",
  ],
  ["@Aspect class A { @Before(Log) log() {} @Log a() {} }", "@Log", "an aspect's own methods"],
  [
    "@Aspect class A { @Around(Log) a(j: JoinPoint) { j.proceed(); } } class B { @Log b() { return 1; } }",
    "@Log",
    "Return the result",
  ],
  [
    "@Aspect class A { @Around(Log) a() { return ''; } } class B { @Log async b() { return 1; } }",
    "@Log",
    "expect 'number'",
  ],
  [
    "@Aspect class A { @After(Log) async a() {} } class B { @Log b(): Promise<void> | undefined { return; } }",
    "@Log",
    "cannot wait",
  ],
])("misuse %# is an error", (source, text, reason) => {
  expect(build(IMPORTS + source).errors).toEqual([
    expect.objectContaining({ text, message: expect.stringContaining(reason) }),
  ]);
});

test.each([
  ["class Journal extends Store {} export { Journal };", ["store.ts -> guard.ts -> store.ts"]],
  ["export const store = new Store();", ["store.ts -> guard.ts -> store.ts"]],
  ["export const later = () => new Store();", []],
  ["export let store: Store;", []],
])("an aspect beside %s", (use, cycles) => {
  const { errors } = build({
    "log.ts": IMPORTS,
    "store.ts": `import { Log } from "./log.js"; export class Store { @Log save() {} }`,
    "guard.ts": `import { Aspect, Before } from "ts-apt/aspects"; import { Log } from "./log.js"; import { Store } from "./store.js";
      ${use} @Aspect export class Guard { @Before(Log) check() {} }`,
  });
  expect(errors.map(({ message }) => message)).toEqual(cycles.map((cycle) => expect.stringContaining(cycle)));
});

test("a cycle is judged again when a body on its way starts to use an import", () => {
  const middle = (body) =>
    `import { Store } from "./store.js"; export function help(): void { let store: Store; ${body} }`;
  const before = build({
    "log.ts": IMPORTS,
    "store.ts": `import { Log } from "./log.js"; export class Store { @Log save() {} }`,
    "middle.ts": middle(""),
    "guard.ts": `import { Aspect, Before } from "ts-apt/aspects"; import { Log } from "./log.js"; import { help } from "./middle.js";
      help(); @Aspect export class Guard { @Before(Log) check() {} }`,
  });
  expect(before.errors).toEqual([]);
  expect(before.edit({ "middle.ts": middle("new Store();") }).errors).toMatchObject([
    { message: expect.stringContaining("store.ts -> guard.ts -> middle.ts -> store.ts") },
  ]);
});

test("with advice that only proceeds, a method gives the same results, errors and order of effects", async () => {
  const methods = `plain(act: () => unknown, n = act.length): unknown { return act(); }
    promised(act: () => any): Promise<unknown> { return act(); }
    async awaited(act: () => unknown): Promise<unknown> { return await act(); }`;
  const { Advised, Plain } =
    run(`${IMPORTS}@Aspect export class Proceeds { @Around(Log) a(j: JoinPoint) { return j.proceed(); } @Before(Log) b() {} }
    @Log export class Advised { ${methods} } export class Plain { ${methods} }`);
  const RESULTS = {
    value: (value) => value,
    thrown: (value) => {
      throw value;
    },
    fulfilled: (value) => Promise.resolve(value),
    rejected: (value) => Promise.reject(value),
    lazy: (value, log) => ({ then: (done) => (log.push("ran"), done(value)) }),
  };
  const call = fc
    .tuple(
      fc.constantFrom("plain", "promised", "awaited"),
      fc.constantFrom(...Object.keys(RESULTS)),
      fc.jsonValue({ maxDepth: 1 }),
    )
    .filter(([method, result]) => method !== "promised" || result !== "value");
  const observe = async (object, calls) => {
    const log = [];
    for (const [method, result, value] of calls) {
      let own;
      try {
        const given = object[method](() => (log.push("body"), (own = RESULTS[result](value, log))));
        log.push("returned", given === own);
        log.push((await given) === value);
      } catch (error) {
        log.push("threw", error === value);
      }
    }
    return log;
  };
  await fc.assert(
    fc.asyncProperty(fc.array(call), async (calls) =>
      expect(await observe(new Advised(), calls)).toEqual(await observe(new Plain(), calls)),
    ),
    { seed: 1 },
  );
});
