import type ts from "typescript";
import { boundSymbolOf, isErrorType } from "../../compiler/classic/internals.js";
import { isTopLevel } from "../../read/sites.js";
import type { View } from "./view.js";

/** A type as source text, in which `nameOf` spells each declaration. Undefined if part of it does not resolve. */
export function printType(view: View, type: ts.Type, nameOf: (symbol: ts.Symbol) => string): string | undefined {
  const { ts, reader } = view;
  const { checker, modules } = reader;
  const Flag = ts.NodeBuilderFlags;
  if (isErrorType(type)) return undefined;
  if (type.flags & ts.TypeFlags.String) return "string";
  if (type.flags & ts.TypeFlags.Number) return "number";
  let isResolved = true;
  const expanding = new Set<ts.Symbol>();

  const print = (printed: ts.Type, flags = 0): string => {
    const node = checker.typeToTypeNode(
      printed,
      undefined,
      flags | Flag.NoTruncation | Flag.UseAliasDefinedOutsideCurrentScope | Flag.IgnoreErrors,
    )!;
    return ts
      .createPrinter({ removeComments: true }, { substituteNode })
      .printNode(ts.EmitHint.Unspecified, node, undefined as unknown as ts.SourceFile);
  };

  /** Replaces the first name of each reference. Other identifiers with a symbol are parameters and properties. */
  const substituteNode = (_: ts.EmitHint, node: ts.Node): ts.Node => {
    const written = ts.isTypeReferenceNode(node) ? node.typeName : ts.isTypeQueryNode(node) ? node.exprName : undefined;
    let first = written;
    while (first && ts.isQualifiedName(first)) first = first.left;
    const symbol = first && boundSymbolOf(first);
    if (!first || (symbol && symbol.flags & ts.SymbolFlags.TypeParameter)) return node;
    // The checker writes a name that it could not resolve without a symbol.
    if (!symbol || view.lacks(symbol)) {
      isResolved = false;
      return node;
    }
    const { typeArguments } = node as ts.TypeReferenceNode;
    // An alias that its module keeps to itself is no obstacle: what it stands for can be written out.
    const [declaration] = symbol.declarations!;
    const isPrivate = () =>
      !isTopLevel(ts, declaration!) || (!modules.globalPathOf(symbol) && !modules.exportPathOf(symbol));
    if (ts.isTypeAliasDeclaration(declaration!) && !typeArguments && !expanding.has(symbol) && isPrivate()) {
      expanding.add(symbol);
      const text = print(checker.getDeclaredTypeOfSymbol(symbol), Flag.InTypeAlias);
      expanding.delete(symbol);
      return ts.factory.createTypeReferenceNode(`(${text})`);
    }
    const rename = (name: ts.EntityName): ts.EntityName =>
      ts.isIdentifier(name)
        ? ts.factory.createIdentifier(nameOf(symbol))
        : ts.factory.createQualifiedName(rename(name.left), name.right);
    return ts.isTypeQueryNode(node)
      ? ts.factory.createTypeQueryNode(rename(written!), typeArguments)
      : ts.factory.createTypeReferenceNode(rename(written!), typeArguments);
  };

  const text = print(type);
  return isResolved ? text : undefined;
}
