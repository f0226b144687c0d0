const { process } = require("../../support/processor.js");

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

test("a wrapped method compiles and runs as it did, under its own name", async () => {
  const main = `type Action = { kind: "a"; value: number } | { kind: "b"; value: string };
    export class A {
      count = 0;
      @Mark visit(depth: number) { this.count++; if (depth) this.leave(depth - 1); }
      @Mark leave(depth: number) { this.visit(depth); }
      @Mark async page(size: number) { var size: number = size || 20; return size; }
      @Mark *pages(size: number) { var size: number; yield size; }
      @Mark narrow({ kind, value }: Action): number { return kind === "a" ? value : value.length; }
      @Mark async fail(): Promise<void> { await 0; throw new Error(); }
    }`;
  const statements = `for (const method of marked)
    editor.wrapMethod(method, (proceed) => \`return \${method.modifiers.includes("generator") ? "yield* " : ""}\${proceed}();\`);`;
  const a = new (process(main, statements).run("main.ts").A)();
  a.visit(2);
  expect([a.count, await a.page(5), [...a.pages(6)], a.narrow({ kind: "b", value: "xy" })]).toEqual([3, 5, [6], 2]);
  expect((await a.fail().catch(({ stack }) => stack)).split("\n")[1]).toMatch(/at (\w+\.)?fail /);
});
