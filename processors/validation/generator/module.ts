// The generated module while it is written: its functions, each made once, and the names that they need.
import type { Element, Filer } from "../../../transformer/processing/api/index.js";
import type { Names } from "./constraints.js";
import { isContainer, shapesWithin, type Node, type Shape } from "./model.js";

export type Lines = readonly string[];

export const indented = (lines: Lines): string[] => lines.map((line) => `  ${line}`);

export const block = (head: string, body: Lines): string[] =>
  body.length === 1 && !/^(if|for|const|let) /.test(body[0]!) && !head.startsWith("switch")
    ? [`${head} ${body[0]}`]
    : [`${head} {`, ...indented(body), "}"];

/** `if`, `else if` and `else`. A branch without a condition is the last. */
export function chain(branches: readonly (readonly [condition: string | undefined, body: Lines])[]): string[] {
  return branches.flatMap(([condition, body], index) => {
    if (condition === undefined) return !index ? body : body.length ? block("else", body) : [];
    return body.length
      ? block(`${index ? "else " : ""}if (${condition})`, body)
      : [`${index ? "else " : ""}if (${condition}) {}`];
  });
}

export const not = (test: string): string =>
  /^[\w$.]+(\([\w$., ]*\))?$/.test(test)
    ? `!${test}`
    : /^(typeof )?[\w$.]+ === ("[\w -]*"|\w+)$/.test(test)
      ? test.replace("===", "!==")
      : `!(${test})`;

export class Module implements Names {
  /** The classes that the code names. */
  readonly referenced = new Set<Element>();
  private readonly constants = new Map<string, string>();
  private readonly functions = new Map<string, Map<object, string>>();
  private readonly pending: (() => string)[] = [];
  private readonly taken = new Set<string>();
  private readonly imports = new Map<string, string>();
  private readonly within = new Map<Shape, Set<Shape>>();
  private readonly runs = new Map<Shape, boolean>();

  constructor(readonly filer: Filer) {}

  runtime(name: string, typeOnly = false): string {
    if (!this.imports.has(name))
      this.imports.set(name, this.filer.importReference("ts-apt/validation", name, { typeOnly }));
    return this.imports.get(name)!;
  }

  literal(value: unknown): string {
    return this.filer.literal(value);
  }

  value(element: Element): string {
    this.referenced.add(element);
    return this.filer.valueReference(element);
  }

  pattern(source: string): string {
    return this.constant("pattern", `/* @__PURE__ */ new RegExp(${this.literal(source)}, "u")`);
  }

  constant(hint: string, code: string): string {
    if (!this.constants.has(code)) this.constants.set(code, this.freeName(`${hint}$`));
    return this.constants.get(code)!;
  }

  /** The property of an object. One that every object inherits counts only as its own. */
  read(object: string, key: string): string {
    if (key in Object.prototype) return `(${this.runtime("own")}(${object}, ${this.literal(key)}) as any)`;
    return /^[A-Za-z_$][\w$]*$/.test(key) ? `${object}.${key}` : `${object}[${this.literal(key)}]`;
  }

  write(object: string, key: string, value: string): string {
    return key in Object.prototype
      ? `${this.runtime("put")}(${object}, ${this.literal(key)}, ${value});`
      : `${this.read(object, key)} = ${value};`;
  }

  isRecursive(shape: Shape): boolean {
    if (!isContainer(shape)) return false;
    if (!this.within.has(shape)) this.within.set(shape, shapesWithin(shape));
    return this.within.get(shape)!.has(shape);
  }

  /** Whether its test has to count how deep it is. */
  needsRun(shape: Shape): boolean {
    if (!this.runs.has(shape))
      this.runs.set(
        shape,
        [...shapesWithin(shape)].some((inner) => this.isRecursive(inner)),
      );
    return this.runs.get(shape)!;
  }

  /** The name of a function for a node or a shape. Its body is written later, so that it may call itself. */
  define(
    verb: string,
    subject: Node | Shape,
    parameter: string,
    result: string,
    body: (name: string) => Lines,
  ): string {
    const names = this.functions.get(verb) ?? new Map<object, string>();
    this.functions.set(verb, names);
    if (names.has(subject)) return names.get(subject)!;
    const shape = "shape" in subject ? subject.shape : subject;
    const name = this.freeName(`${verb}$${shape.name ?? "Value"}`);
    names.set(subject, name);
    this.pending.push(() => {
      const lines = body(name);
      const code = lines.join("\n").replace(/"(?:[^"\\]|\\.)*"/g, "");
      const uses = (word: string) => new RegExp(`(?<![\\w$.])${word}(?![\\w$])`).test(code);
      const run = uses("run")
        ? `, run: ${this.runtime("Run", true)}`
        : verb === "is" && !this.needsRun(shape)
          ? ""
          : `, _run?: ${this.runtime("Run", true)}`;
      return [
        `function ${name}(${uses(parameter) ? "" : "_"}${parameter}: any${run}): ${result} {`,
        ...indented(lines),
        "}",
      ].join("\n");
    });
    return name;
  }

  /** The constants and functions that the exports have asked for. */
  finish(): string[] {
    const functions: string[] = [];
    for (const write of this.pending) functions.push(write());
    const constants = [...this.constants].map(([code, name]) => `const ${name} = ${code};`).join("\n");
    return [...(constants ? [constants] : []), ...functions];
  }

  private freeName(wanted: string): string {
    let name = wanted;
    for (let count = 2; this.taken.has(name); count++) name = `${wanted}${count}`;
    this.taken.add(name);
    return name;
  }
}
