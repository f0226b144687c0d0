// Ordinary decorators, as processors see them.
import type * as ts from "../../compiler/types.js";
import { isConst, modifiersOf, unwrap } from "../../read/nodes.js";
import type { Reader } from "../../read/reader.js";
import { hasBody, ownNameOf, signaturesOf, syntacticKindOf } from "../../read/sites.js";
import type { Decorator } from "../api/decorators.js";
import type { Element } from "../api/elements.js";
import { argumentsOf, declarationBehind, type Argument, type Bindings } from "./decorator-arguments.js";
import type { ElementTable } from "./element.js";

/** The decorators of a declaration that are no annotations. */
export function decoratorsOf(table: ElementTable, node: ts.Node): SourceDecorator[] {
  const { ts, reader } = table.view;
  const isOrdinary = (one: ts.Decorator) => !reader.uses.on(node).some(({ candidate }) => candidate.decorator === one);
  const all = modifiersOf(node).filter(ts.isDecorator).filter(isOrdinary);
  const partsOf = (expression: ts.Expression) =>
    (/\bapplyDecorators\b/.test(expression.getText()) && composedOf(reader, expression)) || [expression];
  return all.flatMap(({ expression }) =>
    partsOf(expression).map((part) => new SourceDecorator(table, part, node.parent, new Map(), [])),
  );
}

/** Some decorators, each followed by all that it stands for. */
export const withParts = (decorators: readonly SourceDecorator[]): SourceDecorator[] =>
  decorators.flatMap((one) => [one, ...withParts(one.parts ?? [])]);

export class SourceDecorator implements Decorator {
  readonly name: string;
  readonly element: Element | undefined;
  readonly arguments: readonly Argument[];
  readonly #table: ElementTable;
  readonly #declaration: ts.Node | undefined;
  readonly #isCalled: boolean;
  /** The declarations that have led here. */
  readonly #outer: readonly ts.Node[];

  constructor(
    table: ElementTable,
    written: ts.Expression,
    scope: ts.Node,
    bindings: Bindings,
    outer: readonly ts.Node[],
  ) {
    const { ts, reader } = table.view;
    const expression = unwrap(ts, written);
    const call = ts.isCallExpression(expression) ? expression : undefined;
    const callee = call ? unwrap(ts, call.expression) : expression;
    const declaration = declarationBehind(reader, reader.names.named(callee, scope)?.declarations?.[0]);
    [this.#table, this.#declaration, this.#isCalled, this.#outer] = [table, declaration, !!call, outer];
    this.element = declaration && syntacticKindOf(ts, declaration) ? table.of(declaration) : undefined;
    this.name = declaration && this.element ? ownNameOf(ts, declaration) : callee.getText();
    this.arguments = argumentsOf(table, call?.arguments ?? [], bindings);
  }

  /** What it names, also through constants that are only other names. */
  static declarationOf(decorator: SourceDecorator): ts.Node | undefined {
    return decorator.#declaration;
  }

  get parts(): SourceDecorator[] | undefined {
    const [table, declaration] = [this.#table, this.#declaration];
    const { ts, reader } = table.view;
    if (!declaration || !this.element || this.#outer.includes(declaration)) return undefined;
    const [outer, bindings] = [[...this.#outer, declaration], new Map<ts.Node, readonly Argument[]>()];
    const partsIn = (expression: ts.Expression | undefined) =>
      composedOf(reader, expression)?.map((part) => new SourceDecorator(table, part, part, bindings, outer));
    if (declaration.getSourceFile().isDeclarationFile) return undefined;
    // An edit within a body is otherwise taken to concern no other file.
    table.onSearch(undefined, [this.element]);
    const value =
      isConst(ts, declaration) && declaration.initializer ? unwrap(ts, declaration.initializer) : declaration;
    if (!this.#isCalled) return value === declaration ? undefined : partsIn(value as ts.Expression);
    const factory = ts.isFunctionLike(value)
      ? (signaturesOf(ts, value).find(hasBody) as ts.FunctionLikeDeclaration | undefined)
      : undefined;
    for (const [index, parameter] of (factory?.parameters ?? []).entries()) {
      const given = this.arguments.slice(index, parameter.dotDotDotToken ? undefined : index + 1);
      bindings.set(
        parameter,
        given.length || !parameter.initializer ? given : argumentsOf(table, [parameter.initializer], bindings),
      );
    }
    return factory && partsIn(resultOf(ts, factory.body!));
  }
}

/** NestJS's, and that of the libraries which follow it. */
const COMPOSER = "applyDecorators";

/** What a body returns, if it does no more than declare constants and return. */
function resultOf(ts: ts.Compiler, body: ts.Node): ts.Expression | undefined {
  if (!ts.isBlock(body)) return body as ts.Expression;
  const [last, other] = body.statements.filter((statement) => !ts.isVariableStatement(statement));
  return last && !other && ts.isReturnStatement(last) ? last.expression : undefined;
}

/** Undefined unless each part is a name or the call of one. */
function composedOf(reader: Reader, written: ts.Expression | undefined): ts.Expression[] | undefined {
  const { ts, names } = reader;
  const expression = written && unwrap(ts, written);
  if (!expression) return undefined;
  const call = ts.isCallExpression(expression) ? expression : undefined;
  const symbol = names.named(call ? unwrap(ts, call.expression) : expression);
  if (!call || symbol?.name !== COMPOSER)
    return symbol?.valueDeclaration && !ts.isParameter(symbol.valueDeclaration) ? [expression] : undefined;
  const lists = call.arguments.map((argument) => composedOf(reader, argument));
  return lists.every((list) => !!list) ? lists.flat() : undefined;
}
