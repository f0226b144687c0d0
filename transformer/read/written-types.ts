import type * as ts from "../compiler/types.js";
import type { Reference } from "../model/annotations.js";
import type { Names } from "./names.js";
import { isInAmbient } from "./nodes.js";

interface Parts {
  readonly ts: ts.Compiler;
  readonly checker: ts.TypeChecker;
  readonly names: Names;
}

/** A declaration's type as reflection tells it. */
export interface WrittenType {
  readonly name: string;
  /** The type as it is written, then the same within each pair of parentheses or label. None if it is inferred. */
  readonly nodes: readonly ts.Node[];
  /** The class or enum that it names. */
  readonly value?: Reference;
  /** Type arguments, or the parts of an array, tuple, union or intersection. */
  readonly parts: readonly WrittenType[];
}

/** The type of a variable, field or parameter, or a function's return type. */
export function writtenTypeOf(reader: Parts, declaration: ts.Node): WrittenType {
  const { ts, checker } = reader;
  const typed = ts.isSetAccessor(declaration) ? (declaration.parameters[0] ?? declaration) : declaration;
  const { type: node, initializer } = typed as ts.PropertyDeclaration;
  if (node) return writtenTypeAt(reader, node);
  // The commonest case needs no checker.
  if (
    initializer &&
    !ts.isEnumMember(typed) &&
    (ts.isStringLiteralLike(initializer) || ts.isNumericLiteral(initializer))
  ) {
    return { name: ts.isNumericLiteral(initializer) ? "number" : "string", nodes: [], parts: [] };
  }
  const signature = ts.isFunctionLike(typed) && checker.getSignatureFromDeclaration(typed);
  const type = checker.getBaseTypeOfLiteralType(
    signature ? signature.getReturnType() : checker.getTypeAtLocation(typed),
  );
  const isInstance = !!checker.getTypeArguments(type) || !!(type.flags & ts.TypeFlags.EnumLike);
  const value = isInstance && !checker.isArrayType(type) ? valueBehind(ts, type.getSymbol()) : undefined;
  return { name: checker.typeToString(type), value, nodes: [], parts: [] };
}

export function writtenTypeAt(reader: Parts, node: ts.TypeNode): WrittenType {
  const { ts, names } = reader;
  const { OptionalType, RestType, ReadonlyKeyword } = ts.SyntaxKind;
  const isWrapper = (outer: ts.Node): outer is ts.TypeNode & { type: ts.TypeNode } =>
    ts.isParenthesizedTypeNode(outer) ||
    ts.isNamedTupleMember(outer) ||
    outer.kind === OptionalType ||
    outer.kind === RestType ||
    (ts.isTypeOperatorNode(outer) && outer.operator === ReadonlyKeyword);
  const nodes = [node];
  let inner = node;
  while (isWrapper(inner)) nodes.push((inner = inner.type));
  const parts = ts.isArrayTypeNode(inner)
    ? [inner.elementType]
    : ts.isTupleTypeNode(inner)
      ? inner.elements
      : ((inner as ts.UnionTypeNode).types ?? (inner as ts.TypeReferenceNode).typeArguments ?? []);
  const value = ts.isTypeReferenceNode(inner) ? valueBehind(ts, names.target(names.at(inner.typeName))) : undefined;
  return { name: textOf(node), nodes, value, parts: parts.map((part) => writtenTypeAt(reader, part)) };
}

const STRING_OR_TRIVIA = /("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`(?:[^`\\]|\\.)*`)|\/\*[^]*?\*\/\s*|\/\/.*\s*|(\s+)/g;

const textOf = (node: ts.Node): string =>
  node.getText().replace(STRING_OR_TRIVIA, (_, string?: string, space?: string) => string ?? (space ? " " : ""));

// What exists wherever the program runs. Another global, such as `HTMLElement`, may not.
const STANDARD_LIBRARY = /\/lib\.es\w*(\.[\w.]+)?\.d\.ts$/;

/** The class or enum of a type, if it exists at run time. */
export function valueBehind(ts: ts.Compiler, symbol: ts.Symbol | undefined): Reference | undefined {
  const declaration = symbol?.valueDeclaration;
  if (!declaration) return undefined;
  const file = declaration.getSourceFile();
  const isAmbient = file.isDeclarationFile ? !ts.isExternalModule(file) : isInAmbient(ts, declaration);
  const exists =
    STANDARD_LIBRARY.test(file.fileName) ||
    (!isAmbient && symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.RegularEnum));
  return exists ? { name: symbol.name, handle: symbol } : undefined;
}
