const { TraceMap, originalPositionFor } = require("@jridgewell/trace-mapping");
const ts = require("typescript");
const { build, run } = require("../../support/compile.js");

const MARKS = `
import { annotation, Retention, RetentionPolicy } from "ts-apt";
export const Gone = annotation(@Retention(RetentionPolicy.SOURCE) class { value = "" });
export const Kept = annotation(class { value = "" });
export const Seen = annotation(@Retention(RetentionPolicy.RUNTIME) class { value = "" });
export const LABEL = "label";
export const helper = () => 1;
export class Service {}
`;

function emit(source, compilerOptions = {}) {
  const result = build({ "marks.ts": MARKS, "main.ts": source }, { compilerOptions });
  expect(result.errors).toEqual([]);
  return { ...result, js: result.emitted["main.js"], dts: result.emitted["main.d.ts"] };
}

const ESM = { module: "esnext", moduleResolution: "bundler" };
const MODES = [
  ["CommonJS", {}],
  ["experimental decorators", { experimentalDecorators: true, emitDecoratorMetadata: true }],
  ["ES modules", ESM],
  ["verbatimModuleSyntax", { ...ESM, verbatimModuleSyntax: true }],
  ["isolatedModules", { ...ESM, isolatedModules: true, experimentalDecorators: true, emitDecoratorMetadata: true }],
  ["ES2015", { target: "es2015" }],
];

describe.each(MODES)("under %s", (_, options) => {
  test("a SOURCE annotation leaves what the same code without it gives", () => {
    const source = (imports, a) => `${imports}
export ${a} class A {
  ${a} field = 1;
  ${a} static shared?: string;
  ${a} constructor(${a} public given: number) {}
  ${a} method(${a} x: number): number { ${a} const y = x; return y; }
  ${a} get size(): number { return 1; }
}
${a} export interface I {}
${a} export enum E { One }
${a} export function f(): void {}
${a} export const v = 1;
${a} export namespace N { export const inner = 1; }
`;
    const annotated = emit(source(`import { Gone, LABEL } from "./marks.js";`, "@Gone(LABEL)"), options);
    const plain = emit(source("", ""), options);
    expect(annotated.js).toBe(plain.js);
    expect(annotated.dts).toBe(plain.dts);
  });

  test("an import keeps the names that code uses", () => {
    const { js } = emit(
      `import { Gone, helper, Kept } from "./marks.js";\n@Gone @Kept export class A { x = helper() }`,
      options,
    );
    expect(js.split("//# ts-apt=")[0]).not.toMatch(/Gone|Kept|decorate/i);
    expect(js).toMatch(/marks\.js/);
  });
});

test("a SOURCE tag goes from its comment, and the prose stays", () => {
  const { js, dts } = emit(`import { Gone } from "./marks.js";
export class A {
  /** @Override */
  toString() { return ""; }
  /**
   * Runs it.
   * @Gone("secret") At once.
   */
  run() {}
}`);
  for (const text of [js, dts]) {
    expect(text).not.toMatch(/Override|Gone|secret|marks/);
    expect(text).toContain("    /**\n     * Runs it.\n     * At once.\n     */\n    run()");
  }
});

