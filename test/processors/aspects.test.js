const { asPackage, build, run } = require("../support/compile.js");

const IMPORTS = `import { annotation } from "ts-apt";
import { AfterReturning, AfterThrowing, Around, Aspect, Before, type JoinPoint } from "ts-apt/aspects";
export const Log = annotation(class { value = "default" });
export const calls: unknown[] = [];\n`;

test("advice runs in the stated order, for sync and async methods", async () => {
  const { Service, calls } = run(`${IMPORTS}
    export class Service {
      @Log("it's \\"quoted\\"") add(a: number, b: number) { calls.push("body"); return a + b; }
      @Log async fail(): Promise<void> { await null; calls.push("body"); throw new Error("no"); }
    }
    @Aspect({ order: 2 }) class Inner {
      @AfterReturning(Log) one(_: JoinPoint, result: unknown) { calls.push("returned " + result); }
      @AfterReturning(Log) two() { calls.push("returned again"); }
      @AfterThrowing(Log) threw(_: JoinPoint, error: Error) { calls.push("threw " + error.message); }
      @Before(Log) before({ target, methodName, args, annotation }: JoinPoint<typeof Log>) { calls.push([target instanceof Service, methodName, args, annotation.value]); }
    }
    @Aspect({ order: 1 }) class Outer {
      @Around(Log) around(joinPoint: JoinPoint) { calls.push("around"); const result = joinPoint.proceed(); return typeof result === "number" ? result * 10 : result; }
    }`);
  expect([new Service().add(1, 2), calls.splice(0)]).toEqual([
    30,
    ["around", [true, "add", [1, 2], `it's "quoted"`], "body", "returned 3", "returned again"],
  ]);
  await expect(new Service().fail()).rejects.toThrow("no");
  expect(calls).toEqual(["around", [true, "fail", [], "default"], "body", "threw no"]);
});

test("async advice is awaited, may retry, and runs around a lock", async () => {
  const { Service, calls } = run(`${IMPORTS}import { notify, Synchronized } from "ts-apt/concurrent";
    @Aspect export class Retry {
      @Before(Log) async check() { await null; calls.push("checked"); }
      @Around(Log) async retry(joinPoint: JoinPoint) { try { return await joinPoint.proceed(); } catch { return joinPoint.proceed(); } }
    }
    export class Service { tries = 0; @Synchronized @Log async flaky(n: number) { notify(this); n++; if (!this.tries++) throw new Error(); return n; } }`);
  expect([await new Service().flaky(1), calls]).toEqual([2, ["checked", "checked"]]);
});

test("a library's aspect applies in the project that uses it", () => {
  const library = build({
    "index.ts": `${IMPORTS}@Aspect export class Logging { @Before(Log) log(joinPoint: JoinPoint) { calls.push(joinPoint.methodName); } }`,
  });
  const main = `import { calls, Log } from "logging"; class A { @Log static run() {} } A.run(); export const seen = calls;`;
  expect(run({ ...asPackage("logging", library), "main.ts": main }).seen).toEqual(["run"]);
});

test.each([
  ["class A { @Before(Log) log() {} }", "@Before", "has '@Aspect'"],
  ["@Aspect class A { @Before(Log) static log() {} }", "@Before", "public instance method"],
  ["@Aspect class A { @Around(Log) log(a: JoinPoint, b: unknown) {} }", "@Around", "takes '(joinPoint: JoinPoint)'"],
  ["@Aspect class A { @Before(Log) log(a: string) {} }", "@Before", "takes"],
  ["@Aspect class A { constructor(x: number) {} }", "@Aspect", "'new A()'"],
  ["@Aspect class A { @Before(Date) log() {} }", "Date", "must be of type"],
  ["@Aspect class A { @Before(Log) async log() {} } class B { @Log run() {} }", "@Log", "cannot wait"],
  ["@Aspect class A { @Before(Log) log() {} } class B { @Log *run() {} }", "@Log", "generator"],
  ["@Aspect class A { @Before(Log) log() {} } @Log function run() {}", "@Log", "only a class's method"],
])("%s is an error at the annotation", (source, text, reason) => {
  expect(build(IMPORTS + source).errors).toEqual([
    expect.objectContaining({ text, message: expect.stringContaining(reason) }),
  ]);
});
