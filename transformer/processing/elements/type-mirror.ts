import type { AnyAnnotation } from "../../../runtime/annotation-types.js";
import { byUnionOrder } from "../../compiler/checker.js";
import type * as ts from "../../compiler/types.js";
import { isObjectValue, type Primitive } from "../../model/annotations.js";
import { isApplicable } from "../../model/targets.js";
import { valueOfType } from "../../read/constants/literal-types.js";
import { syntacticKindOf } from "../../read/sites.js";
import type { Element } from "../api/elements.js";
import type { TypeKind, TypeMirror } from "../api/types.js";
import { Annotated, Queries } from "./annotation-queries.js";
import type { ElementTable } from "./element.js";
import { partsOf } from "./trails/alignment.js";
import { commonMarksOf, isLost, lostAt, once, sourceOf, spansUnion } from "./trails/form.js";
import type { Branch, Form, Mark } from "./trails/form.js";
import type { Trails } from "./trails/trails.js";
import { fillIn, printType } from "./type-printer.js";

/** A type in one round's program. */
export interface Typed {
  readonly type: ts.Type;
  /** Aligned with the type. */
  readonly form: () => Form;
  /** What type parameters in it stand for, where the checker cannot be made to fill them in. */
  readonly fill?: ReadonlyMap<ts.Type, ts.Type>;
}

/** How to get from a type to one inside it. */
export interface Step {
  readonly type: ts.Type;
  readonly form: (trails: Trails, outer: Form) => Form;
  readonly fill?: Typed["fill"];
}

export class SourceType extends Annotated implements TypeMirror {
  readonly #table: ElementTable;
  readonly #typed: () => Typed;

