import type ts from "typescript";
import type { Reference } from "../model/annotations.js";
import { hasModifier } from "./nodes.js";
import type { Reader } from "./reader.js";

/** A declaration's type as reflection tells it. */
export interface WrittenType {
  readonly name: string;
  /** Undefined if the type is inferred. */
  readonly node?: ts.TypeNode;
  /** The class or enum that it names. */
  readonly value?: Reference;
  /** Type arguments, or the parts of an array, tuple, union or intersection. */
  readonly parts: readonly WrittenType[];
}

/** The type of a variable, field or parameter, or a function's return type. */
export function writtenTypeOf(reader: Reader, declaration: ts.Node): WrittenType {
  const { ts, checker } = reader;
  const typed = ts.isSetAccessor(declaration) ? (declaration.parameters[0] ?? declaration) : declaration;
  const { type: node, initializer } = typed as ts.PropertyDeclaration;
  if (node) return fromNode(reader, node);
  // The commonest case needs no checker.
  if (
    initializer &&
    !ts.isEnumMember(typed) &&
    (ts.isStringLiteralLike(initializer) || ts.isNumericLiteral(initializer))
  ) {
    return { name: ts.isNumericLiteral(initializer) ? "number" : "string", parts: [] };
  }
  const signature = ts.isFunctionLike(typed) && checker.getSignatureFromDeclaration(typed);
  const type = checker.getBaseTypeOfLiteralType(
    signature ? signature.getReturnType() : checker.getTypeAtLocation(typed),
  );
  const isInstance =
    type.isClassOrInterface() ||
    !!((type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference) ||
    !!(type.flags & ts.TypeFlags.EnumLike);
  const value = isInstance && !checker.isArrayType(type) ? valueBehind(reader, type.getSymbol()) : undefined;
  return { name: checker.typeToString(type), value, parts: [] };
}

function fromNode(reader: Reader, node: ts.TypeNode): WrittenType {
  const { ts, names } = reader;
  const inner =
    ts.isParenthesizedTypeNode(node) ||
    ts.isNamedTupleMember(node) ||
    (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword)
      ? node.type
      : node;
  const parts = ts.isArrayTypeNode(inner)
    ? [inner.elementType]
    : ts.isTupleTypeNode(inner)
      ? inner.elements
      : ((inner as ts.UnionTypeNode).types ?? (inner as ts.TypeReferenceNode).typeArguments ?? []);
  const value = ts.isTypeReferenceNode(inner) ? valueBehind(reader, names.target(names.at(inner.typeName))) : undefined;
  return { name: textOf(node), node, value, parts: parts.map((part) => fromNode(reader, part)) };
}

const STRING_OR_TRIVIA = /("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`(?:[^`\\]|\\.)*`)|\/\*[^]*?\*\/\s*|\/\/.*\s*|(\s+)/g;

const textOf = (node: ts.Node): string =>
  node.getText().replace(STRING_OR_TRIVIA, (_, string?: string, space?: string) => string ?? (space ? " " : ""));

// What exists wherever the program runs. Another global, such as `HTMLElement`, may not.
const STANDARD_LIBRARY = /\/lib\.es\w*(\.[\w.]+)?\.d\.ts$/;

/** The class or enum of a type, if it exists at run time. */
function valueBehind({ ts }: Reader, symbol: ts.Symbol | undefined): Reference | undefined {
  const declaration = symbol?.valueDeclaration;
  if (!declaration) return undefined;
  const file = declaration.getSourceFile();
  const isAmbient = file.isDeclarationFile
    ? !ts.isExternalModule(file)
    : hasModifier(ts, declaration, ts.ModifierFlags.Ambient);
  const exists =
    STANDARD_LIBRARY.test(file.fileName) ||
    (!isAmbient && symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.RegularEnum));
  return exists ? { name: symbol.name, handle: symbol } : undefined;
}
