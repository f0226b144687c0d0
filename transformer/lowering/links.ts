import { isBuiltin } from "node:module";
import type * as ts from "../compiler/types.js";
import type { Reference } from "../model/annotations.js";
import { memo } from "../model/memo.js";
import { isDeclarationName } from "../model/paths.js";
import type { ImportBinding } from "../read/imports.js";
import { symbolOf } from "../read/nodes.js";
import type { Reader } from "../read/reader.js";

/** How metadata gets hold of a value at run time. */
export type Link =
  /** By a name in scope, which may be an import that the compiler would otherwise drop. */
  | { readonly kind: "name"; readonly path: readonly string[]; readonly binding?: ImportBinding }
  /** Through an import that is added for it. */
  | { readonly kind: "import"; readonly specifier: string; readonly path: readonly string[] }
  | { readonly kind: "private"; readonly name: string; readonly isWritable: boolean }
  | { readonly kind: "missing" };

/** Finds the ways from one file to declarations anywhere. */
export class Linker {
  readonly bindings: readonly ImportBinding[];
  private readonly imported = new Map<ts.Symbol, { binding: ImportBinding; rest: string[] }[]>();
  private readonly targets = new Map<string, string | undefined>();
  private readonly scripts = new Map<string, boolean>();

  constructor(
    private readonly reader: Reader,
    private readonly file: ts.SourceFile,
  ) {
    this.bindings = reader.names.importsOf(file);
  }

  /** `scope` is where the link is evaluated. */
  link(reference: Reference, scope: ts.Node): Link {
    const { ts, names } = this.reader;
    const symbol = symbolOf(reference);
    if (!symbol) return { kind: "missing" };
    const leadsThere = (path: string[]) => names.target(names.along(path, scope)[path.length - 1]) === symbol;
    const imports = this.importsOf(symbol);
    for (const { binding, rest } of imports) {
      const path = [binding.name, ...rest];
      if (leadsThere(path) && !names.isTypeOnly(names.of(binding.node)!)) return { kind: "name", path, binding };
    }
    const local = imports.length ? undefined : this.localPathOf(symbol, leadsThere);
    if (local) return { kind: "name", path: local };
    if (!ts.isExternalModule(this.file)) return { kind: "missing" };
    const exported = this.exportOf(symbol, true);
    return exported ? { kind: "import", ...exported } : { kind: "missing" };
  }

  /** The module and export through which this file reaches a declaration of another file. */
  exportOf(symbol: ts.Symbol, isForValue = false): { specifier: string; path: readonly string[] } | undefined {
    const { modules, names } = this.reader;
    for (const { binding, rest } of this.importsOf(symbol)) {
      const path = binding.imported === undefined ? rest : [binding.imported, ...rest];
      const [, exported] = isForValue ? names.chain(names.of(binding.node)!) : [];
      if (binding.specifier !== undefined && path.length && !(exported && names.isTypeOnly(exported)))
        return { specifier: binding.specifier, path };
    }
    const exported = modules.exportPathOf(symbol);
    if (!exported || exported.module === this.file) return undefined;
    return { specifier: modules.specifier(this.file.fileName, exported.module), path: exported.path };
  }

  /** As `exportOf`, for a record. That outlives the project's path aliases, so it names its own files by their paths. */
  recordedExportOf(symbol: ts.Symbol): ReturnType<Linker["exportOf"]> {
    const { files, modules } = this.reader;
    const exported = this.exportOf(symbol);
    const target = exported && !exported.specifier.startsWith(".") ? this.resolve(exported.specifier) : undefined;
    return target !== undefined && files.isOwn(target)
      ? { ...exported!, specifier: modules.specifier(this.file.fileName, { fileName: target }) }
      : exported;
  }

  /** The names that lead to a declaration of this file, or a global one. */
  localPathOf(symbol: ts.Symbol, leadsThere: (path: string[]) => boolean): string[] | undefined {
    const { ts, modules } = this.reader;
    for (const [owner, rest] of modules.outwards(symbol)) {
      const name = owner.valueDeclaration && ts.getNameOfDeclaration(owner.valueDeclaration);
      const path = [name && ts.isIdentifier(name) ? name.text : owner.name, ...rest];
      if (leadsThere(path)) return path;
    }
    return undefined;
  }

  /**
   * A class that is only named as a type is linked when that cannot keep the program from loading: through a value
   * import that this file has, with JavaScript behind it, and that closes no cycle unless it is needed anyway.
   */
  isSafeForType(link: Link, symbol: ts.Symbol, isUsedAsValue: (binding: ImportBinding) => boolean): boolean {
    const { graph, program } = this.reader;
    if (link.kind !== "name") return false;
    const { statement, specifier } = link.binding ?? {};
    if (specifier === undefined) return true;
    const { fileName } = this.file;
    const target = this.resolve(specifier);
    const home = symbol.valueDeclaration!.getSourceFile().fileName;
    const isDeclared = target === undefined || isDeclarationName(target);
    if (isDeclared ? !this.hasScript(specifier, target) : !this.hasScript(home, home)) return false;
    return (
      isDeclared ||
      !graph.inOneCycle(fileName, target) ||
      !!program.options.verbatimModuleSyntax ||
      this.bindings.some((other) => other.statement === statement && isUsedAsValue(other))
    );
  }

  /** Whether there is code to load for a module. Without `target`, an ambient declaration stands for it. */
  private hasScript(specifier: string, target: string | undefined): boolean {
    const { program } = this.reader;
    if (target === undefined ? isBuiltin(specifier) : !isDeclarationName(program.sourceNameOf(target))) return true;
    const wanted = isDeclarationName(specifier) ? specifier.replace(/\.d\.([cm]?)ts$/, ".$1js") : specifier;
    const format = program.emitsModule(this.file.fileName) ? "import" : "require";
    return memo(this.scripts, wanted, () => {
      const script = program.resolveScript(wanted, this.file.fileName, format);
      // A barrel of the project may pass on a class from anywhere within a package.
      return script === undefined ? specifier === target && program.isExternal(target) : !isDeclarationName(script);
    });
  }

  private resolve(specifier: string): string | undefined {
    const { ts, graph } = this.reader;
    return memo(this.targets, specifier, () => {
      const literal = ts.importsOf(this.file).find(({ text }) => text === specifier);
      return literal && graph.resolve(this.file, literal);
    });
  }

  private importsOf(symbol: ts.Symbol): { binding: ImportBinding; rest: string[] }[] {
    const { ts, modules, names } = this.reader;
    return memo(this.imported, symbol, () =>
      [...modules.outwards(symbol)].flatMap(([owner, rest]) =>
        this.bindings.flatMap((binding) => {
          const target = names.target(names.of(binding.node));
          if (target === owner) return { binding, rest };
          const name =
            target && target.flags & ts.SymbolFlags.ValueModule ? modules.exportNameOf(owner, target) : undefined;
          return name === undefined ? [] : { binding, rest: [name, ...rest] };
        }),
      ),
    );
  }
}
