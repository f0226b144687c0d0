import type * as ts from "../../compiler/types.js";
import { TextEdits, type Edit } from "../../model/text-edits.js";
import { spanOf, walk } from "../../read/nodes.js";
import { isTopLevel } from "../../read/sites.js";
import type { View } from "./view.js";

/** A type as source text, in which `nameOf` spells each declaration. Undefined if part of it does not resolve. */
export function printType(view: View, type: ts.Type, nameOf: (symbol: ts.Symbol) => string): string | undefined {
  const { ts, reader } = view;
  const { checker, modules } = reader;
  if (checker.isErrorType(type)) return undefined;
  if (type.flags & ts.TypeFlags.String) return "string";
  if (type.flags & ts.TypeFlags.Number) return "number";
  let isResolved = true;
  const expanding = new Set<ts.Symbol>();
  const spell = (symbol: ts.Symbol | undefined, hasTypeArguments: boolean): string => {
    if (!symbol || view.lacks(symbol)) {
      isResolved = false;
      return "unknown";
    }
    // An alias that its module keeps to itself is no obstacle: what it stands for can be written out.
    const declaration = symbol.declarations![0]!;
    const isPrivate = () =>
      !isTopLevel(ts, declaration) || (!modules.globalPathOf(symbol) && !modules.exportPathOf(symbol));
    if (!ts.isTypeAliasDeclaration(declaration) || hasTypeArguments || expanding.has(symbol) || !isPrivate())
      return nameOf(symbol);
    expanding.add(symbol);
    const text = checker.printType(checker.getDeclaredTypeOfSymbol(symbol), spell, true);
    expanding.delete(symbol);
    return `(${text})`;
  };
  const text = checker.printType(type, spell);
  return isResolved ? text : undefined;
}

/** Puts types in the place of the type parameters that a printed type names. */
export function fillIn(ts: ts.Compiler, printed: string, texts: ReadonlyMap<string, string>): string {
  const head = "type $ = ";
  const file = ts.parse("type.ts", head + printed);
  const edits: Edit[] = [];
  walk(ts, file, (node) => {
    const text = ts.isTypeReferenceNode(node) ? texts.get(node.getText(file)) : undefined;
    if (text !== undefined)
      edits.push({ ...spanOf(node, file), text: /[|&]|=>|^(readonly|keyof) /.test(text) ? `(${text})` : text });
  });
  return new TextEdits(file.text, edits).text.slice(head.length);
}
