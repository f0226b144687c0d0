// A text for each type that is equal exactly for identical types, whichever compiler has made them.
import type * as ts from "../../compiler/types.js";
import { hash } from "../../model/hash.js";
import { memo } from "../../model/memo.js";
import type { Reader } from "../../read/reader.js";
import { pathOf } from "../../read/site-paths.js";

/** A type without what is inside it. */
interface Outline {
  readonly label: string;
  readonly inner: readonly ts.Type[];
  /** For a union or intersection, whose order does not count. */
  readonly isSet?: boolean;
  /** Those of its signatures, whose names do not count. */
  readonly signatures?: readonly ts.Node[];
}

/** A generic type can unfold for ever. Such a one goes by its first levels. */
const MOST_TYPES = 1000;
const SKETCH_DEPTH = 6;

export class TypeKeys {
  private readonly outlines = new Map<ts.Type, Outline>();
  private readonly sketches: Map<ts.Type, string>[] = [];
  private readonly keys = new Map<ts.Type, string>();

  constructor(private readonly reader: Reader) {}

  of(type: ts.Type, fill?: ReadonlyMap<ts.Type, ts.Type>): string {
    return fill ? this.compute(type, fill) : memo(this.keys, type, () => this.compute(type, new Map()));
  }

  /** Types are told apart in rounds, each a level deeper, until one finds no new difference. So cycles do no harm. */
  private compute(root: ts.Type, fill: ReadonlyMap<ts.Type, ts.Type>): string {
    const outlineOf = (type: ts.Type) =>
      memo(this.outlines, fill.get(type) ?? type, () => this.outline(fill.get(type) ?? type));
    if (!outlineOf(root).inner.length) return outlineOf(root).label;
    const types = new Set([root]);
    for (const type of types) {
      if (types.size > MOST_TYPES) return `~${this.sketch(root, outlineOf, SKETCH_DEPTH)}`;
      for (const inner of outlineOf(type).inner) types.add(inner);
    }
    const signatures = new Set([...types].flatMap((type) => outlineOf(type).signatures ?? []));
    const labelOf = (type: ts.Type) => {
      const node =
        type.flags & this.reader.ts.TypeFlags.TypeParameter ? type.getSymbol()?.declarations?.[0] : undefined;
      const owner = node && signatures.has(node.parent) ? (node.parent as ts.SignatureDeclaration) : undefined;
      return owner ? `<${owner.typeParameters!.indexOf(node as ts.TypeParameterDeclaration)}>` : outlineOf(type).label;
    };
    let colours = new Map([...types].map((type) => [type, labelOf(type)]));
    for (let count = 0; count < (count = new Set(colours.values()).size);) {
      const before = colours;
      const colourOf = (type: ts.Type) => {
        const { inner, isSet } = outlineOf(type);
        const list = inner.map((one) => before.get(one)!);
        return inner.length
          ? hash(JSON.stringify([before.get(type), isSet ? [...new Set(list)].sort() : list]))
          : before.get(type)!;
      };
      colours = new Map([...types].map((type) => [type, colourOf(type)]));
    }
    return `#${hash(JSON.stringify([colours.get(root), [...new Set(colours.values())].sort()]))}`;
  }

  private sketch(type: ts.Type, outlineOf: (type: ts.Type) => Outline, depth: number): string {
    const { label, inner, isSet } = outlineOf(type);
    if (!depth || !inner.length) return label;
    return memo((this.sketches[depth] ??= new Map<ts.Type, string>()), type, () => {
      const list = inner.map((one) => this.sketch(one, outlineOf, depth - 1));
      return hash(JSON.stringify([label, isSet ? [...new Set(list)].sort() : list]));
    });
  }

  private outline(type: ts.Type): Outline {
    const { ts, checker } = this.reader;
    const Flag = ts.TypeFlags;
    const leaf = (label: string) => ({ label, inner: [] });
    if (checker.isErrorType(type)) return leaf(`unresolved ${checker.typeToString(type)}`);
    if (type.flags & (Flag.String | Flag.Number)) return leaf(type.flags & Flag.String ? "string" : "number");
    if (type.isUnion() || type.isIntersection())
      return { label: type.isUnion() ? "|" : "&", inner: type.types, isSet: true };
    if (type.flags & (Flag.EnumLike | Flag.TypeParameter | Flag.UniqueESSymbol))
      return leaf(`${type.flags & Flag.TypeParameter ? "parameter " : ""}${this.nameOf(type.getSymbol())}`);
    const value = checker.getLiteralValue(type);
    if (value !== undefined) return leaf(typeof value === "bigint" ? `${value}n` : JSON.stringify(value));
    const template = checker.getTemplate(type);
    if (template) return { label: JSON.stringify(template.texts), inner: template.types };
    const operands = checker.getOperands(type);
    if (operands?.node)
      return {
        label: `? ${this.placeOf(operands.node)}`,
        inner: [...operands.types, ...(type.aliasTypeArguments ?? [])],
      };
    if (operands && type.flags & Flag.Substitution) return this.outline(operands.types[0]!);
    if (operands)
      return { label: type.flags & Flag.StringMapping ? type.getSymbol()!.name : "operator", inner: operands.types };
    if (!(type.flags & Flag.Object)) return leaf(checker.typeToString(type));
    const [tuple, typeArguments] = [checker.getTupleShape(type), checker.getTypeArguments(type)];
    const items = tuple?.items.map(({ isOptional, isRest }) => (isRest ? "..." : isOptional ? "?" : "_"));
    if (typeArguments)
      return {
        label: tuple ? `${tuple.isReadonly ? "readonly " : ""}[${items!.join()}]` : this.nameOf(type.getSymbol()),
        inner: typeArguments,
      };
    const { Class, Enum, ValueModule } = ts.SymbolFlags;
    const symbol = type.getSymbol();
    if (symbol && symbol.flags & (Class | Enum | ValueModule)) return leaf(`typeof ${this.nameOf(symbol)}`);
    const outline = this.membersOf(type);
    // A mapped type over keys that are not known yet has no members to go by.
    const node = symbol?.declarations?.[0];
    const isOpen =
      node &&
      ts.isMappedTypeNode(node) &&
      !outline.inner.length &&
      type.aliasTypeArguments?.some(({ flags }) => flags & Flag.Instantiable);
    return isOpen ? { label: this.placeOf(node), inner: type.aliasTypeArguments! } : outline;
  }

