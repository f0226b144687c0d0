import path from "node:path";
import type { Project, SourceFile } from "ts-morph";
import type * as ts from "../../compiler/types.js";
import type { AnyAnnotationType } from "../../../runtime/annotation-types.js";
import { isAnnotationType } from "../../../runtime/definition.js";
import { relativePath, withoutExtension } from "../../model/paths.js";
import { isIdentifier } from "../../model/spelling.js";
import type { Element, Elements } from "../api/elements.js";
import type { Filer } from "../api/filer.js";
import type { TypeMirror } from "../api/types.js";
import type { ElementTable } from "../elements/element.js";
import type { Outputs } from "./outputs.js";
import { UnreachableError, type References } from "./references.js";
import type { Reports } from "../rounds/reports.js";
import { SourceType } from "../elements/type-mirror.js";

export interface FilerServices {
  readonly table: ElementTable;
  readonly elements: Elements;
  readonly references: References;
  readonly outputs: Outputs;
  readonly reports: Reports;
}

/** The elements that a file follows from. Undefined if they are wrong, which has been reported. */
type OriginsOf = (name: string, given: readonly Element[]) => readonly Element[] | undefined;

/** `this.filer` of one processor. */
export class ProcessorFiler implements Filer {
  readonly #services: FilerServices;
  readonly #processor: string;
  readonly #originsOf: OriginsOf;
  #project: Project | undefined;

