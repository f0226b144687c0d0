// A plan as edits to the text with blanks. What comes out is plain TypeScript, or JavaScript if the file was.
import path from "node:path";
import { METADATA_KEY } from "../../runtime/record.js";
import type * as ts from "../compiler/types.js";
import { memo } from "../model/memo.js";
import { printMetadataLiteral } from "../model/record-text.js";
import { isIdentifier } from "../model/spelling.js";
import { insertion, type Edit, type TextEdits } from "../model/text-edits.js";
import { hasModifier, modifiersOf } from "../read/nodes.js";
import { afterComments, afterPrologue, terminatorOf } from "../read/places.js";
import type { Reader } from "../read/reader.js";
import { nameOf } from "../read/sites.js";
import { importRemovalsOf } from "./import-usage.js";
import type { Link } from "./links.js";
import type { Metadata } from "./metadata.js";
import type { Plan } from "./plan.js";

/** Keeps code that has no lines in the source from counting against its coverage. */
const UNCOVERED = "/* istanbul ignore next */ ";
const KEY = JSON.stringify(METADATA_KEY);

export interface ScriptTraits {
  readonly hidesFromCoverage: boolean;
  readonly isCommonJs: boolean;
}

export const scriptEditsOf = (reader: Reader, file: ts.SourceFile, plan: Plan, traits: ScriptTraits): Edit[] =>
  new ScriptText(reader, file, traits.hidesFromCoverage ? UNCOVERED : "", traits.isCommonJs).editsOf(plan);

/** Marks the members that processors added, in the same way. */
export const uncoveredMembersOf = (checked: TextEdits): Edit[] =>
  checked.edits.flatMap((edit) => (edit.added?.isMember ? insertion(checked.startOf(edit) + 1, UNCOVERED) : []));

/** Puts the forms that run in the place of added code that is only checked. */
export const scriptFormsOf = (checked: TextEdits): Edit[] =>
  checked.edits.flatMap((edit) =>
    edit.script === undefined
      ? []
      : {
          start: checked.startOf(edit),
          end: checked.startOf(edit) + edit.text.length,
          text: edit.script,
          added: edit.added && { ...edit.added, origin: { start: checked.startOf(edit), end: checked.startOf(edit) } },
        },
  );

class ScriptText {
  private readonly ts: ts.Compiler;
  private readonly edits: Edit[] = [];
  /** Functions are hoisted, so their metadata is attached before any other statement runs. */
  private readonly hoisted: Edit[] = [];
  private readonly addedImports = new Map<string, string>();
  private readonly taken = new Set<string>();

  constructor(
    private readonly reader: Reader,
    private readonly file: ts.SourceFile,
    private readonly mark: string,
    private readonly isCommonJs: boolean,
  ) {
    this.ts = reader.ts;
  }

  editsOf(plan: Plan): Edit[] {
    const { ts, file } = this;
    for (const [call, key] of plan.lambdas)
      this.addArgument(call, key && typeof key === "object" ? this.link(key) : JSON.stringify(key));
    // Inner declarations first: where two end together, what follows the inner one comes first.
    for (const [node, metadata] of [...plan.metadata].sort(([a], [b]) => a.end - b.end || b.pos - a.pos)) {
      const array = this.array(metadata);
      if (ts.isCallExpression(node)) {
        this.insert(node.getStart(file), "/* @__PURE__ */ ");
        this.addArgument(node, `${node.arguments.length ? "" : "void 0, "}${this.mark}() => ${array}`);
      } else if (ts.isClassLike(node)) this.addToClass(node, array);
      else if (ts.isFunctionDeclaration(node)) this.addToFunction(node, array);
      else if (ts.isSourceFile(node)) this.addToModule(`${plan.moduleExport}() { return ${array}; }`);
      else this.addToObject(node as ts.ModuleDeclaration, array);
    }
    const imports = [...this.addedImports].map(([specifier, name]) =>
      insertion(afterPrologue(ts, file), `\nimport * as ${name} from ${JSON.stringify(specifier)};\n`),
    );
    return [...importRemovalsOf(ts, file, plan.droppedImports), ...imports, ...this.hoisted, ...this.edits];
  }

  private insert(position: number, text: string): void {
    this.edits.push(insertion(position, text));
  }

  private insertAfter(position: number, code: string): void {
    this.insert(afterComments(this.ts, this.file, position), `\n${code}\n`);
  }

  private append(code: string): void {
    const last = this.file.statements.at(-1);
    this.insertAfter(last?.end ?? this.file.end, code);
  }

  private addArgument(call: ts.CallExpression, text: string): void {
    const [first] = call.arguments;
    this.insert(first?.end ?? call.arguments.pos, first ? `, ${text}` : text);
  }

  /** On the prototype of CommonJS exports, `Object.values` passes over it, and `export *` still hands it on. */
  private addToModule(method: string): void {
    const { mark, file } = this;
    this.append(
      this.isCommonJs
        ? `${this.reflectAt(file)}.setPrototypeOf(exports, { ${mark}${method} });`
        : `${mark}export function ${method}`,
    );
  }

