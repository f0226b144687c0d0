import type * as ts from "../../compiler/types.js";
import type { Value } from "../../model/annotations.js";
import { nameOf } from "../sites.js";

/** Undefined for a member whose value is computed at run time. */
export function enumValueOf(ts: ts.Compiler, checker: ts.TypeChecker, member: ts.Symbol): Value | undefined {
  const declaration = member.valueDeclaration as ts.EnumMember;
  const value = checker.getConstantValue(declaration);
  if (value === undefined) return undefined;
  const name = `${declaration.parent.name.text}.${nameOf(ts, declaration)}`;
  return { kind: "enum", name, value, enumHandle: checker.getParentOfSymbol(member) };
}

/** The only value that a type allows: all that a declaration file tells of a constant. */
export function valueOfType(ts: ts.Compiler, checker: ts.TypeChecker, type: ts.Type): Value | undefined {
  const symbol = type.flags & ts.TypeFlags.EnumLike ? type.getSymbol() : undefined;
  if (symbol && symbol.flags & ts.SymbolFlags.EnumMember) return enumValueOf(ts, checker, symbol);
  if (!checker.isFixedTuple(type)) return checker.getLiteralValue(type);
  const items = checker
    .getTypeArguments(type)!
    .map((item) => (checker.isTupleType(item) ? undefined : valueOfType(ts, checker, item)));
  return items.includes(undefined) ? undefined : (items as Value[]);
}
