import type * as ts from "../compiler/types.js";
import { memo } from "../model/memo.js";
import { isRuntimeFile } from "./files.js";
import { importBindingsOf, type ImportBinding } from "./imports.js";
import { namePartsOf } from "./nodes.js";

/** Resolves names to declarations. */
export class Names {
  private readonly targets = new Map<ts.Symbol, ts.Symbol | undefined>();
  private readonly imports = new Map<ts.SourceFile, ImportBinding[]>();
  private readonly scopes = new Map<ts.Node, Map<string, ts.Symbol | undefined>>();

  constructor(
    private readonly ts: ts.Compiler,
    private readonly checker: ts.TypeChecker,
  ) {}

  /** The value or import that `name` means at `scope`. The name need not be written there. */
  inScope(name: string, scope: ts.Node): ts.Symbol | undefined {
    const { ts } = this;
    // Most annotations stand in declarations that bring no value into scope, and share the answer of their file.
    let at = scope;
    const declaresNoValue = (node: ts.Node) =>
      ts.isClassDeclaration(node) ||
      ts.isInterfaceDeclaration(node) ||
      ts.isVariableStatement(node) ||
      ts.isTypeAliasDeclaration(node) ||
      ts.isPropertySignature(node) ||
      (ts.isTypeNode(node) && !ts.isFunctionLike(node));
    while (at.parent && declaresNoValue(at)) at = at.parent;
    const known = memo(this.scopes, at, () => new Map<string, ts.Symbol | undefined>());
    return memo(known, name, () => {
      const binding = ts.isSourceFile(at) ? this.importsOf(at).find((imported) => imported.name === name) : undefined;
      const imported = binding && this.of(binding.node);
      return imported ?? this.checker.resolveName(name, at, ts.SymbolFlags.Value | ts.SymbolFlags.Alias);
    });
  }

  importsOf(file: ts.SourceFile): readonly ImportBinding[] {
    return memo(this.imports, file, () => importBindingsOf(this.ts, file));
  }

  /** Says that the imports of some files will be followed. */
  expectImportsOf(files: () => Iterable<ts.SourceFile>): void {
    this.checker.expect({
      imports: () => [...files()].flatMap((file) => this.importsOf(file).map(({ node }) => node.name!)),
    });
  }

  /** What a name that is written in the file means. */
  at(node: ts.Node): ts.Symbol | undefined {
    const { ts, checker } = this;
    const { parent } = node;
    if (ts.isShorthandPropertyAssignment(parent)) return checker.getShorthandAssignmentValueSymbol(parent);
    if (ts.isExportSpecifier(parent)) return checker.getExportSpecifierLocalTargetSymbol(parent);
    return checker.getSymbolAtLocation(node);
  }

  /** The symbol of a declaration, with all that is merged into it. */
  of(declaration: ts.Node): ts.Symbol | undefined {
    const name = this.ts.getNameOfDeclaration(declaration as ts.Declaration);
    const isOwnName = name?.parent === declaration;
    return (
      (isOwnName ? this.checker.getSymbolAtLocation(name) : undefined) ??
      this.checker.getSymbolOfDeclaration(declaration)
    );
  }

  /** Follows imports and re-exports. Undefined if one of them does not resolve. */
  target(symbol: ts.Symbol | undefined): ts.Symbol | undefined {
    if (!symbol || !(symbol.flags & this.ts.SymbolFlags.Alias)) return symbol;
    return memo(this.targets, symbol, () => this.checker.getAliasedSymbol(symbol));
  }

  /** A symbol, then each import or re-export behind it, then the declaration's own symbol. */
  chain(symbol: ts.Symbol): ts.Symbol[] {
    const chain = [symbol];
    if (!this.target(symbol)) return chain;
    for (let link: ts.Symbol | undefined = symbol; link && link.flags & this.ts.SymbolFlags.Alias;) {
      link = this.checker.getImmediateAliasedSymbol(link);
      if (!link || chain.includes(link)) break;
      chain.push(link);
    }
    return chain;
  }

  /** Whether an `import type` or `export type` stands between a symbol and its declaration. */
  isTypeOnly(symbol: ts.Symbol): boolean {
    const { ts } = this;
    const isTypeOnly = (node: ts.Node) =>
      ts.isExportSpecifier(node)
        ? node.isTypeOnly || node.parent.parent.isTypeOnly
        : ts.isTypeOnlyImportDeclaration(node);
    const isAlias = (link: ts.Symbol) => !!(link.flags & ts.SymbolFlags.Alias);
    return this.chain(symbol).some((link) => isAlias(link) && link.declarations?.some(isTypeOnly));
  }

  /** `owner.name`, for a module, namespace, enum, class or object. */
  member(owner: ts.Symbol | undefined, name: string): ts.Symbol | undefined {
    const target = this.target(owner);
    const type = target && this.checker.getTypeOfSymbol(target);
    return name.startsWith("#")
      ? type?.getProperties().find((member) => member.name === name)
      : type?.getProperty(name);
  }

  /** The symbols of `a`, `a.b`, `a.b.c`, as far as they resolve. */
  along(path: readonly string[], scope: ts.Node): ts.Symbol[] {
    const symbols: ts.Symbol[] = [];
    for (const name of path) {
      const symbol = symbols.length ? this.member(symbols.at(-1), name) : this.inScope(name, scope);
      const owner = name.startsWith("#") && symbol?.valueDeclaration?.parent;
      if (!symbol || (owner && !this.ts.findAncestor(scope, (outer) => outer === owner))) break;
      symbols.push(symbol);
    }
    return symbols;
  }

  /** The declaration that the expression `a.b.c` names. */
  named(expression: ts.Node, scope: ts.Node = expression): ts.Symbol | undefined {
    const path = namePartsOf(this.ts, expression)?.map((part) => part.text);
    return path && this.target(this.along(path, scope)[path.length - 1]);
  }

  /** The name of a symbol that ts-apt's runtime declares; undefined for any other. */
  runtimeName(symbol: ts.Symbol | undefined): string | undefined {
    const declaration = symbol?.declarations?.[0];
    return declaration && isRuntimeFile(declaration.getSourceFile()) ? symbol.name : undefined;
  }

  /** The module that a specifier or a file stands for. */
  module(node: ts.Expression | ts.SourceFile): ts.Symbol | undefined {
    return this.checker.getSymbolAtLocation(node);
  }

  /** The export `path[0]` of a module, and from there its members. */
  exportAt(module: ts.Symbol | undefined, [first, ...rest]: readonly string[]): ts.Symbol | undefined {
    const exported = module && first !== undefined ? this.checker.getExportOfModule(module, first) : undefined;
    return rest.reduce((owner, name) => this.member(owner, name), exported);
  }

  exportsOf(module: ts.Symbol): readonly ts.Symbol[] {
    return this.checker.getExportsOfModule(module);
  }
}
