// Modules: what they import, how they are named, and how one reaches a declaration of another.
import path from "node:path";
import type ts from "typescript";
import { memo, type Compiler } from "./nodes.js";
import { importsOf, internalOptions, parentOf } from "../compiler/classic/internals.js";
import { findPackage, type Package } from "./packages.js";
import type { Reader } from "./reader.js";

/** A name that an import declares. */
export interface ImportBinding {
  readonly node: ts.ImportClause | ts.NamespaceImport | ts.ImportSpecifier | ts.ImportEqualsDeclaration;
  readonly statement: ts.ImportDeclaration | ts.ImportEqualsDeclaration;
  readonly name: string;
  readonly specifier: string | undefined;
  /** The export that it takes; undefined if it takes the whole module. */
  readonly imported: string | undefined;
  readonly isTypeOnly: boolean;
}

/** The way to a declaration through a module's exports. */
export interface ExportPath {
  /** A file of the project, or the specifier of a package. */
  readonly module: ts.SourceFile | string;
  readonly path: readonly string[];
}

export function importBindingsOf(ts: Compiler, file: ts.SourceFile): ImportBinding[] {
  const bindings: ImportBinding[] = [];
  for (const statement of file.statements) {
    if (!ts.isImportDeclaration(statement) && !ts.isImportEqualsDeclaration(statement)) continue;
    const reference = ts.isImportDeclaration(statement) ? statement.moduleSpecifier : statement.moduleReference;
    const literal = ts.isExternalModuleReference(reference) ? reference.expression : reference;
    const specifier = ts.isStringLiteral(literal) ? literal.text : undefined;
    const add = (node: ImportBinding["node"], imported?: string) =>
      bindings.push({
        node,
        statement,
        name: node.name!.text,
        specifier,
        imported,
        isTypeOnly: ts.isTypeOnlyImportDeclaration(node),
      });
    if (ts.isImportEqualsDeclaration(statement)) {
      add(statement);
      continue;
    }
    const { importClause } = statement;
    if (importClause?.name) add(importClause, "default");
    const named = importClause?.namedBindings;
    if (named && ts.isNamespaceImport(named)) add(named);
    else for (const element of named?.elements ?? []) add(element, (element.propertyName ?? element.name).text);
  }
  return bindings;
}

const EXTENSION = /(\.d)?\.([cm]?)[jt]sx?$/;

export const withoutExtension = (fileName: string): string => fileName.replace(EXTENSION, "");

export const relativePath = (from: string, to: string): string => path.relative(from, to).split(path.sep).join("/");

export class Modules {
  private readonly packages = new Map<string, Package | undefined>();
  private readonly exportNames = new Map<ts.Symbol, Map<ts.Symbol, string>>();
  private packageEntries: Map<string, ts.Symbol> | undefined;
  private extensionStyle: "js" | "ts" | "none" | undefined;

  constructor(private readonly reader: Reader) {}

  /** The package's name and the file's path in it: the same on every machine. */
  idOf(file: ts.SourceFile): string {
    const { program } = this.reader;
    const fileName = path.resolve(program.getCurrentDirectory(), file.fileName);
    const owner = findPackage(path.dirname(fileName), this.packages);
    const { configFilePath } = internalOptions(program.getCompilerOptions());
    const root = owner?.directory ?? (configFilePath ? path.dirname(configFilePath) : program.getCurrentDirectory());
    return `${owner?.name ? `${owner.name}/` : ""}${withoutExtension(relativePath(root, fileName))}`;
  }

  /** The name under which `module` exports `symbol`. */
  exportNameOf(symbol: ts.Symbol, module: ts.Symbol): string | undefined {
    const { names } = this.reader;
    return memo(this.exportNames, module, () => {
      const byTarget = new Map<ts.Symbol, string>();
      for (const exported of names.exportsOf(module)) {
        const target = names.target(exported);
        if (target && (!byTarget.has(target) || exported.name === target.name)) byTarget.set(target, exported.name);
      }
      return byTarget;
    }).get(symbol);
  }

