// TypeScript 7 prints a type without telling which declaration each name stands for. They are found again here.
import type ts from "typescript";
import { withoutExtension } from "../../model/paths.js";
import { byUnionOrder, type Spell, type Symbol, type Type, type TypeChecker } from "../checker.js";
import type { Compiler } from "../compiler.js";
import { fromNative, type NativeSignature, type NativeType, type Wrappers } from "./types.js";

/** A type's text, waiting for the spelling of its names. */
export function typeTemplateOf(
  ts: Compiler,
  checker: TypeChecker,
  wrap: Wrappers,
  type: NativeType,
  expands: boolean,
): (spell: Spell) => string {
  const Flag = wrap.client.sync.TypeFormatFlags;
  // With the flag for aliases from other scopes, names would lose their modules.
  const flags = Flag.NoTruncation | Flag.UseFullyQualifiedType;
  const text = wrap.project.checker.typeToString(type.raw, undefined, expands ? flags | Flag.InTypeAlias : flags);
  if (type.raw.isIntrinsicType() || type.flags & ts.TypeFlags.Boolean) return () => text;
  const file = ts.parse("type.ts", `type T = ${text};`);
  const known = symbolsIn(ts, checker, wrap, type);
  const children = (node: ts.Node) => {
    const found: ts.Node[] = [];
    ts.forEachChild(node, (child) => void found.push(child));
    return found;
  };

  const find = (name: string, module: string | undefined, meaning: ts.SymbolFlags): Symbol | undefined => {
    const isIn = (symbol: Symbol) =>
      withoutExtension(symbol.declarations?.[0]?.getSourceFile().fileName ?? "") === module;
    const named = [...known].filter((symbol) => symbol.name === name);
    // A name that is printed bare is not exported.
    const isBare = (symbol: Symbol) => !checker.getParentOfSymbol(symbol);
    const found = named.find(module === undefined ? isBare : isIn) ?? named[0];
    if (found || module === undefined) return found ?? checker.resolveName(name, undefined, meaning);
    const { program } = wrap.project;
    const fileName = program.getSourceFileNames().find((other) => withoutExtension(other) === module);
    const exporter = fileName && checker.getSymbolAtLocation(fromNative(program.getSourceFile(fileName)));
    return exporter ? checker.getExportOfModule(exporter, name) : undefined;
  };

  /** The names of type parameters, and of parameters for `typeof`, that the text itself declares. */
  const bound = new Set<string>();
  const declare = (node: ts.Node): void => {
    if (ts.isTypeParameterDeclaration(node) || ts.isParameter(node)) bound.add(node.name.getText(file));
    children(node).forEach(declare);
  };
  declare(file);

  const print = (node: ts.Node, spell: Spell): string => {
    if (node.kind === ts.SyntaxKind.UnionType) {
      const members = children(node).map((member) => ({ member, key: print(member, (symbol) => symbol?.name ?? "") }));
      return members
        .sort((a, b) => byUnionOrder(a.key, b.key))
        .map(({ member }) => print(member, spell))
        .join(" | ");
    }
    const isImport = ts.isImportTypeNode(node);
    const isQuery = ts.isTypeQueryNode(node) || (isImport && node.isTypeOf);
    let first: ts.Node | undefined = isImport
      ? node.qualifier
      : ts.isTypeReferenceNode(node)
        ? node.typeName
        : ts.isTypeQueryNode(node)
          ? node.exprName
          : undefined;
    while (first && ts.isQualifiedName(first)) first = first.left;
    let [printed, copied] = ["", node.getStart(file)];
    if (first && (isImport || !bound.has(first.getText(file)))) {
      const module = isImport ? ((node.argument as ts.LiteralTypeNode).literal as ts.StringLiteral).text : undefined;
      const { Value, Type, Namespace } = ts.SymbolFlags;
      const symbol = find(first.getText(file), module && withoutExtension(module), isQuery ? Value : Type | Namespace);
      const hasArguments = !!(node as ts.TypeReferenceNode).typeArguments;
      if (!symbol || !(symbol.flags & ts.SymbolFlags.TypeParameter))
        [printed, copied] = [(isQuery ? "typeof " : "") + spell(symbol, hasArguments), first.end];
    }
    for (const child of children(node)) {
      if (child.getStart(file) < copied) continue;
      printed += file.text.slice(copied, child.getStart(file)) + print(child, spell);
      copied = child.end;
    }
    return printed + file.text.slice(copied, node.end);
  };
  return (spell) => print((file.statements[0] as ts.TypeAliasDeclaration).type, spell);
}

/** The declarations that a type's text may name, each with the namespaces and enums around it. */
function symbolsIn(ts: Compiler, checker: TypeChecker, wrap: Wrappers, root: NativeType): Set<Symbol> {
  const symbols = new Set<Symbol>();
  const types = new Set<Type | undefined>([root]);
  const { Class, Interface, Enum, EnumMember, TypeParameter, ValueModule } = ts.SymbolFlags;
  const add = (symbol: Symbol | undefined) => {
    for (; symbol?.declarations; symbol = checker.getParentOfSymbol(symbol)) symbols.add(symbol);
  };
  for (const type of types as Set<NativeType | undefined>) {
    if (!type || types.size > MOST_TYPES) continue;
    const { raw } = type;
    const symbol = type.getSymbol();
    add(type.aliasSymbol);
    const parts: (Type | undefined)[] = [...(type.aliasTypeArguments ?? [])];
    const isNamed = symbol && symbol.flags & (Class | Interface | Enum | EnumMember | TypeParameter | ValueModule);
    if (isNamed || raw.isUniqueESSymbolType()) add(symbol);
    if (type.aliasSymbol && type !== root) {
      // Only its name and arguments are printed.
    } else if (raw.isUnionType() || raw.isIntersectionType() || raw.isTemplateLiteralType()) {
      parts.push(...type.types, raw.isUnionType() ? wrap.type(raw.getOrigin()) : undefined);
    } else if (raw.isIndexType() || raw.isStringMappingType()) parts.push(wrap.type(raw.getTarget()));
    else if (raw.isIndexedAccessType()) parts.push(wrap.type(raw.getObjectType()), wrap.type(raw.getIndexType()));
    else if (raw.isSubstitutionType()) parts.push(wrap.type(raw.getBaseType()));
    else if (raw.isConditionalType())
      parts.push(...[raw.getCheckType(), raw.getExtendsType(), raw.getTrueType(), raw.getFalseType()].map(wrap.type));
    else if (raw.isTypeParameter()) parts.push(type === root ? undefined : wrap.type(raw.getConstraint()));
    else if (raw.isTypeReference() || isNamed) parts.push(...(checker.getTypeArguments(type) ?? []));
    else if (raw.isObjectType()) {
      if (raw.isMappedType())
        parts.push(...[raw.getConstraintType(), raw.getTemplateType(), raw.getNameType()].map(wrap.type));
      for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
        parts.push(signature.getReturnType(), ...signature.parameters.map(checker.getTypeOfSymbol));
        parts.push(...(signature as NativeSignature).raw.getTypeParameters().map(wrap.type));
      }
      parts.push(
        ...type.getProperties().map(checker.getTypeOfSymbol),
        ...raw.getIndexInfos().map(({ valueType }) => wrap.type(valueType)),
      );
    }
    for (const part of parts) types.add(part);
  }
  return symbols;
}

/** A generic type can unfold for ever. What lies beyond is found by its module's exports. */
const MOST_TYPES = 2000;
