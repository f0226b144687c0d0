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

/** A generic type can unfold for ever. Such a one goes by its name. */
const MOST_TYPES = 1000;

export class TypeKeys {
  private readonly outlines = new Map<ts.Type, Outline>();
  private readonly keys = new Map<ts.Type, string>();

  constructor(private readonly reader: Reader) {}

  of(type: ts.Type, fill?: ReadonlyMap<ts.Type, ts.Type>): string {
    return fill ? this.compute(type, fill) : memo(this.keys, type, () => this.compute(type, new Map()));
  }

  /** Types are told apart in rounds, each a level deeper, until one finds no new difference. So cycles do no harm. */
  private compute(root: ts.Type, fill: ReadonlyMap<ts.Type, ts.Type>): string {
    const outlineOf = (type: ts.Type) => memo(this.outlines, fill.get(type) ?? type, () => this.outline(fill.get(type) ?? type));
    if (!outlineOf(root).inner.length) return outlineOf(root).label;
    const types = new Set([root]);
    for (const type of types) {
      if (types.size > MOST_TYPES) return this.printed(root);
      for (const inner of outlineOf(type).inner) types.add(inner);
    }
    const signatures = new Set([...types].flatMap((type) => outlineOf(type).signatures ?? []));
    const labelOf = (type: ts.Type) => {
      const node = type.flags & this.reader.ts.TypeFlags.TypeParameter ? type.getSymbol()?.declarations?.[0] : undefined;
      const owner = node && signatures.has(node.parent) ? (node.parent as ts.SignatureDeclaration) : undefined;
      return owner ? `<${owner.typeParameters!.indexOf(node as ts.TypeParameterDeclaration)}>` : outlineOf(type).label;
    };
    let colours = new Map([...types].map((type) => [type, labelOf(type)]));
    for (let count = 0; count < (count = new Set(colours.values()).size); ) {
      const before = colours;
      const colourOf = (type: ts.Type) => {
        const { inner, isSet } = outlineOf(type);
        const list = inner.map((one) => before.get(one)!);
        return inner.length ? hash(JSON.stringify([before.get(type), isSet ? [...new Set(list)].sort() : list])) : before.get(type)!;
      };
      colours = new Map([...types].map((type) => [type, colourOf(type)]));
    }
    return `#${hash(JSON.stringify([colours.get(root), [...new Set(colours.values())].sort()]))}`;
  }

  private outline(type: ts.Type): Outline {
    const { ts, checker } = this.reader;
    const Flag = ts.TypeFlags;
    const leaf = (label: string) => ({ label, inner: [] });
    if (checker.isErrorType(type)) return leaf(`unresolved ${checker.typeToString(type)}`);
    if (type.flags & (Flag.String | Flag.Number)) return leaf(type.flags & Flag.String ? "string" : "number");
    if (type.isUnion() || type.isIntersection()) return { label: type.isUnion() ? "|" : "&", inner: type.types, isSet: true };
    if (type.flags & (Flag.EnumLike | Flag.TypeParameter | Flag.UniqueESSymbol))
      return leaf(`${type.flags & Flag.TypeParameter ? "parameter " : ""}${this.nameOf(type.getSymbol())}`);
    const value = checker.getLiteralValue(type);
    if (value !== undefined) return leaf(typeof value === "bigint" ? `${value}n` : JSON.stringify(value));
    const template = checker.getTemplate(type);
    if (template) return { label: JSON.stringify(template.texts), inner: template.types };
    if (!(type.flags & Flag.Object)) return leaf(this.printed(type));
    const [tuple, typeArguments] = [checker.getTupleShape(type), checker.getTypeArguments(type)];
    const items = tuple?.items.map(({ isOptional, isRest }) => (isRest ? "..." : isOptional ? "?" : "_"));
    if (typeArguments)
      return { label: tuple ? `${tuple.isReadonly ? "readonly " : ""}[${items!.join()}]` : this.nameOf(type.getSymbol()), inner: typeArguments };
    const { Class, Enum, ValueModule } = ts.SymbolFlags;
    const symbol = type.getSymbol();
    if (symbol && symbol.flags & (Class | Enum | ValueModule)) return leaf(`typeof ${this.nameOf(symbol)}`);
    const outline = this.membersOf(type);
    // A mapped type over keys that are not known yet has no members to go by.
    const node = symbol?.declarations?.[0];
    const isOpen = node && ts.isMappedTypeNode(node) && !outline.inner.length && type.aliasTypeArguments?.some(({ flags }) => flags & Flag.Instantiable);
    return isOpen ? leaf(this.printed(type)) : outline;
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
    const indexes = checker.getIndexInfosOfType(type).map(({ keyType, type }): [string, ts.Type[]] => [`[${this.of(keyType)}]`, [type]]);
    const [calls, constructions] = [type.getCallSignatures(), type.getConstructSignatures()];
    const signatures = [...calls, ...constructions].map((signature, index): [string, ts.Type[]] => {
      const marks = signature.parameters.map(({ valueDeclaration: node }) =>
        node && ts.isParameter(node) ? (node.dotDotDotToken ? "..." : ts.hasQuestionToken(node) || node.initializer ? "?" : "_") : "_",
      );
      const bounds = ((signature.declaration as ts.SignatureDeclaration | undefined)?.typeParameters ?? []).map(({ constraint }) =>
        constraint ? checker.getTypeFromTypeNode(constraint) : checker.getUnknownType(),
      );
      const inner = [...bounds, ...signature.parameters.map((symbol) => checker.getTypeOfSymbol(symbol)), signature.getReturnType()];
      return [`${index < calls.length ? "" : "new"}<${bounds.length}>(${marks.join()})`, inner];
    });
    const all = [...properties.sort(byLabel), ...indexes.sort(byLabel), ...signatures];
    return {
      label: `{${all.map(([label]) => label).join()}}`,
      inner: all.flatMap(([, types]) => types),
      signatures: [...calls, ...constructions].flatMap(({ declaration }) => declaration ?? []),
    };
  }

  private printed(type: ts.Type): string {
    return this.reader.checker.printType(type, (symbol) => this.nameOf(symbol));
  }

  private nameOf(symbol: ts.Symbol | undefined): string {
    const { ts, modules, program } = this.reader;
    const nodes = symbol?.declarations ?? [];
    if (!nodes[0]) return symbol?.name ?? "unknown";
    const builtIn = nodes.find((node) => program.isDefaultLibrary(node.getSourceFile().fileName));
    if (builtIn) return pathOf(ts, builtIn).join(".");
    const names = nodes.map((node) => {
      const path = pathOf(ts, node);
      // What is declared in a body or an expression may have a namesake beside it.
      const isLocal = ts.findAncestor(node, (outer) => ts.isBlock(outer) || ts.isClassExpression(outer));
      return `${modules.idOf(node.getSourceFile())}#${path.join(".")}${isLocal ? `@${node.end}` : ""}`;
    });
    return names.sort()[0]!;
  }
}

export function acceptsUndefined({ ts, checker, program }: Reader, property: ts.Symbol): boolean {
  const { Any, Unknown, Void, Undefined } = ts.TypeFlags;
  const type = checker.getTypeOfSymbol(property);
  const isExact = program.options.exactOptionalPropertyTypes && property.flags & ts.SymbolFlags.Optional;
  const isUndefined = (part: ts.Type) => part.flags & Undefined && (!isExact || part === checker.getUndefinedType());
  const found = (type.isUnion() ? type.types : [type]).some((part) => part.flags & (Any | Unknown | Void) || isUndefined(part));
  return found || (!!(property.flags & ts.SymbolFlags.Optional) && !isExact);
}