  /** A symbol, then each namespace, enum or class around it, with the names that lead back to the symbol. */
  *outwards(symbol: ts.Symbol): Generator<[owner: ts.Symbol, rest: string[]]> {
    const rest: string[] = [];
    for (let owner: ts.Symbol | undefined = symbol; owner && !owner.name.startsWith('"'); owner = parentOf(owner)) {
      yield [owner, [...rest]];
      rest.unshift(owner.name);
    }
  }

  /** The names that lead to a global declaration. */
  globalPathOf(symbol: ts.Symbol): string[] | undefined {
    const { ts, checker } = this.reader;
    for (const [owner, rest] of this.outwards(symbol)) {
      if (checker.resolveName(owner.name, undefined, ts.SymbolFlags.All, false) === owner) return [owner.name, ...rest];
    }
    return undefined;
  }

  /** Undefined if no module that the project can import exports it. */
  exportPathOf(symbol: ts.Symbol): ExportPath | undefined {
    const { program, names } = this.reader;
    const file = symbol.declarations?.[0]?.getSourceFile();
    if (!file) return undefined;
    const entries = file.isDeclarationFile || program.isSourceFileFromExternalLibrary(file) ? [...this.entries()] : [];
    const own = !program.isSourceFileFromExternalLibrary(file) && names.module(file);
    const modules: [ExportPath["module"], ts.Symbol][] = own ? [...entries, [file, own]] : entries;
    for (const [owner, rest] of this.outwards(symbol)) {
      for (const [module, moduleSymbol] of modules) {
        const name = this.exportNameOf(owner, moduleSymbol);
        if (name !== undefined && name !== "export=") return { module, path: [name, ...rest] };
      }
    }
    return undefined;
  }

  /** How the file `from`, which need not exist yet, imports a module. */
  specifier(from: string, module: ExportPath["module"] | { fileName: string }): string {
    if (typeof module === "string") return module;
    const target = this.reader.sourceNameOf(module.fileName);
    const [, isDeclaration, format = ""] = EXTENSION.exec(target) ?? [];
    const relative = withoutExtension(relativePath(path.dirname(from), target));
    const style = (this.extensionStyle ??= this.findExtensionStyle());
    const extension =
      style === "ts" && !isDeclaration ? path.extname(target) : style !== "none" || format ? `.${format}js` : "";
    return (relative.startsWith("../") ? relative : `./${relative}`) + extension;
  }

  /** Follows the project's own imports, and what Node needs where they show nothing. */
  private findExtensionStyle(): "js" | "ts" | "none" {
    const { ts, options } = this.reader;
    const written = this.reader
      .ownFiles()
      .flatMap((file) => importsOf(file).map(({ text }) => text))
      .filter((text) => text.startsWith("."));
    if (written.some((text) => /\.tsx?$/.test(text))) return "ts";
    const module = options.module ?? ts.ModuleKind.None;
    const isNode = module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
    if (isNode || written.some((text) => text.endsWith(".js"))) return "js";
    return written.some((text) => !/\.([cm][jt]s|json|css)$/.test(text)) || module === ts.ModuleKind.CommonJS
      ? "none"
      : "js";
  }

  /** The packages that are imported anywhere, the project's own imports first. */
  entries(): Map<string, ts.Symbol> {
    if (this.packageEntries) return this.packageEntries;
    const { program, names } = this.reader;
    const entries = new Map<string, ts.Symbol>();
    for (const file of [...this.reader.ownFiles(), ...program.getSourceFiles()]) {
      for (const specifier of importsOf(file)) {
        const module = !/^[.#/]/.test(specifier.text) && !entries.has(specifier.text) && names.module(specifier);
        if (module) entries.set(specifier.text, module);
      }
    }
    return (this.packageEntries = entries);
  }
}