  constructor(services: FilerServices, processor: string, originsOf: OriginsOf) {
    [this.#services, this.#processor, this.#originsOf] = [services, processor, originsOf];
  }

  createSourceFile(written: string, content: string | ((file: SourceFile) => void), ...given: Element[]): void {
    const { references, outputs, reports, table } = this.#services;
    const name = plainName(written);
    if (typeof content !== "string" && typeof content !== "function")
      throw new TypeError(`The content of '${name}' must be a string or a function.`);
    const text = typeof content === "string" ? content : this.#fill(name, content);
    const origins = this.#originsOf(name, given);
    if (!origins) return;
    try {
      const { texts, imports } = references.resolve([text], {
        fileName: outputs.directory.pathOf(name),
        origin: origins.length === 1 ? table.fileOf(origins[0]!) : undefined,
      });
      // A shebang and triple-slash directives count only before the first statement.
      const [, head, body] = /^((?:#!.*\n)?(?:\/\/\/.*\n)*)([^]*)$/.exec(texts[0]!)!;
      outputs.addSource(
        name,
        imports.length ? `${head}${imports.join("\n")}\n\n${body!.replace(/^\n+/, "")}` : texts[0]!,
        this.#processor,
        origins,
      );
    } catch (error) {
      if (!(error instanceof UnreachableError)) throw error;
      reports.add("fileRefused", `${this.#processor} cannot create '${name}': ${error.message}`, {
        element: origins.at(-1),
      });
    }
  }

  createResource(name: string, content: string | Uint8Array, ...given: Element[]): void {
    const { references, outputs } = this.#services;
    if (typeof content !== "string" && !ArrayBuffer.isView(content))
      throw new TypeError(`The content of '${name}' must be a string or bytes.`);
    const plain = typeof content === "string" ? references.withPlainNames(content) : content;
    const origins = this.#originsOf(plainName(name), given);
    if (origins) outputs.addResource(plainName(name), plain, this.#processor, origins.at(-1));
  }

  nameBeside(element: Element, suffix: string): string {
    const { table, outputs } = this.#services;
    const fileName = table.fileOf(element);
    const roots = [path.dirname(outputs.directory.root), table.view.reader.program.options.rootDir];
    const names = roots.flatMap((root) => (root === undefined ? [] : relativePath(root, fileName)));
    const name = names.find((one) => !one.startsWith("../")) ?? names[0]!.replaceAll("../", "_/");
    return `${withoutExtension(name)}.${suffix}.${/\.([cm])[jt]s$/.exec(name)?.[1] ?? ""}ts`;
  }

  typeReference(type: TypeMirror | Element, fallback?: string): string {
    const { table, references } = this.#services;
    if (fallback !== undefined) return references.to({ choice: [this.typeReference(type), fallback] });
    if (table.has(type)) return references.to({ declaration: table.nodeOf(type), isType: true });
    const nameOf = (symbol: ts.Symbol) => references.to({ declaration: symbol.declarations![0]!, isType: true });
    const text = SourceType.print(type, nameOf);
    if (text === undefined)
      throw new TypeError(`The type '${type.toString()}' does not resolve. Test 'isResolved', and defer its element.`);
    return text;
  }

  valueReference(target: Element | AnyAnnotationType): string {
    const { table, references, elements } = this.#services;
    const element = isAnnotationType(target) ? elements.getAnnotationElement(target) : target;
    if (element) return references.to({ declaration: table.nodeOf(element), isType: false });
    return this.importReference("ts-apt", target.name);
  }

  importReference(module: string, name: string, { typeOnly = false } = {}): string {
    const { references, outputs } = this.#services;
    if (!isIdentifier(name)) throw new TypeError(`'${name}' is not the name of an export.`);
    const from = module.startsWith("./") ? { fileName: outputs.directory.pathOf(plainName(module)) } : module;
    return references.to({ module: from, name, isType: typeOnly });
  }

  typeParameters(element: Element): string[] {
    const { table } = this.#services;
    return element.typeParameters.map((parameter) => {
      const declared = table.nodeOf(parameter) as ts.TypeParameterDeclaration;
      const part = (word: string, node: ts.TypeNode | undefined) =>
        node ? ` ${word} ${this.typeReference(table.typeAt(node))}` : "";
      return parameter.name + part("extends", declared.constraint) + part("=", table.view.ts.defaultOf(declared));
    });
  }

  literal(value: unknown): string {
    if (typeof value === "string")
      return JSON.stringify(value).replace(
        /[\u2028\u2029]|<(?=\/|!)|(?<=\*)\//g,
        (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
      );
    if (typeof value === "bigint") return `${value}n`;
    if (Array.isArray(value)) return `[${value.map((item) => this.literal(item)).join(", ")}]`;
    if (this.#services.table.has(value) || isAnnotationType(value)) return this.valueReference(value);
    if (typeof value === "function" || typeof value === "symbol")
      throw new TypeError(`A ${typeof value} has no literal.`);
    if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : String(value);
    const key = (name: string) =>
      name === "__proto__" ? `["${name}"]` : isIdentifier(name) ? name : this.literal(name);
    const entries = Object.entries(value).map(([name, item]) => `${key(name)}: ${this.literal(item)}`);
    return entries.length ? `{ ${entries.join(", ")} }` : "{}";
  }

  #fill(name: string, fill: (file: SourceFile) => unknown): string {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- it takes long to load, and few processors ask
    const morph = require("ts-morph") as typeof import("ts-morph");
    this.#project ??= new morph.Project({
      useInMemoryFileSystem: true,
      skipLoadingLibFiles: true,
      manipulationSettings: {
        indentationText: morph.IndentationText.TwoSpaces,
        newLineKind: morph.NewLineKind.LineFeed,
      },
    });
    const file = this.#project.createSourceFile(`generated${/\.tsx$/.test(name) ? ".tsx" : ".ts"}`, "", {
      overwrite: true,
    });
    if (isPromise(fill(file)))
      throw new TypeError(`The function that fills '${name}' returned a promise, and must be synchronous.`);
    const text = file.getFullText();
    this.#project.removeSourceFile(file);
    return text;
  }
}

function plainName(name: string): string {
  if (typeof name !== "string") throw new TypeError(`A file's name must be a string, but is ${typeof name}.`);
  return name.replace(/^(\.\/)+/, "");
}

/** Also sees to it that the promise cannot end the process by being rejected. */
export function isPromise(value: unknown): boolean {
  if (typeof (value as PromiseLike<unknown> | undefined)?.then !== "function") return false;
  Promise.resolve(value).catch(() => {});
  return true;
}
