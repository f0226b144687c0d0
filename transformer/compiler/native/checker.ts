import type ts from "typescript";
import { memo } from "../../model/memo.js";
import type { Symbol, Type, TypeChecker } from "../checker.js";
import type { ast, sync } from "./client.js";
import type { NativeCompiler } from "./compiler.js";
import { Foresight } from "./foresight.js";
import { typeTemplateOf } from "./type-template.js";
import { asNative, type NativeSignature, type NativeSymbol, type NativeType, type Wrappers } from "./types.js";

export function nativeChecker(ts: NativeCompiler, wrap: Wrappers): TypeChecker {
  const { checker } = wrap.project;
  const { TypeFormatFlags, ElementFlags, SymbolFlags } = wrap.client.sync;
  const raw = (type: Type) => (type as NativeType).raw;
  const rawSymbol = (symbol: Symbol) => (symbol as NativeSymbol).raw;
  const remembering =
    <K, V>(ask: (key: K) => V, known = new Map<K, V>()) =>
    (key: K) =>
      memo(known, key, () => ask(key));
  const symbols = new Map<ts.Node, NativeSymbol | undefined>();
  const nexts = new Map<sync.Symbol, sync.Symbol | undefined>();
  const targets = new Map<sync.Symbol, sync.Symbol>();
  // Only resolved when asked for, since that fetches the declaration's tree.
  const signatures = new Map<ts.Node, sync.Signature | undefined>();

  const foresight = new Foresight(ts, wrap);
  const isArrayTarget = remembering((target: sync.Type) => checker.isArrayType(target));
  const wholeTextOf = foresight.inBulk(
    Object.assign((type: sync.Type) => checker.typeToString(type, undefined, TypeFormatFlags.NoTruncation), {
      gen: (type: sync.Type) => checker.typeToString.gen(type, undefined, TypeFormatFlags.NoTruncation),
    }),
    (type) => simpleTextOf(ts, type) === undefined,
  );
  const indexInfosOf = foresight.inBulk(
    checker.getIndexInfosOfType,
    (type) => type.isObjectType() && (!type.isTypeReference() || type.isClassOrInterface()),
  );
  let undefinedType: Type | undefined;
  const docTagsOf = remembering((symbol: Symbol) => checker.getJsDocTagsOfSymbol(rawSymbol(symbol)));
  const made: TypeChecker = {
    resolveName: (name, at, meaning) =>
      wrap.symbol(checker.resolveName(name, meaning as number, at && asNative(at), false)),
    getSymbolAtLocation: remembering(
      (node: ts.Node) => wrap.symbol(checker.getSymbolAtLocation(asNative(node))),
      symbols,
    ),
    getSymbolOfDeclaration: remembering((node: ts.Node) => wrap.symbol(checker.getSymbolOfNode(asNative(node)))),
    getShorthandAssignmentValueSymbol: (node) => wrap.symbol(checker.getShorthandAssignmentValueSymbol(asNative(node))),
    getExportSpecifierLocalTargetSymbol: (node) =>
      wrap.symbol(checker.getExportSpecifierLocalTargetSymbol(asNative(node))),
    getAliasedSymbol(symbol) {
      const target = memo(targets, rawSymbol(symbol), () => checker.getAliasedSymbol(rawSymbol(symbol)));
      return checker.isUnknownSymbol(target) ? undefined : wrap.symbol(target);
    },
    getImmediateAliasedSymbol: (symbol) =>
      wrap.symbol(memo(nexts, rawSymbol(symbol), () => checker.getImmediateAliasedSymbol(rawSymbol(symbol)))),
    getExportsOfModule: remembering((module: Symbol) => checker.getExportsOfModule(rawSymbol(module)).map(wrap.symbol)),
    getExportOfModule: (module, name) => wrap.symbol(checker.getMemberInModuleExports(rawSymbol(module), name)),
    getParentOfSymbol: remembering((symbol: Symbol) => wrap.symbol(rawSymbol(symbol).getParent())),
    isConstEnumOnly: ({ flags }) => !!(flags & SymbolFlags.ConstEnumOnlyModule),
    getDocumentation: (symbol) => checker.getDocumentationCommentOfSymbol(rawSymbol(symbol)),
    fileNamesOf: (symbol) => rawSymbol(symbol).declarations.map(({ path }) => path),
    isDeclaredIn: (symbol, owner) =>
      rawSymbol(symbol).declarations.every(
        ({ path }) => path === asNative<ast.SourceFile>(owner.getSourceFile()).path,
      ) && !!symbol.declarations?.every(({ parent }) => parent === owner),
    hasDocTag: (symbol, name) => docTagsOf(symbol).some((tag) => tag.name === name),
    getConstantValue: remembering((member: ts.Node) => checker.getConstantValue(asNative(member)) ?? undefined),

    getTypeOfSymbol: remembering(
      (symbol: Symbol) => wrap.type(checker.getTypeOfSymbol(rawSymbol(symbol))),
      foresight.typesOfSymbols,
    ),
    getDeclaredTypeOfSymbol: remembering((symbol: Symbol) =>
      wrap.type(checker.getDeclaredTypeOfSymbol(rawSymbol(symbol))),
    ),
    getTypeAtLocation: remembering(
      (node: ts.Node) => wrap.type(checker.getTypeAtLocation(asNative(node))),
      foresight.typesOfNodes,
    ),
    getTypeFromTypeNode: remembering((node: ts.Node) => wrap.type(checker.getTypeFromTypeNode(asNative(node)))),
    getContextualType: remembering((node: ts.Node) => wrap.type(checker.getContextualType(asNative(node)))),
    getTypeOfAssignmentPattern: (pattern) => wrap.type(checker.getTypeOfAssignmentPattern(asNative(pattern))),
    getSignatureFromDeclaration: (node) => wrap.signature(checker.getSignatureFromDeclaration(asNative(node))),
    getChosenSignature: (call) =>
      wrap.declaration(memo(signatures, call, () => checker.getResolvedSignature(asNative(call)))?.declaration),
    getUnknownType: () => wrap.type(checker.getUnknownType()),
    getUndefinedType: () => (undefinedType ??= wrap.type(checker.getUndefinedType())),
    getStringLiteralType: remembering((value: string) => wrap.type(checker.getStringLiteralType(value))),
    getIndexInfosOfType: remembering((type: Type) =>
      indexInfosOf(raw(type)).map(({ keyType, valueType }) => ({
        keyType: wrap.type(keyType),
        type: wrap.type(valueType),
      })),
    ),
    getTupleShape: remembering((type: Type) => {
      const own = raw(type);
      if (!own.isTupleType()) return undefined;
      const { readonly, elementFlags, labeledElementDeclarations } = own.getTarget();
      const items = elementFlags.map((flags, index) => ({
        isOptional: !!(flags & ElementFlags.Optional),
        isRest: !!(flags & ElementFlags.Variable),
        name: (wrap.declaration(labeledElementDeclarations?.[index]) as ts.NamedTupleMember | undefined)?.name.text,
      }));
      return { isReadonly: readonly, items };
    }),
    getTemplate(type) {
      const own = raw(type);
      return own.isTemplateLiteralType() ? { texts: own.texts, types: (type as NativeType).types } : undefined;
    },
    getOperands(type) {
      const own = raw(type);
      if (own.isConditionalType())
        return {
          types: [own.getCheckType(), own.getExtendsType()].map(wrap.type),
          node: wrap.declaration(own.getRoot().node),
        };
      if (own.isIndexedAccessType()) return { types: [own.getObjectType(), own.getIndexType()].map(wrap.type) };
      if (own.isSubstitutionType()) return { types: [wrap.type(own.getBaseType())] };
      return own.isIndexType() || own.isStringMappingType() ? { types: [wrap.type(own.getTarget())] } : undefined;
    },
    isReadonlySymbol: remembering((symbol: Symbol) => {
      const node = symbol.flags & SymbolFlags.Transient ? undefined : symbol.valueDeclaration;
      return node && ts.isPropertySignature(node)
        ? !!(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Readonly)
        : checker.isReadonlySymbol(rawSymbol(symbol));
    }),
    getNullableType: (type, flags) => wrap.type(checker.getNullableType(raw(type), flags)),
    getAwaitedType: (type) => wrap.type(checker.getAwaitedType(raw(type))),
    getBaseTypeOfLiteralType: remembering((type: Type) => wrap.type(checker.getBaseTypeOfLiteralType(raw(type)))),
    getTypeArguments: remembering((type: Type) => {
      const own = raw(type);
      if (!own.isTypeReference()) return own.isClassOrInterface() ? [] : undefined;
      // Any other reference may have `this` as a last argument.
      const count = own.isTupleType() ? undefined : own.getTarget().getTypeParameters().length;
      return (foresight.typeArguments.get(own) ?? checker.getTypeArguments(own)).slice(0, count).map(wrap.type);
    }),
    getLiteralValue(type) {
      const own = raw(type);
      return own.isLiteralType() ? own.value : undefined;
    },
    isArrayType(type) {
      const own = raw(type);
      return own.isTypeReference() && !own.isClassOrInterface()
        ? isArrayTarget(own.getTarget())
        : own.isTypeReference() && /^(Readonly)?Array$/.test(own.getSymbol()?.name ?? "") && isArrayTarget(own);
    },
    isTupleType: (type) => raw(type).isTupleType(),
    isFixedTuple(type) {
      const own = raw(type);
      return own.isTupleType() && own.getTarget().elementFlags.every((flags) => !(flags & ElementFlags.NonRequired));
    },
    isErrorType: (type) => raw(type).isErrorType(),
    isTypeAssignableTo: (source, target) => source === target || checker.isTypeAssignableTo(raw(source), raw(target)),

    symbolToString: (symbol) => checker.symbolToString(rawSymbol(symbol)),
    signatureToString: (signature) => checker.signatureToString((signature as NativeSignature).raw),
    typeToString: (type, isWhole = false) =>
      (type as NativeType).once(
        `text ${isWhole}`,
        () => simpleTextOf(ts, raw(type)) ?? (isWhole ? wholeTextOf(raw(type)) : checker.typeToString(raw(type))),
      ),
    printType: (type, spell, expands = false) =>
      (type as NativeType).once(`source ${expands}`, () => typeTemplateOf(ts, made, wrap, type as NativeType, expands))(
        spell,
      ),

    expect({ names = [], calls = [], imports, members, declarations }) {
      if (members) return void foresight.members(members);
      if (declarations) foresight.declarations(declarations);
      const imported = imports?.().filter((name) => !symbols.has(name)) ?? [];
      const fresh = [...imported, ...names.filter((name) => !symbols.has(name))];
      const found = fresh.length > 1 ? checker.getSymbolAtLocation(fresh.map((name) => asNative(name))) : [];
      found.forEach((symbol, index) => symbols.set(fresh[index]!, wrap.symbol(symbol)));
      const aliases = found
        .slice(0, imported.length)
        .filter((symbol) => symbol && symbol.flags & SymbolFlags.Alias) as sync.Symbol[];
      ts.batch(aliases, (alias) => checker.getAliasedSymbol.gen(alias)).forEach((target, index) =>
        targets.set(aliases[index]!, target),
      );
      ts.batch(aliases, (alias) => checker.getImmediateAliasedSymbol.gen(alias)).forEach((next, index) =>
        nexts.set(aliases[index]!, next),
      );
      ts.batch(calls, (call) => checker.getResolvedSignature.gen(asNative(call))).forEach((signature, index) =>
        signatures.set(calls[index]!, signature),
      );
    },
  };
  return made;
}

/** What needs no request. */
function simpleTextOf({ TypeFlags }: NativeCompiler, type: sync.Type): string | undefined {
  if (type.flags & TypeFlags.EnumLike) return undefined;
  if (type.isStringLiteralType()) return /^[\w -]{0,50}$/.test(type.value) ? `"${type.value}"` : undefined;
  const { String, Number, Null, Undefined } = TypeFlags;
  return type.isIntrinsicType() && type.flags & (String | Number | Null | Undefined) ? type.intrinsicName : undefined;
}