  constructor(table: ElementTable, derive: (checker: ts.TypeChecker) => Typed) {
    super(() => new Queries(() => this.#annotations()));
    this.#table = table;
    this.#typed = table.view.perProgram(({ checker }) => derive(checker));
  }

  static from(mirror: TypeMirror): SourceType {
    if (!(mirror instanceof SourceType)) throw new TypeError(`Expected a type, but got ${String(mirror)}.`);
    return mirror;
  }

  /** The compiler's type in the current round. */
  static unwrap(mirror: TypeMirror): ts.Type {
    return SourceType.from(mirror).#type();
  }

  /** As source text. Undefined if part of it does not resolve. */
  static print(mirror: TypeMirror, nameOf: (symbol: ts.Symbol) => string): string | undefined {
    const own = SourceType.from(mirror);
    return own.#print((type) => printType(own.#table.view, type, nameOf));
  }

  /** A type inside another. `source` is the declaration whose type it is. */
  static inner(
    mirror: TypeMirror,
    step: (type: ts.Type, checker: ts.TypeChecker) => Step | undefined,
    source?: ts.Node,
  ): TypeMirror {
    const outer = SourceType.from(mirror);
    const table = outer.#table;
    return new SourceType(table, (checker) => {
      if (source) table.inferences.noteTypeOf(source);
      const [typed, trails] = [outer.#typed(), table.trails()];
      // A later round may lack what an earlier one had.
      const {
        type,
        form,
        fill = typed.fill,
      } = step(typed.type, checker) ?? { type: checker.getUnknownType(), form: () => [] };
      const filled = fill?.get(type);
      const align = (written: Form): Form => {
        if (filled || !fill || !type.isUnion()) return trails.alignment.align(written, filled ?? type);
        const { alignment } = trails;
        return type.types.flatMap((part) =>
          alignment.align(alignment.isNullish(part) ? [] : written, fill.get(part) ?? part),
        );
      };
      return {
        type: filled ?? type,
        fill: filled ? undefined : fill,
        form: once(() => align(form(trails, typed.form()))),
      };
    });
  }

  get kind(): TypeKind {
    const { view } = this.#table;
    const { checker } = view.reader;
    const { TypeFlags: Flag, SymbolFlags } = view.ts;
    const type = this.#type();
    if (type.flags & (Flag.String | Flag.Number)) return "primitive";
    const symbol = type.aliasSymbol ?? type.getSymbol();
    if (checker.isErrorType(type) || (symbol?.declarations?.length && view.lacks(symbol))) return "unresolved";
    if (type.flags & (Flag.Boolean | Flag.BigInt | Flag.ESSymbol | Flag.NonPrimitive)) return "primitive";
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
    if (!(declares & SymbolFlags.Interface) && type.getCallSignatures().length) return "function";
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
    return this.#list((type, checker) => {
      const own = checker.getTypeArguments(type);
      if (own)
        return own.map((type, index) => ({
          type,
          form: ({ members }, outer) => members.typeArgument(outer, index, own.length),
        }));
      const isIt = ({ node, aliasArguments }: Mark) =>
        aliasArguments && type.aliasSymbol!.declarations?.includes(node as ts.Declaration);
      return (type.aliasTypeArguments ?? []).map((type, index) => ({
        type,
        form: (_, outer) => commonMarksOf(outer).find(isIt)?.aliasArguments?.[index]?.() ?? lostAt(sourceOf(outer)),
      }));
    });
  }

  get parts(): TypeMirror[] {
    const { kind } = this;
    if (kind !== "union" && kind !== "intersection") return [];
    return this.#list((whole, checker): Step[] => {
      if (whole.isIntersection())
        return whole.types.map((type) => ({ type, form: (trails, outer) => pieceOf(trails, outer, type) }));
      const members = (whole.isUnion() ? whole.types : []).map((type) => ({
        type,
        text: checker.typeToString(type, true),
      }));
      // The checker keeps an intersection that nothing can be, such as one of two kinds of a discriminated union.
      return members
        .filter(({ text }) => text !== "never")
        .sort((a, b) => byUnionOrder(a.text, b.text))
        .map(({ type }) => {
          const own = partsOf(this.#typed().fill?.get(type) ?? type);
          return { type, form: (_, outer) => membersOf(outer, (branch) => own.includes(branch.type!)) };
        });
    });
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

  get isReadonly(): boolean {
    const [type, { checker }] = [this.#type(), this.#table.view.reader];
    return checker.isArrayType(type) ? type.getSymbol()!.name !== "Array" : !!checker.getTupleShape(type)?.isReadonly;
  }

  get key(): string {
    const { type, fill } = this.#typed();
    return this.#table.keys().of(type, fill);
  }

  get writtenKey(): string {
    return `${this.key} ${this.#table.trails().losses.contentKeyOf(this.#typed().form())}`;
  }

  get aliases(): Element[] {
    return this.#elementsOf(this.#marks().flatMap(({ node, aliasArguments }) => (aliasArguments ? node : [])));
  }

  get trail(): Element[] {
    return this.#elementsOf(this.#marks().map(({ node }) => node));
  }

  get isWritten(): boolean {
    return !this.#typed().form().some(isLost) && !this.#merged().length;
  }

  get lostTrail(): Element[] {
    const [trails, marks] = [this.#table.trails(), this.#marks()];
    const apart = this.#merged().flatMap((branch) => branch.marks.filter((mark) => !marks.includes(mark)));
    const lost = this.#typed()
      .form()
      .flatMap((branch) => trails.losses.candidatesFor(branch));
    return this.#elementsOf([...apart.map(({ node }) => node).filter((node) => trails.isAnnotated(node)), ...lost]);
  }

  get variants(): TypeMirror[] {
    return this.#list((type) =>
      this.#merged().map((branch) => ({
        type: branch.narrower ?? type,
        form: (_, outer) =>
          membersOf(outer, (other) => other === branch).map((one) => ({
            ...one,
            type: one.narrower ?? type,
            narrower: undefined,
          })),
      })),
    );
  }

  override toString(): string {
    return this.#print((type) => this.#table.view.reader.checker.typeToString(type, true))!;
  }

  #type(): ts.Type {
    return this.#typed().type;
  }

  #print(print: (type: ts.Type) => string | undefined): string | undefined {
    const { type, fill } = this.#typed();
    const text = print(type);
    if (!fill || text === undefined) return text;
    const texts = [...fill].map(([parameter, argument]) => [parameter.getSymbol()!.name, print(argument)] as const);
    return texts.every(([, one]) => one !== undefined)
      ? fillIn(this.#table.view.ts, text, new Map(texts as [string, string][]))
      : undefined;
  }

  #marks(): Mark[] {
    return commonMarksOf(this.#typed().form());
  }

  /** The branches that have become one type, if they differ in what is said of them. */
  #merged(): Branch[] {
    const { type, form } = this.#typed();
    if (type.isUnion() || form().length < 2) return [];
    const { losses } = this.#table.trails();
    const keys = form().map((branch) => losses.marksKeyOf(branch) + losses.contentKeyOf([branch]));
    return new Set(keys).size > 1 ? [...form()] : [];
  }

  #elementsOf(nodes: readonly ts.Node[]): Element[] {
    const { view } = this.#table;
    return [...new Set(nodes)]
      .filter((node) => syntacticKindOf(view.ts, node) && !view.isHidden(node))
      .map((node) => this.#table.memberOf(node));
  }

  #annotations(): AnyAnnotation[] {
    const { view, annotations } = this.#table;
    const uses = new Set(
      this.#marks()
        .map(({ node }) => node)
        .filter((node) => syntacticKindOf(view.ts, node) === "type"),
    );
    return [...uses]
      .flatMap((node) => view.reader.uses.annotationsOf(node))
      .filter(({ type }) => isApplicable(type, "type"))
      .map((annotation) => annotations.instanceOf(annotation));
  }

  #list(select: (type: ts.Type, checker: ts.TypeChecker) => readonly Step[]): TypeMirror[] {
    const steps = this.#table.view.perProgram(({ checker }) => select(this.#type(), checker));
    return steps().map((_, index) => SourceType.inner(this, () => steps()[index]));
  }
}

/** Some members of a union. What was said of the union as a whole stays with that. */
export function membersOf(form: Form, isWanted: (branch: Branch) => boolean): Form {
  const whole = commonMarksOf(form).filter(spansUnion);
  return form
    .filter(isWanted)
    .map((branch) => ({ ...branch, marks: branch.marks.filter((mark) => !whole.includes(mark)) }));
}

/** One part of an intersection, with the marks that stood before that part alone. */
function pieceOf({ alignment }: Trails, form: Form, type: ts.Type): Form {
  return form.map((branch) => {
    const atoms = branch.atoms.filter((atom) => alignment.fitsAtom(atom, type));
    const isWithin = (inner: Branch) => inner.atoms.length && inner.atoms.every((atom) => atoms.includes(atom));
    return atoms.length
      ? { atoms, type, marks: branch.marks.filter((mark) => mark.form.some(isWithin)) }
      : lostAt(sourceOf([branch]))[0]!;
  });
}