  /** A static method is not enumerable, runs nothing at load, reaches `#private` names, and lets the class be dropped. */
  private addToClass(node: ts.ClassLikeDeclaration, array: string): void {
    const { ts, file } = this;
    // A class whose braces are missing has its syntax error, and no place for a member.
    if (file.text[node.members.pos - 1] !== "{" || file.text[node.end - 1] !== "}") return;
    const last = node.members.at(-1);
    this.edits.push(...terminatorOf(ts, last, file));
    this.insertAfter(last?.end ?? node.members.pos, `${this.mark}static ${KEY}() { return ${array}; }`);
    const decorators = modifiersOf(node).filter(ts.isDecorator);
    if (!decorators.length) return;
    // Two decorators stand around the class's own, and carry its metadata over to whatever replaces it.
    const saved = this.freeName("metadata");
    this.append(`var ${saved};`);
    this.insert(
      decorators[0]!.getStart(file),
      `@(${this.mark}(target) => void ${this.define("target", saved, node)}) `,
    );
    this.insert(decorators.at(-1)!.end, ` @(${this.mark}(target) => void (${saved} = target[${KEY}])) `);
  }

  private addToFunction(node: ts.FunctionDeclaration, array: string): void {
    const { ts, file } = this;
    const { parent } = node;
    const name = node.name?.text ?? this.freeName("default");
    // Beside an exported type of the same name, the compiler takes the name for that of an export, which does not exist.
    const isShadowed =
      this.isCommonJs &&
      hasModifier(ts, node, ts.ModifierFlags.Default) &&
      ts.isSourceFile(parent) &&
      parent.statements.some((other) => !ts.isFunctionDeclaration(other) && nameOf(ts, other) === name);
    let code = `${this.define(isShadowed ? "exports.default" : name, `${this.mark}() => ${array}`, parent)};`;
    if (!node.name) {
      this.insert((node.typeParameters ?? node.parameters).pos - 1, ` ${name}`);
      if (this.reader.program.emitsModule(file.fileName))
        code += ` ${this.define(name, `"default"`, parent, `"name"`)};`;
    }
    if (ts.isBlock(parent) || ts.isSourceFile(parent) || ts.isModuleBlock(parent))
      this.hoisted.push(insertion(afterPrologue(ts, parent), `\n${code}\n`));
    else this.insertAfter(node.end, code);
  }

  /** An enum or namespace. */
  private addToObject(node: ts.ModuleDeclaration, array: string): void {
    const { ts } = this;
    const code = `${this.define(node.name.text, `${this.mark}() => ${array}`, node)};`;
    if (!ts.isModuleDeclaration(node.parent)) return this.insertAfter(node.end, code);
    // In `namespace A.B {}`, B is no statement, so its metadata goes into the innermost body.
    let { body } = node;
    while (body && ts.isModuleDeclaration(body)) body = body.body;
    if (body && ts.isModuleBlock(body)) this.insertAfter(body.statements.at(-1)?.end ?? body.statements.pos, code);
  }

  /** `Reflect` rather than `Object`: a decorator may have sealed the class, which then has its metadata already. */
  private define(target: string, value: string, scope: ts.Node, key = KEY): string {
    return `${this.reflectAt(scope)}.defineProperty(${target}, ${key}, { value: ${value} })`;
  }

  private reflectAt(scope: ts.Node): string {
    const { names, checker } = this.reader;
    const isHidden =
      /\bReflect\b/.test(this.file.text) &&
      names.inScope("Reflect", scope) !== checker.resolveName("Reflect", undefined, this.ts.SymbolFlags.Value);
    return isHidden ? "globalThis.Reflect" : "Reflect";
  }

  /** `['{…}', () => Link]` */
  private array({ record, links }: Metadata): string {
    return `[${[printMetadataLiteral(record), ...links.map((link) => `() => ${this.link(link)}`)].join(", ")}]`;
  }

  private link(link: Link): string {
    const along = (root: string, names: readonly string[]) =>
      root +
      names.map((name) => (isIdentifier(name.replace(/^#/, "")) ? `.${name}` : `[${JSON.stringify(name)}]`)).join("");
    switch (link.kind) {
      case "name":
        return along(link.path[0]!, link.path.slice(1));
      case "import": {
        const hint = path.basename(link.specifier).replace(/\..*/, "");
        const name = memo(this.addedImports, link.specifier, () =>
          this.freeName(hint.replace(/\W|^\d/g, "_") || "module"),
        );
        return along(name, link.path);
      }
      case "private": {
        const setter = link.isWritable ? `, (object, value) => object.${link.name} = value` : "";
        return `[(object) => object.${link.name}${setter}]`;
      }
      case "missing":
        return "void 0";
    }
  }

  private freeName(hint: string): string {
    for (let count = 1; ; count++) {
      const name = `${hint}_${count}`;
      if (this.taken.has(name) || this.file.text.includes(name)) continue;
      this.taken.add(name);
      return name;
    }
  }
}
