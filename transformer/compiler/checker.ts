// The questions that ts-apt asks about names and types. Those without a comment are TypeScript 6's, by name and meaning.
import type ts from "typescript";

export interface Symbol {
  readonly name: string;
  readonly escapedName: unknown;
  readonly flags: ts.SymbolFlags;
  readonly declarations?: readonly ts.Declaration[];
  readonly valueDeclaration?: ts.Declaration;
}

export interface Signature {
  readonly declaration?: ts.Declaration;
  readonly parameters: readonly Symbol[];
  getReturnType(): Type;
  getTypeParameterAtPosition(index: number): Type;
}

export interface Type {
  readonly flags: ts.TypeFlags;
  readonly aliasSymbol?: Symbol;
  readonly aliasTypeArguments?: readonly Type[];
  getSymbol(): Symbol | undefined;
  getProperties(): readonly Symbol[];
  getProperty(name: string): Symbol | undefined;
  getCallSignatures(): readonly Signature[];
  getConstructSignatures(): readonly Signature[];
  getNumberIndexType(): Type | undefined;
  getStringIndexType(): Type | undefined;
  getBaseTypes(): readonly Type[] | undefined;
  getNonNullableType(): Type;
  /** The base constraint. */
  getConstraint(): Type | undefined;
  isUnion(): this is Type & { readonly types: readonly Type[] };
  isIntersection(): this is Type & { readonly types: readonly Type[] };
}

export interface TupleShape {
  readonly isReadonly: boolean;
  readonly items: readonly { readonly isOptional: boolean; readonly isRest: boolean; readonly name?: string }[];
}

/** Spells a declaration in a printed type. */
export type Spell = (symbol: Symbol | undefined, hasTypeArguments: boolean) => string;

export interface TypeChecker {
  resolveName(name: string, at: ts.Node | undefined, meaning: ts.SymbolFlags): Symbol | undefined;
  getSymbolAtLocation(node: ts.Node): Symbol | undefined;
  /** Also of a declaration without a name. */
  getSymbolOfDeclaration(node: ts.Node): Symbol | undefined;
  getShorthandAssignmentValueSymbol(node: ts.Node): Symbol | undefined;
  getExportSpecifierLocalTargetSymbol(node: ts.ExportSpecifier): Symbol | undefined;
  /** Undefined if the import or re-export does not resolve. */
  getAliasedSymbol(symbol: Symbol): Symbol | undefined;
  getImmediateAliasedSymbol(symbol: Symbol): Symbol | undefined;
  getExportsOfModule(module: Symbol): readonly Symbol[];
  getExportOfModule(module: Symbol, name: string): Symbol | undefined;
  /** The module, namespace, class or enum that declares a symbol. */
  getParentOfSymbol(symbol: Symbol): Symbol | undefined;
  /** A namespace that holds only `const enum`s counts as a value, and still leaves no object behind. */
  isConstEnumOnly(namespace: Symbol): boolean;
  getDocumentation(symbol: Symbol): string;
  /** The files that declare a symbol, from a compiler to which their trees are costly. */
  fileNamesOf(symbol: Symbol): readonly string[] | undefined;
  /** Whether all its declarations are members of one node. */
  isDeclaredIn(symbol: Symbol, owner: ts.Node): boolean;
  hasDocTag(symbol: Symbol, name: string): boolean;
  getConstantValue(member: ts.EnumMember): string | number | undefined;

  getTypeOfSymbol(symbol: Symbol): Type;
  getDeclaredTypeOfSymbol(symbol: Symbol): Type;
  getTypeAtLocation(node: ts.Node): Type;
  getTypeFromTypeNode(node: ts.TypeNode): Type;
  getContextualType(node: ts.Expression): Type | undefined;
  getTypeOfAssignmentPattern(pattern: ts.AssignmentPattern): Type | undefined;
  getSignatureFromDeclaration(node: ts.SignatureDeclaration): Signature | undefined;
  /** The declaration of the overload that a call resolves to. */
  getChosenSignature(call: ts.CallLikeExpression): ts.Declaration | undefined;
  getUnknownType(): Type;
  /** Under `exactOptionalPropertyTypes`, what `?` adds is another type of the same name. */
  getUndefinedType(): Type;
  getStringLiteralType(value: string): Type;
  getIndexInfosOfType(type: Type): readonly { readonly keyType: Type; readonly type: Type }[];
  /** Undefined for any type but a tuple. */
  getTupleShape(type: Type): TupleShape | undefined;
  /** Of a template literal type: one text more than types. */
  getTemplate(type: Type): { readonly texts: readonly string[]; readonly types: readonly Type[] } | undefined;
  /** Of a type that waits for a type parameter, such as `keyof T`: what it is made from, and a conditional type's node. */
  getOperands(type: Type): { readonly types: readonly Type[]; readonly node?: ts.Node } | undefined;
  /** Also by a mapped type, `as const`, or a getter without a setter. */
  isReadonlySymbol(property: Symbol): boolean;
  getNullableType(type: Type, flags: ts.TypeFlags): Type;
  getAwaitedType(type: Type): Type | undefined;
  getBaseTypeOfLiteralType(type: Type): Type;
  /** Those of a class, interface, array or tuple, without `this`. Undefined for a type of any other kind. */
  getTypeArguments(type: Type): readonly Type[] | undefined;
  /** The value of a string, number, bigint or boolean literal type. */
  getLiteralValue(type: Type): string | number | bigint | boolean | undefined;
  isArrayType(type: Type): boolean;
  isTupleType(type: Type): boolean;
  /** A tuple without optional or rest elements. */
  isFixedTuple(type: Type): boolean;
  /** A name that does not resolve has a type that is `any` in every other respect. */
  isErrorType(type: Type): boolean;
  isTypeAssignableTo(source: Type, target: Type): boolean;

  symbolToString(symbol: Symbol): string;
  signatureToString(signature: Signature): string;
  /** For a message. Cut short if long, unless `isWhole`. */
  typeToString(type: Type, isWhole?: boolean): string;
  /**
   * A type as source text, with each union in the order of `byUnionOrder`. `spell` gives the first name of each
   * reference, and gets no symbol for one that does not resolve. `expands` writes out the alias that the type itself is.
   */
  printType(type: Type, spell: Spell, expands?: boolean): string;

  /** Says which questions will follow, to a compiler that answers many at once faster than one by one. */
  expect(questions: {
    names?: readonly ts.Node[];
    calls?: readonly ts.Node[];
    imports?: () => readonly ts.Node[];
    /** The types of these, and what they consist of. */
    members?: readonly Symbol[];
    /** The properties of the types that these declare. */
    declarations?: readonly ts.Node[];
  }): void;
}

const FIRST = ["string", "number", "bigint", "boolean", "symbol"];
const LAST = ["void", "null", "undefined"];

const rankOf = (text: string) => (FIRST.includes(text) ? FIRST.indexOf(text) - FIRST.length : LAST.indexOf(text) + 1);

/**
 * Orders the members of a union by their texts. A compiler's own order depends on its version, and on which types it
 * happened to meet first, and generated files must depend on neither.
 */
export const byUnionOrder = (a: string, b: string): number =>
  rankOf(a) - rankOf(b) || Number(a) - Number(b) || (a < b ? -1 : Number(a > b));
