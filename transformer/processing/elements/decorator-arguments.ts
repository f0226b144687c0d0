// The arguments of ordinary decorators.
import type * as ts from "../../compiler/types.js";
import { isObjectValue, type Value } from "../../model/annotations.js";
import { LIMITS } from "../../model/limits.js";
import { isConst, symbolOf, unwrap } from "../../read/nodes.js";
import type { Reader } from "../../read/reader.js";
import { nameOf } from "../../read/sites.js";
import type { DecoratorArgument } from "../api/decorators.js";
import type { Element } from "../api/elements.js";
import type { TypeMirror } from "../api/types.js";
import type { ElementTable } from "./element.js";

/** What the parameters of a composed decorator stand for: no argument, one, or those of a rest parameter. */
export type Bindings = ReadonlyMap<ts.Node | undefined, readonly Argument[]>;

/** The first declaration of what one stands for, so that overloads and `const Alias = Get` count as one. */
export function declarationBehind(
  { ts, names }: Pick<Reader, "ts" | "names">,
  start: ts.Node | undefined,
): ts.Node | undefined {
  const met = new Set(start ? [start] : []);
  for (const node of met) {
    const initializer = isConst(ts, node) && node.initializer && unwrap(ts, node.initializer);
    const next = (initializer && names.named(initializer)) || names.of(node);
    if (next?.declarations?.[0]) met.add(next.declarations[0]);
  }
  return [...met].at(-1);
}

/** The arguments that some expressions are, with the parameters among them replaced. */
export function argumentsOf(
  table: ElementTable,
  nodes: readonly ts.Expression[],
  bindings: Bindings,
  depth = 0,
): Argument[] {
  const { ts, reader } = table.view;
  return nodes.flatMap((node, index) => {
    const named = unwrap(ts, ts.isSpreadElement(node) ? node.expression : node);
    const declaration = bindings.size ? reader.names.named(named)?.valueDeclaration : undefined;
    const bound = bindings.get(declaration);
    const isWhole = ts.isSpreadElement(node) === !!(declaration as ts.ParameterDeclaration | undefined)?.dotDotDotToken;
    // One that was left out is dropped only where that moves no other.
    return bound && isWhole && (bound.length || index === nodes.length - 1)
      ? bound
      : new Argument(table, node, depth, bindings);
  });
}

export class Argument implements DecoratorArgument {
  readonly text: string;
  readonly #table: ElementTable;
  readonly #node: ts.Expression;
  readonly #depth: number;
  readonly #bindings: Bindings;

  constructor(table: ElementTable, node: ts.Expression, depth: number, bindings: Bindings) {
    this.#bindings = bindings;
    [this.#table, this.#node, this.#depth, this.text] = [table, node, depth, node.getText()];
  }

  get type(): TypeMirror {
    return this.#table.type((checker) => checker.getTypeAtLocation(this.#node), this.#node);
  }

  get isConstant(): boolean {
    return !!this.#evaluate();
  }

  get value(): unknown {
    return this.#evaluate()?.value;
  }

  get properties(): DecoratorArgument["properties"] {
    const entries = this.#entries();
    return (
      entries && Object.assign(Object.create(null) as object, Object.fromEntries(entries.filter((entry) => !!entry)))
    );
  }

  get items(): Argument[] | undefined {
    const { ts } = this.#table.view;
    const literal = this.#literal();
    if (!ts.isArrayLiteralExpression(literal)) return undefined;
    return literal.elements.flatMap(
      (item) => (ts.isSpreadElement(item) && this.#part(item.expression).items) || this.#part(item),
    );
  }

  get element(): Element | undefined {
    const { ts, reader } = this.#table.view;
    let node = unwrap(ts, this.#node);
    const { body } = (ts.isFunctionLike(node) ? node : {}) as { body?: ts.Node };
    const [only] = body && ts.isBlock(body) ? body.statements : [];
    if (body) node = unwrap(ts, (only && ts.isReturnStatement(only) && only.expression) || (body as ts.Expression));
    const declaration = declarationBehind(reader, reader.names.named(node)?.valueDeclaration);
    const found =
      declaration &&
      reader.names.of(declaration)?.declarations?.find((one) => ts.isClassLike(one) || ts.isEnumDeclaration(one));
    return found && this.#table.of(found);
  }

  #part(node: ts.Expression): Argument {
    const [table, depth, bindings] = [this.#table, this.#depth + 1, this.#bindings];
    return argumentsOf(table, [node], bindings, depth)[0] ?? new Argument(table, node, depth, bindings);
  }

  /** The expression, or what the constant that it names is initialised with. */
  #literal(): ts.Expression {
    const { ts, reader } = this.#table.view;
    const node = unwrap(ts, this.#node);
    const named = this.#depth < LIMITS.nesting && declarationBehind(reader, reader.names.named(node)?.valueDeclaration);
    return named && isConst(ts, named) && named.initializer ? unwrap(ts, named.initializer) : node;
  }

  /** Undefined stands for a part whose name is not known. */
  #entries(): ([string, Argument] | undefined)[] | undefined {
    const { ts } = this.#table.view;
    const literal = this.#literal();
    if (!ts.isObjectLiteralExpression(literal)) return undefined;
    return literal.properties.flatMap((property): ([string, Argument] | undefined)[] => {
      if (!property.name)
        return this.#part((property as { expression: ts.Expression }).expression).#entries() ?? [undefined];
      const key = ts.isComputedPropertyName(property.name)
        ? this.#part(property.name.expression).value
        : nameOf(ts, property);
      const value = ts.isPropertyAssignment(property)
        ? property.initializer
        : ts.isShorthandPropertyAssignment(property)
          ? property.name
          : property;
      return [
        typeof key === "string" || typeof key === "number"
          ? [String(key), this.#part(value as ts.Expression)]
          : undefined,
      ];
    });
  }

  #evaluate(): { value: unknown } | undefined {
    const { ts, reader } = this.#table.view;
    const node = unwrap(ts, this.#node);
    if (node.kind === ts.SyntaxKind.NullKeyword) return { value: null };
    if (ts.isIdentifier(node) && node.text === "undefined") return { value: undefined };
    if (this.#bindings.get(reader.names.named(node)?.valueDeclaration)?.length === 0) return { value: undefined };
    const { value } = reader.values.evaluate(node);
    if (value !== undefined) return { value: this.#plain(value) };
    const [entries, items] = [this.#entries(), this.items];
    const parts = (items ?? entries?.map((entry) => entry?.[1]))?.map((part) => part && part.#evaluate());
    if (!parts?.every((part) => !!part)) return undefined;
    return {
      value: items
        ? parts.map(({ value }) => value)
        : Object.fromEntries(parts.map(({ value }, at) => [entries![at]![0], value])),
    };
  }

  #plain(value: Value): unknown {
    if (Array.isArray(value)) return value.map((item) => this.#plain(item));
    if (!isObjectValue(value)) return value;
    if (value.kind === "annotation") return this.#table.annotations.instanceOf(value);
    if (value.kind === "enum") return value.value;
    const declaration = symbolOf(value.reference)?.valueDeclaration;
    return declaration && this.#table.of(declaration);
  }
}
