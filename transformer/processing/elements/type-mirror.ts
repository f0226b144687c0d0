import { byUnionOrder } from "../../compiler/checker.js";
import type * as ts from "../../compiler/types.js";
import { isObjectValue, type Primitive } from "../../model/annotations.js";
import { valueOfType } from "../../read/constants/literal-types.js";
import type { Element } from "../api/elements.js";
import type { TypeKind, TypeMirror } from "../api/types.js";
import type { ElementTable } from "./element.js";
import { printType } from "./type-printer.js";

export class SourceType implements TypeMirror {
  readonly #table: ElementTable;
  readonly #type: () => ts.Type;

  constructor(table: ElementTable, derive: (checker: ts.TypeChecker) => ts.Type) {
    this.#table = table;
    this.#type = table.view.perProgram(({ checker }) => derive(checker));
  }

  /** The compiler's type in the current round. */
  static unwrap(mirror: TypeMirror): ts.Type {
    if (!(mirror instanceof SourceType)) throw new TypeError(`Expected a type, but got ${String(mirror)}.`);
    return mirror.#type();
  }

  get kind(): TypeKind {
    const { view } = this.#table;
    const { checker } = view.reader;
    const { TypeFlags: Flag, SymbolFlags } = view.ts;
    const type = this.#type();
    const symbol = type.aliasSymbol ?? type.getSymbol();
    if (checker.isErrorType(type) || (symbol?.declarations?.length && view.lacks(symbol))) return "unresolved";
    if (type.flags & (Flag.String | Flag.Number | Flag.Boolean | Flag.BigInt | Flag.ESSymbol | Flag.NonPrimitive))
      return "primitive";
    if (type.flags & (Flag.Any | Flag.Unknown | Flag.Void | Flag.Undefined | Flag.Null | Flag.Never))
      return "primitive";
    if (checker.isArrayType(type)) return "array";
    if (checker.isTupleType(type)) return "tuple";
    if (type.flags & Flag.TypeParameter) return "type parameter";
    const declares = type.getSymbol()?.flags ?? 0;
    if (declares & SymbolFlags.Enum) return "declared";
    if (type.flags & Flag.Literal) return "literal";
    if (type.isUnion()) return "union";
    if (type.isIntersection()) return "intersection";
    if (!(type.flags & Flag.Object)) return "other";
    if (type.getCallSignatures().length && !(declares & SymbolFlags.Interface)) return "function";
    return declares & (SymbolFlags.Class | SymbolFlags.Interface) ? "declared" : "object";
  }

  get isResolved(): boolean {
    return printType(this.#table.view, this.#type(), (symbol) => symbol.name) !== undefined;
  }

  get element(): Element | undefined {
    const { kind } = this;
    const type = this.#type();
    const symbol =
      kind === "declared" || kind === "type parameter" || kind === "literal"
        ? type.getSymbol()
        : kind === "unresolved"
          ? undefined
          : type.aliasSymbol;
    const { ts } = this.#table.view;
    const declaration = symbol?.declarations?.find(
      (node) => !ts.isVariableDeclaration(node) && !ts.isModuleDeclaration(node) && !this.#table.view.isHidden(node),
    );
    return declaration && this.#table.of(declaration);
  }

  get typeArguments(): TypeMirror[] {
    return this.#list((type, checker) => checker.getTypeArguments(type) ?? type.aliasTypeArguments ?? []);
  }

  get parts(): TypeMirror[] {
    const isListed = this.kind === "union" || this.kind === "intersection";
    const select = (type: ts.Type, checker: ts.TypeChecker) => {
      if (!type.isUnion()) return type.isIntersection() ? type.types : [];
      const members = type.types.map((member) => ({ member, text: checker.typeToString(member, true) }));
      return members.sort((a, b) => byUnionOrder(a.text, b.text)).map(({ member }) => member);
    };
    return isListed ? this.#list(select) : [];
  }

  get value(): Primitive | undefined {
    const { ts, checker } = this.#table.view.reader;
    // An enum with one member is that member's type too.
    const isLiteral = this.kind === "literal" || this.#type().flags & ts.TypeFlags.Literal;
    const value = isLiteral ? valueOfType(ts, checker, this.#type()) : undefined;
    return value !== undefined && isObjectValue(value) && value.kind === "enum"
      ? value.value
      : (value as Primitive | undefined);
  }

  toString(): string {
    return this.#table.view.reader.checker.typeToString(this.#type(), true);
  }

  #list(select: (type: ts.Type, checker: ts.TypeChecker) => readonly ts.Type[]): TypeMirror[] {
    const types = this.#table.view.perProgram(({ checker }) => select(this.#type(), checker));
    return types().map((_, index) => this.#table.type((checker) => types()[index] ?? checker.getUnknownType()));
  }
}
