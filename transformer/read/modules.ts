// Modules: how they are named, and how one reaches a declaration of another.
import fs from "node:fs";
import path from "node:path";
import type * as ts from "../compiler/types.js";
import { isGenerated } from "../model/generated-header.js";
import { memo } from "../model/memo.js";
import { isDeclarationName, relativePath, resolvePath, SCRIPT_EXTENSION, withoutExtension } from "../model/paths.js";
import type { Files } from "./files.js";
import type { Names } from "./names.js";
import {
  findInstalled,
  findPackage,
  OWN_ENTRIES,
  RUNTIME_PACKAGE,
  runtimeImportedBy,
  type Package,
} from "./packages.js";

interface Parts {
  readonly ts: ts.Compiler;
  readonly program: ts.Program;
  readonly checker: ts.TypeChecker;
  readonly files: Files;
  readonly names: Names;
}

/** The way to a declaration through a module's exports. */
export interface ExportPath {
  /** A file of the project, or the specifier of a package. */
  readonly module: ts.SourceFile | string;
  readonly path: readonly string[];
}

type ExtensionStyle = "js" | "ts" | "node" | "none";

/** Finds each specifier, and now and then a string that is none. */
const SPECIFIER = /\b(?:from|import|require)\s*\(?\s*["']([^"'\n]+)["']/g;

export class Modules {
  private readonly importedPaths = new Map<string, string | undefined>();
  private readonly exportNames = new Map<ts.Symbol, Map<ts.Symbol, string>>();
  private readonly globals = new Map<string, ts.Symbol | undefined>();
  private runtimePackage: string | undefined;
  private packageEntries: Map<string, ts.Symbol> | undefined;

  constructor(private readonly parts: Parts) {}

  packageOf(fileName: string): Package | undefined {
    let found = findPackage(
      path.dirname(path.resolve(this.parts.program.directory, fileName)),
      this.parts.files.packages,
    );
    // One without a name only sets the module format of a folder.
    while (found && !found.name && path.dirname(found.directory) !== found.directory)
      found = findPackage(path.dirname(found.directory), this.parts.files.packages);
    return found;
  }

  /** The package's name and the file's path in it: the same on every machine. */
  idOf(file: ts.SourceFile): string {
    const { program } = this.parts;
    const fileName = path.resolve(program.directory, file.fileName);
    const owner = findPackage(path.dirname(fileName), this.parts.files.packages);
    const root = owner?.directory ?? (program.configPath ? path.dirname(program.configPath) : program.directory);
    return `${owner?.name ? `${owner.name}/` : ""}${withoutExtension(relativePath(root, fileName))}`;
  }

  /** The name under which `module` exports `symbol`. */
  exportNameOf(symbol: ts.Symbol, module: ts.Symbol): string | undefined {
    const { names } = this.parts;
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
    for (let owner: ts.Symbol | undefined = symbol; owner && !owner.name.startsWith('"');) {
      yield [owner, [...rest]];
      rest.unshift(owner.name);
      owner = this.parts.checker.getParentOfSymbol(owner);
    }
  }

  /** The names that lead to a global declaration. */
  globalPathOf(symbol: ts.Symbol): string[] | undefined {
    const { ts, checker } = this.parts;
    const globalNamed = (name: string) =>
      memo(this.globals, name, () => checker.resolveName(name, undefined, ts.SymbolFlags.All));
    for (const [owner, rest] of this.outwards(symbol)) {
      if (globalNamed(owner.name) === owner) return [owner.name, ...rest];
    }
    return undefined;
  }

  /** Undefined if no module that the project can import exports it. */
  exportPathOf(symbol: ts.Symbol): ExportPath | undefined {
    const { program, names } = this.parts;
    const file = symbol.declarations?.[0]?.getSourceFile();
    if (!file) return undefined;
    const entries = file.isDeclarationFile || !this.parts.files.isOwn(file.fileName) ? [...this.entries()] : [];
    const own = !program.isExternal(file.fileName) && names.module(file);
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
    const { program } = this.parts;
    const source = program.sourceNameOf(module.fileName);
    const imported =
      this.isReferenced(module.fileName) &&
      memo(this.importedPaths, module.fileName, () => this.importedPathOf(module.fileName));
    const target = imported && withoutExtension(imported) !== withoutExtension(source) ? imported : source;
    const [, isDeclaration, format = ""] = SCRIPT_EXTENSION.exec(target) ?? [];
    const relative = withoutExtension(relativePath(path.dirname(from), target));
    const style = this.extensionStyle;
    const isNeeded = format || style === "js" || style === "ts" || (style === "node" && this.isNodeModule(from));
    const extension = style === "ts" && !isDeclaration ? path.extname(target) : isNeeded ? `.${format}js` : "";
    return (relative.startsWith("../") ? relative : `./${relative}`) + extension;
  }

  /** An entry of the runtime, from the package that `source` imports; else from the one that its project does. */
  runtimeEntry(entry: string, source: string | undefined): string {
    const { program, files } = this.parts;
    const rest = entry.replace(/^ts-apt(-runtime)?/, "");
    if (!OWN_ENTRIES.has(entry) || !OWN_ENTRIES.has(RUNTIME_PACKAGE + rest)) return entry;
    const importedBy = (fileName: string) => {
      const text = program.sourceOf(fileName)?.text ?? "";
      return isGenerated(text) ? undefined : runtimeImportedBy(text);
    };
    const ofProject = () => {
      const names = files.ownNames.map(importedBy);
      const isRuntime =
        names.includes(RUNTIME_PACKAGE) ||
        (!names.includes("ts-apt") && findInstalled(RUNTIME_PACKAGE, program.directory));
      return isRuntime ? RUNTIME_PACKAGE : "ts-apt";
    };
    return ((source !== undefined && importedBy(source)) || (this.runtimePackage ??= ofProject())) + rest;
  }

  /** Whether Node takes a file for an ES module. */
  isNodeModule(fileName: string): boolean {
    const format = SCRIPT_EXTENSION.exec(fileName)?.[2];
    return format
      ? format === "m"
      : findPackage(path.dirname(fileName), this.parts.files.packages)?.manifest.type === "module";
  }

  /** How imports are written: `node` leaves the extension out where Node allows that. */
  get extensionStyle(): ExtensionStyle {
    const { files, program } = this.parts;
    const styles = files.lasting("extensionStyles", () => new WeakMap<object, ExtensionStyle>());
    return memo(styles, program.options, () => this.findExtensionStyle());
  }

  /** Whether a file is a referenced project's, which has a source and an output. */
  private isReferenced(fileName: string): boolean {
    const { program } = this.parts;
    return program.isOfReference(fileName) || program.sourceNameOf(fileName) !== fileName;
  }

  /** Of those two, the path by which the project imports it. */
  private importedPathOf(fileName: string): string | undefined {
    const { program, files } = this.parts;
    for (const specifier of this.specifiersIn([...files.ownNames], (text) => text.startsWith("../"))) {
      const file = specifier.getSourceFile();
      const written = resolvePath(path.dirname(file.fileName), specifier.text);
      const [target] = program.resolveImports(file, [specifier]);
      if (!target || !this.isReferenced(target)) continue;
      const isFolder = path.basename(withoutExtension(written)) !== path.basename(withoutExtension(target));
      const found = resolvePath(
        isFolder ? written : path.dirname(written),
        relativePath(path.dirname(target), fileName),
      );
      if (target === fileName || fs.existsSync(`${withoutExtension(found)}.js`)) return found;
    }
    return undefined;
  }

  /** Follows the project's own imports, and what Node needs where they show nothing. */
  private findExtensionStyle(): ExtensionStyle {
    const { ts, program, files } = this.parts;
    const { options } = program;
    // What a build or a tool has generated is no evidence, and neither is the import of a declaration file.
    const sources = files.ownNames.filter(
      (name) =>
        !isDeclarationName(name) &&
        !name.includes("/.", program.directory.length) &&
        !isGenerated(program.sourceOf(name)!.text),
    );
    const isWritten = (test: (specifier: string) => boolean) =>
      !this.specifiersIn(sources, (text) => text.startsWith(".") && !isDeclarationName(text) && test(text)).next().done;
    const allowsTs = options.allowImportingTsExtensions || options.rewriteRelativeImportExtensions;
    if (allowsTs && isWritten((text) => /\.tsx?$/.test(text))) return "ts";
    const module: number = options.module ?? 0;
    const isNode = module >= +ts.ModuleKind.Node16 && module <= +ts.ModuleKind.NodeNext;
    if (isWritten((text) => text.endsWith(".js"))) return "js";
    if (isNode) return "node";
    return module === +ts.ModuleKind.CommonJS || isWritten((text) => !/\.([cm][jt]s|json|css|svg|png)$/.test(text))
      ? "none"
      : "js";
  }

  /** The packages that are imported anywhere, the project's own imports first. */
  entries(): Map<string, ts.Symbol> {
    if (this.packageEntries) return this.packageEntries;
    const { program, files, names } = this.parts;
    const entries = new Map<string, ts.Symbol>();
    const others = program.fileNames.filter((name) => !files.isOwn(name) && !program.isDefaultLibrary(name));
    const isNew = (text: string) => !/^[.#/]/.test(text) && !entries.has(text);
    for (const specifier of this.specifiersIn([...files.ownNames, ...others], isNew)) {
      const module = names.module(specifier);
      if (module) entries.set(specifier.text, module);
    }
    return (this.packageEntries = entries);
  }

  /** The text is searched first, since few files have one that passes the test. */
  private *specifiersIn(fileNames: string[], test: (text: string) => boolean): Generator<ts.StringLiteralLike> {
    const { ts, files } = this.parts;
    const mayHaveOne = (text: string) => [...text.matchAll(SPECIFIER)].some(([, specifier]) => test(specifier!));
    for (const file of files.treesWith(fileNames, mayHaveOne))
      for (const specifier of ts.importsOf(file)) if (test(specifier.text)) yield specifier;
  }
}