  private membersOf(type: ts.Type): Outline {
    const { ts, checker } = this.reader;
    const byLabel = (a: [string, ...unknown[]], b: [string, ...unknown[]]) => (a[0] < b[0] ? -1 : Number(a[0] > b[0]));
    checker.expect({ members: type.getProperties() });
    const properties = type.getProperties().map((symbol): [string, ts.Type[]] => {
      // The name of a member that has a symbol as its key ends in a number of the compiler's.
      const name = symbol.name.replace(/^(__@.*)@\d+$/, "$1");
      const marks = `${symbol.flags & ts.SymbolFlags.Optional ? "?" : ""}${checker.isReadonlySymbol(symbol) ? "=" : ""}`;
      const isExact = symbol.flags & ts.SymbolFlags.Optional && !acceptsUndefined(this.reader, symbol);
      return [JSON.stringify(name) + marks + (isExact ? "!" : ""), [checker.getTypeOfSymbol(symbol)]];
    });
    const indexes = checker
      .getIndexInfosOfType(type)
      .map(({ keyType, type }): [string, ts.Type[]] => [`[${this.of(keyType)}]`, [type]]);
    const node = type.getSymbol()?.declarations?.[0];
    const isData = node && ts.isTypeLiteralNode(node) && node.members.every(ts.isPropertySignature);
    const [calls, constructions] = isData ? [[], []] : [type.getCallSignatures(), type.getConstructSignatures()];
    const signatures = [...calls, ...constructions].map((signature, index): [string, ts.Type[]] => {
      const marks = signature.parameters.map(({ valueDeclaration: node }) =>
        node && ts.isParameter(node)
          ? node.dotDotDotToken
            ? "..."
            : ts.hasQuestionToken(node) || node.initializer
              ? "?"
              : "_"
          : "_",
      );
      const bounds = ((signature.declaration as ts.SignatureDeclaration | undefined)?.typeParameters ?? []).map(
        ({ constraint }) => (constraint ? checker.getTypeFromTypeNode(constraint) : checker.getUnknownType()),
      );
      const inner = [
        ...bounds,
        ...signature.parameters.map((symbol) => checker.getTypeOfSymbol(symbol)),
        signature.getReturnType(),
      ];
      return [`${index < calls.length ? "" : "new"}<${bounds.length}>(${marks.join()})`, inner];
    });
    const all = [...properties.sort(byLabel), ...indexes.sort(byLabel), ...signatures];
    return {
      label: `{${all.map(([label]) => label).join()}}`,
      inner: all.flatMap(([, types]) => types),
      signatures: [...calls, ...constructions].flatMap(({ declaration }) => declaration ?? []),
    };
  }

  private nameOf(symbol: ts.Symbol | undefined): string {
    const { program } = this.reader;
    const nodes = symbol?.declarations ?? [];
    const builtIn = nodes.filter((node) => program.isDefaultLibrary(node.getSourceFile().fileName));
    return (builtIn.length ? builtIn : nodes).map((node) => this.placeOf(node)).sort()[0] ?? symbol?.name ?? "unknown";
  }

  private placeOf(node: ts.Node): string {
    const { ts, modules, program } = this.reader;
    const [file, path] = [node.getSourceFile(), pathOf(ts, node).join(".")];
    if (program.isDefaultLibrary(file.fileName)) return path;
    // What is declared in a body or an expression may have a namesake beside it.
    const isLocal = ts.findAncestor(node, (outer) => ts.isBlock(outer) || ts.isClassExpression(outer));
    return `${modules.idOf(file)}#${path}${isLocal ? `@${node.end}` : ""}`;
  }
}

export function acceptsUndefined({ ts, checker, program }: Reader, property: ts.Symbol): boolean {
  const { Any, Unknown, Void, Undefined } = ts.TypeFlags;
  const type = checker.getTypeOfSymbol(property);
  const isExact = program.options.exactOptionalPropertyTypes && property.flags & ts.SymbolFlags.Optional;
  const isUndefined = (part: ts.Type) => part.flags & Undefined && (!isExact || part === checker.getUndefinedType());
  const found = (type.isUnion() ? type.types : [type]).some(
    (part) => part.flags & (Any | Unknown | Void) || isUndefined(part),
  );
  return found || (!!(property.flags & ts.SymbolFlags.Optional) && !isExact);
}
