import type ts from "typescript";
import { memo, namePartsOf, type Compiler } from "./nodes.js";
import { boundSymbolOf } from "../compiler/classic/internals.js";

/** Opens each file of ts-apt's runtime whose declarations the compiler treats specially, in any copy of it. */
const RUNTIME_MARK = "/*! ts-apt runtime */";

export const isRuntimeFile = (file: ts.SourceFile): boolean => file.text.startsWith(RUNTIME_MARK);

/** Resolves names to declarations. */
export class Names {
  private readonly targets = new Map<ts.Symbol, ts.Symbol | undefined>();

  constructor(
    private readonly ts: Compiler,
    private readonly checker: ts.TypeChecker,
  ) {}

  /** The value or import that `name` means at `scope`. The name need not be written there. */
  inScope(name: string, scope: ts.Node): ts.Symbol | undefined {
    const { Value, Alias } = this.ts.SymbolFlags;
    return this.checker.resolveName(name, scope, Value | Alias, false);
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
    return (isOwnName ? this.checker.getSymbolAtLocation(name) : undefined) ?? boundSymbolOf(declaration);
  }

  /** Follows imports and re-exports. Undefined if one of them does not resolve. */
  target(symbol: ts.Symbol | undefined): ts.Symbol | undefined {
    if (!symbol || !(symbol.flags & this.ts.SymbolFlags.Alias)) return symbol;
    return memo(this.targets, symbol, () => {
      const target = this.checker.getAliasedSymbol(symbol);
      return this.checker.isUnknownSymbol(target) ? undefined : target;
    });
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

  /** `owner.name`, for a module, namespace, enum, class or object. */
  member(owner: ts.Symbol | undefined, name: string): ts.Symbol | undefined {
    const target = this.target(owner);
    return target && this.checker.getPropertyOfType(this.checker.getTypeOfSymbol(target), name);
  }

  /** The symbols of `a`, `a.b`, `a.b.c`, as far as they resolve. */
  along(path: readonly string[], scope: ts.Node): ts.Symbol[] {
    const symbols: ts.Symbol[] = [];
    for (const name of path) {
      const symbol = symbols.length ? this.member(symbols.at(-1), name) : this.inScope(name, scope);
      if (!symbol) break;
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
    const exported =
      module && first !== undefined ? this.checker.tryGetMemberInModuleExports(first, module) : undefined;
    return rest.reduce((owner, name) => this.member(owner, name), exported);
  }

  exportsOf(module: ts.Symbol): ts.Symbol[] {
    return this.checker.getExportsOfModule(module);
  }
}
