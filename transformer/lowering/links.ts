import type ts from "typescript";
import type { Reference } from "../model/annotations.js";
import { memo, symbolOf } from "../read/nodes.js";
import { importBindingsOf, type ImportBinding } from "../read/modules.js";
import type { Reader } from "../read/reader.js";

/** How metadata gets hold of a value at run time. */
export type Link =
  /** By a name in scope, which may be an import that the compiler would otherwise drop. */
  | { readonly kind: "name"; readonly path: readonly string[]; readonly binding?: ImportBinding }
  /** Through an import that is added for it. */
  | { readonly kind: "import"; readonly specifier: string; readonly path: readonly string[] }
  | { readonly kind: "key"; readonly expression: ts.Expression }
  | { readonly kind: "private"; readonly name: string; readonly isWritable: boolean }
  | { readonly kind: "missing" };

/** Finds the ways from one file to declarations anywhere. */
export class Linker {
  readonly bindings: ImportBinding[];
  private readonly imported = new Map<ts.Symbol, { binding: ImportBinding; rest: string[] }[]>();

  constructor(
    private readonly reader: Reader,
    private readonly file: ts.SourceFile,
  ) {
    this.bindings = importBindingsOf(reader.ts, file);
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
      if (!binding.isTypeOnly && ts.isImportDeclaration(binding.statement) && leadsThere(path))
        return { kind: "name", path, binding };
    }
    const local = imports.length ? undefined : this.localPathOf(symbol, leadsThere);
    if (local) return { kind: "name", path: local };
    if (!ts.isExternalModule(this.file)) return { kind: "missing" };
    const exported = this.exportOf(symbol);
    return exported ? { kind: "import", ...exported } : { kind: "missing" };
  }

  /** The module and export through which this file reaches a declaration of another file. */
  exportOf(symbol: ts.Symbol): { specifier: string; path: readonly string[] } | undefined {
    const { modules } = this.reader;
    for (const { binding, rest } of this.importsOf(symbol)) {
      const path = binding.imported === undefined ? rest : [binding.imported, ...rest];
      if (binding.specifier !== undefined && path.length) return { specifier: binding.specifier, path };
    }
    const exported = modules.exportPathOf(symbol);
    if (!exported || exported.module === this.file) return undefined;
    return { specifier: modules.specifier(this.file.fileName, exported.module), path: exported.path };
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
   * A class that is only named as a type is linked when that cannot change how the program loads: through a value
   * import that this file has, and that closes no cycle unless it is needed anyway.
   */
  isSafeForType(link: Link, isUsedAsValue: (binding: ImportBinding) => boolean): boolean {
    const { ts, graph } = this.reader;
    if (link.kind !== "name") return false;
    const statement = link.binding?.statement;
    if (!statement || !ts.isImportDeclaration(statement)) return true;
    const target = graph.resolve(this.file, statement.moduleSpecifier as ts.StringLiteral);
    if (!target || target.isDeclarationFile || !graph.inOneCycle(this.file, target)) return true;
    return (
      !!this.reader.options.verbatimModuleSyntax ||
      this.bindings.some((other) => other.statement === statement && isUsedAsValue(other))
    );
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