test("a CLASS annotation is a comment that removeComments leaves", () => {
  const { js, dts } = emit(`import { Kept } from "./marks.js";\n@Kept("x") export class A {}`, {
    ...ESM,
    removeComments: true,
  });
  expect(js).toMatch(/^export class A \{\n\}\n\/\/# ts-apt=.*"value":"x".*\n$/);
  expect(dts).toMatch(/import type \{\} from "\.\/marks\.js";\n\/\/# ts-apt=.*"value":"x"/);
});

test("a RUNTIME annotation adds nothing enumerable, and runs nothing at load", () => {
  const { js, run } = emit(`import { Seen } from "./marks.js";\n@Seen export class A { @Seen x = 1 }`);
  const { A } = run("main.ts");
  expect(js).not.toMatch(/decorate/i);
  expect([Object.keys(A), Object.keys(A.prototype), Object.keys(new A())]).toEqual([[], [], ["x"]]);
});

test.each([false, true])(
  "ordinary decorators keep their order beside annotations (experimental: %s)",
  (experimentalDecorators) => {
    const source = `import { reflect } from "ts-apt";
    import { Gone, Seen } from "./marks.js";
    export const calls: string[] = [];
    const log = (name: string) => (..._: unknown[]) => void calls.push(name);
    @log("a") @Seen("class") @log("b") class A { @Gone @log("c") @Seen @log("d") run() {} }
    export const seen = reflect(A).getAnnotation(Seen)?.value;`;
    expect(
      run({ "marks.ts": MARKS, "main.ts": source }, { compilerOptions: { experimentalDecorators } }),
    ).toMatchObject({ calls: ["d", "c", "b", "a"], seen: "class" });
  },
);

test("emitDecoratorMetadata describes decorated members, and keeps only their imports", () => {
  const options = { experimentalDecorators: true, emitDecoratorMetadata: true };
  const source = (decorator) => `import { Gone, Service } from "./marks.js";
    export const Inject = (..._: unknown[]) => {};
    export class A { @Gone ${decorator} service!: Service }`;
  expect(emit(source("@Inject"), options).js).toContain(`__metadata("design:type", marks_js_1.Service)`);
  expect(emit(source(""), options).js).not.toMatch(/marks|__metadata/);
});

test("an ordinary decorator in a place that TypeScript refuses stays an error", () => {
  const { errors } = build({
    "marks.ts": MARKS,
    "main.ts": `import { Gone } from "./marks.js";\nconst d = (..._: unknown[]) => {};\n@Gone @d export function f() {}`,
  });
  expect(errors.map(({ code }) => code)).toEqual([1206]);
});

test("a doc-comment annotation brings back the import that its metadata needs", () => {
  for (const statement of [`import { Seen } from`, `import type { Seen } from`]) {
    const source = `import { reflect } from "ts-apt";\n${statement} "./marks.js";\n/** @Seen("x") */ class A {}\nexport const text = String(reflect(A).getAnnotations());`;
    expect(run({ "marks.ts": MARKS, "main.ts": source }).text).toBe(`@Seen("x")`);
  }
});

test("source maps lead to the user's lines and text", () => {
  const source = `import { Gone, Seen } from "./marks.js";\n@Seen\nexport class A {\n  /** @Gone */\n  @Seen\n  run() {\n    throw new Error("here");\n  }\n}\n`;
  const { js, emitted } = emit(source, { sourceMap: true, inlineSources: true });
  const map = new TraceMap(emitted["main.js.map"]);
  const lineOf = (text) => {
    const line = js.split("\n").findIndex((candidate) => candidate.includes(text));
    return originalPositionFor(map, { line: line + 1, column: js.split("\n")[line].indexOf(text) }).line;
  };
  expect([lineOf("run()"), lineOf("throw")]).toEqual([6, 7]);
  expect(map.sourcesContent).toEqual([source]);
});

test("the record stands before the source map's comment", () => {
  const { js, dts } = emit(`import { Kept } from "./marks.js";\n@Kept export class A {}`, {
    sourceMap: true,
    declarationMap: true,
  });
  for (const text of [js, dts]) expect(text).toMatch(/\n\/\/# ts-apt=.*\n\/\/# sourceMappingURL=\S+$/);
});

test.each([false, true])("a .d.ts has the JSDoc tag for each deprecation (removeComments: %s)", (removeComments) => {
  const { dts } = emit(
    `import { Deprecated } from "ts-apt";
    /** A class. */
    @Deprecated({ since: "2", reason: "Ends with */ and @see." })
    export class A {
      @Deprecated field = 1;
      constructor(@Deprecated public given: number) {}
      pick(a: string): void;
      pick(a: number): void;
      @Deprecated pick(a: unknown): void {}
      @Deprecated get size() { return 1; }
      fine(): void {}
    }
    export enum E { /** @Deprecated */ One, Two }
    export interface I { /** @Deprecated */ old: number }
    @Deprecated export const v = 1;
    @Deprecated export function f(): void {}
    @Deprecated export type T = string;`,
    { removeComments },
  );
  const file = ts.createSourceFile("main.d.ts", dts, ts.ScriptTarget.Latest, true);
  const tagged = [];
  const visit = (node) => {
    if (node.name && !ts.isParameter(node) && ts.getJSDocDeprecatedTag(node)) tagged.push(node.name.text);
    ts.forEachChild(node, visit);
  };
  visit(file);
  expect(file.parseDiagnostics).toEqual([]);
  expect(tagged.sort()).toEqual(["A", "One", "T", "f", "field", "given", "old", "pick", "pick", "size", "v"]);
  expect(dts).toContain("@deprecated Since 2. Ends with *\\/ and \\@see.");
  expect(dts.includes("A class.")).toBe(!removeComments);
});

test("lambda implements each kind of functional interface", () => {
  const { results } = run(`import { lambda } from "ts-apt";
    interface Task { run(): string; stop?(): void }
    interface Call { (x: number): number }
    interface Generic<T> { apply: (value: T) => T }
    const KEY = Symbol();
    interface Keyed { [KEY](): number }
    const task = lambda<Task>(() => "ran");
    const inferred: Generic<number> = lambda((value) => value + 1);
    export const results = [task.run(), task.stop, lambda<Call>((x) => x * 2)(2), inferred.apply(1), lambda<Keyed>(() => 7)[KEY](), [...lambda<Iterable<number>>(() => [1].values())]];`);
  expect(results).toEqual(["ran", undefined, 4, 2, 7, [1]]);
});
