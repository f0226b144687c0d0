import type ts from "typescript";
import { byUnionOrder, type Spell, type TypeChecker } from "../checker.js";
import { boundSymbolOf, internalSymbol, intrinsicNameOf, isReadonlySymbol, type TypeScript } from "./internals.js";

/** Symbols, types and signatures are the compiler's own objects. */
export function classicChecker(ts: TypeScript, checker: ts.TypeChecker): TypeChecker {
  const isReference = (type: ts.Type): type is ts.TypeReference =>
    !!(type.flags & ts.TypeFlags.Object) && !!((type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference);
  return {
    ...checker,
    resolveName: (name, at, meaning) => checker.resolveName(name, at, meaning, false),
    getSymbolOfDeclaration: boundSymbolOf,
    getAliasedSymbol(symbol: ts.Symbol) {
      const target = checker.getAliasedSymbol(symbol);
      return checker.isUnknownSymbol(target) ? undefined : target;
    },
    getExportOfModule: (module: ts.Symbol, name) => checker.tryGetMemberInModuleExports(name, module),
    getParentOfSymbol: (symbol) => internalSymbol(symbol).parent,
    isConstEnumOnly: (namespace) => !!internalSymbol(namespace).constEnumOnlyModule,
    getDocumentation: (symbol: ts.Symbol) => ts.displayPartsToString(symbol.getDocumentationComment(checker)),
    fileNamesOf: () => undefined,
    isDeclaredIn: ({ declarations }, owner) => !!declarations?.every(({ parent }) => parent === owner),
    hasDocTag: (symbol: ts.Symbol, name) => symbol.getJsDocTags(checker).some((tag) => tag.name === name),
    getChosenSignature(call) {
      const declaration = checker.getResolvedSignature(call)?.declaration;
      // For an intrinsic JSX tag the checker makes one up, which is in no file.
      return declaration?.parent && declaration;
    },
    getTypeArguments: (type: ts.Type) =>
      isReference(type)
        ? checker.getTypeArguments(type).slice(0, type.target.typeParameters?.length ?? 0)
        : type.isClassOrInterface()
          ? []
          : undefined,
    getLiteralValue(type: ts.Type) {
      if (type.flags & ts.TypeFlags.BooleanLiteral) return intrinsicNameOf(type) === "true";
      const value = type.isLiteral() ? type.value : undefined;
      return typeof value === "object" ? BigInt((value.negative ? "-" : "") + value.base10Value) : value;
    },
    getTupleShape(type: ts.Type) {
      if (!checker.isTupleType(type)) return undefined;
      const { readonly, elementFlags, labeledElementDeclarations } = (type as ts.TupleTypeReference).target;
      const items = elementFlags.map((flags, index) => ({
        isOptional: !!(flags & ts.ElementFlags.Optional),
        isRest: !!(flags & ts.ElementFlags.Variable),
        name: (labeledElementDeclarations?.[index]?.name as ts.Identifier | undefined)?.text,
      }));
      return { isReadonly: readonly, items };
    },
    getTemplate: (type: ts.Type) =>
      type.flags & ts.TypeFlags.TemplateLiteral ? (type as ts.TemplateLiteralType) : undefined,
    getOperands(type: ts.Type) {
      const { Conditional, IndexedAccess, Index, StringMapping, Substitution } = ts.TypeFlags;
      const { checkType, extendsType, root } = type as ts.ConditionalType;
      const { objectType, indexType } = type as ts.IndexedAccessType;
      if (type.flags & Conditional) return { types: [checkType, extendsType], node: root.node };
      if (type.flags & IndexedAccess) return { types: [objectType, indexType] };
      if (type.flags & Substitution) return { types: [(type as ts.SubstitutionType).baseType] };
      return type.flags & (Index | StringMapping) ? { types: [(type as ts.IndexType).type] } : undefined;
    },
    isReadonlySymbol: (symbol: ts.Symbol) => isReadonlySymbol(ts, symbol),
    isFixedTuple: (type: ts.Type) =>
      checker.isTupleType(type) &&
      !((type as ts.TupleTypeReference).target.combinedFlags & ts.ElementFlags.NonRequired),
    isErrorType: (type) => intrinsicNameOf(type) === "error" || intrinsicNameOf(type) === "unresolved",
    typeToString: (type: ts.Type, isWhole) =>
      checker.typeToString(type, undefined, isWhole ? ts.TypeFormatFlags.NoTruncation : undefined),
    printType: (type: ts.Type, spell, expands) => printType(ts, checker, type, spell, !!expands),
    expect() {},
  };
}

function printType(ts: TypeScript, checker: ts.TypeChecker, type: ts.Type, spell: Spell, expands: boolean): string {
  const { factory, NodeBuilderFlags: Flag } = ts;
  const print = (node: ts.Node, spell: Spell) =>
    ts
      .createPrinter({ removeComments: true }, { substituteNode: (_, inner) => substitute(inner, spell) })
      .printNode(ts.EmitHint.Unspecified, node, undefined as unknown as ts.SourceFile);

  /** Replaces the first name of each reference. Other identifiers with a symbol are parameters and properties. */
  const substitute = (node: ts.Node, spell: Spell): ts.Node => {
    if (ts.isUnionTypeNode(node)) {
      const members = node.types.map((member) => ({ member, text: print(member, (symbol) => symbol?.name ?? "") }));
      return factory.createUnionTypeNode(
        members.sort((a, b) => byUnionOrder(a.text, b.text)).map(({ member }) => member),
      );
    }
    const written = ts.isTypeReferenceNode(node) ? node.typeName : ts.isTypeQueryNode(node) ? node.exprName : undefined;
    let first = written;
    while (first && ts.isQualifiedName(first)) first = first.left;
    const symbol = first && boundSymbolOf(first);
    if (!first || (symbol && symbol.flags & ts.SymbolFlags.TypeParameter)) return node;
    const { typeArguments } = node as ts.TypeReferenceNode;
    const rename = (name: ts.EntityName): ts.EntityName =>
      ts.isIdentifier(name)
        ? factory.createIdentifier(spell(symbol, !!typeArguments))
        : factory.createQualifiedName(rename(name.left), name.right);
    return ts.isTypeQueryNode(node)
      ? factory.createTypeQueryNode(rename(written!), typeArguments)
      : factory.createTypeReferenceNode(rename(written!), typeArguments);
  };

  const flags = Flag.NoTruncation | Flag.UseAliasDefinedOutsideCurrentScope | Flag.IgnoreErrors;
  return print(checker.typeToTypeNode(type, undefined, expands ? flags | Flag.InTypeAlias : flags)!, spell);
}
