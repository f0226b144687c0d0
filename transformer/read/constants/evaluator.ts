import type * as ts from "../../compiler/types.js";
import { isObjectValue, type AnnotationType, type Primitive, type Value } from "../../model/annotations.js";
import { BUILT_IN_ENUMS } from "../../model/built-ins.js";
import type { Span } from "../../model/findings.js";
import { LIMITS } from "../../model/limits.js";
import type { AnnotationTypes } from "../annotation-types.js";
import type { Names } from "../names.js";
import { namePartsOf, unwrap } from "../nodes.js";
import { Declarations } from "./declarations.js";
import { BINARY, sizeOf, UNARY, wouldOverflow } from "./operators.js";
import { combine, isFailure, spanIn, type Constant, type Failure, type Result, type Scope } from "./result.js";

interface Parts {
  readonly ts: ts.Compiler;
  readonly program: ts.Program;
  readonly checker: ts.TypeChecker;
  readonly names: Names;
  readonly types: AnnotationTypes;
}

const TOO_LARGE = `is larger than the limit of ${LIMITS.valueSize} characters or parts`;
const NO_VALUE = "stands for no value, and an element cannot be null or undefined. Give it a default instead";

/** Reads an annotation that stands as a value. */
type ReadNested = (type: AnnotationType, args: readonly ts.Expression[], scope: Scope, at: Span) => Result;

/** Evaluates constant expressions as JavaScript would. It returns values or reasons, and throws nothing. */
export class Evaluator {
  private readonly ts: ts.Compiler;
  private readonly declarations: Declarations;
  private depth = 0;

  constructor(
    private readonly parts: Parts,
    private readonly readNested: ReadNested,
  ) {
    this.ts = parts.ts;
    this.declarations = new Declarations(parts, (node, scope) => this.evaluate(node, scope));
  }

  evaluate(expression: ts.Expression, scope: Scope): Result {
    const tooDeep = (): Failure => ({
      ...this.fail(expression, scope, `is nested deeper than the limit of ${LIMITS.nesting} levels`),
      isTooDeep: true,
    });
    if (this.depth > LIMITS.nesting) return tooDeep();
    this.depth++;
    const result = this.evaluateUnwrapped(unwrap(this.ts, expression), scope);
    this.depth--;
    if (isFailure(result)) return result;
    if (result.height > LIMITS.nesting) return tooDeep();
    return result.size > LIMITS.valueSize ? this.fail(expression, scope, TOO_LARGE) : result;
  }

  private evaluateUnwrapped(node: ts.Expression, scope: Scope): Result {
    const { ts } = this;
    if (ts.isStringLiteralLike(node)) return primitive(node.text);
    if (ts.isNumericLiteral(node)) return primitive(Number(node.text));
    if (ts.isBigIntLiteral(node)) return this.attempt(node, scope, [], () => BigInt(node.text.slice(0, -1)));
    if (node.kind === ts.SyntaxKind.TrueKeyword) return primitive(true);
    if (node.kind === ts.SyntaxKind.FalseKeyword) return primitive(false);
    if (ts.isArrayLiteralExpression(node)) return this.array(node, scope);
    if (ts.isTemplateExpression(node)) return this.template(node, scope);
    if (ts.isBinaryExpression(node)) return this.binary(node, scope);
    if (ts.isPrefixUnaryExpression(node)) {
      const operator = UNARY[ts.tokenToString(node.operator)!];
      if (operator) return this.operate(node, scope, [node.operand], operator);
    }
    if (ts.isTypeOfExpression(node)) return this.operate(node, scope, [node.expression], (operand) => typeof operand);
    if (ts.isConditionalExpression(node)) {
      const parts = this.all([node.condition, node.whenTrue, node.whenFalse], scope);
      if (!Array.isArray(parts)) return parts;
      const chosen = parts[plain(parts[0]!.value) ? 1 : 2]!;
      return combine(chosen.value, parts, chosen.size);
    }
    if (ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
      return this.name(node, scope);
    }
    if (ts.isCallExpression(node)) return this.call(node, scope);
    return this.fail(node, scope, this.whyNot(node));
  }

  private whyNot(node: ts.Expression): string {
    const { ts } = this;
    if (node.kind === ts.SyntaxKind.NullKeyword || ts.isVoidExpression(node) || ts.isOmittedExpression(node))
      return NO_VALUE;
    if (ts.isObjectLiteralExpression(node)) return "is an object. Group values in a nested annotation instead";
    if (ts.isFunctionLike(node)) return "is a function, and an annotation holds only data";
    if (ts.isNewExpression(node)) return "creates an object at run time";
    if (ts.isRegularExpressionLiteral(node)) return "is a regular expression. Write its pattern as a string";
    if (ts.isClassExpression(node)) return "is a class expression. Declare the class and write its name";
    return "is computed at run time";
  }

  private name(node: ts.Expression, scope: Scope): Result {
    const { ts } = this;
    const path = this.pathOf(node, scope);
    if (!path) return this.fail(node, scope, "is computed at run time");
    const symbols = this.parts.names.along(path, scope.at);
    if (!symbols.length && path.length === 2) {
      const builtIn = BUILT_IN_ENUMS.get(path[0]!)?.find(({ value }) => value === path[1]);
      if (builtIn) return combine(builtIn, [], 1);
    }
    if (ts.isIdentifier(node) && node.text === "undefined") return this.fail(node, scope, NO_VALUE);
    const result = this.declarations.valueAlong(path, symbols);
    if (typeof result === "string") return this.fail(node, scope, result);
    if (!isFailure(result)) return result;
    // The cause lies in another declaration: report it here, in its own words.
    const cause = result.cause ?? result.findings[0]?.message;
    const message = cause
      ? `'${this.show(node, scope)}' is not constant: ${cause}`
      : `Cannot find the constant '${this.show(node, scope)}'.`;
    return { ...result, cause, findings: [{ code: "notConstant", message, span: spanIn(scope, node) }] };
  }

  /** The names of `a.b["c"]`. */
  private pathOf(node: ts.Expression, scope: Scope): string[] | undefined {
    const { ts } = this;
    const path: string[] = [];
    for (; !ts.isIdentifier(node) && path.length <= LIMITS.nesting; node = unwrap(ts, node.expression)) {
      if (ts.isPropertyAccessExpression(node)) path.unshift(node.name.text);
      else if (ts.isElementAccessExpression(node)) {
        const key = this.evaluate(node.argumentExpression, scope);
        const name = isFailure(key) ? undefined : plain(key.value);
        if (name === undefined || typeof name === "object") return undefined;
        path.unshift(String(name));
      } else return undefined;
    }
    return ts.isIdentifier(node) ? [node.text, ...path] : undefined;
  }

  private call(node: ts.CallExpression, scope: Scope): Result {
    const symbol = this.parts.names.named(node.expression, scope.at);
    const type = this.parts.types.of(symbol);
    if (type) return this.readNested(type, node.arguments, scope, spanIn(scope, node.expression));
    const isUnresolved = !symbol && !!namePartsOf(this.ts, node.expression);
    return { ...this.fail(node, scope, "calls a function, which happens only at run time"), isUnresolved };
  }

  private array(node: ts.ArrayLiteralExpression, scope: Scope): Result {
    const { ts } = this;
    const parts = this.all(
      node.elements.map((item) => (ts.isSpreadElement(item) ? item.expression : item)),
      scope,
    );
    if (!Array.isArray(parts)) return parts;
    const size = parts.reduce((sum, part) => sum + Math.max(1, part.size), 0);
    if (size > LIMITS.valueSize) return this.fail(node, scope, TOO_LARGE);
    const spread = node.elements.find((item, index) => ts.isSpreadElement(item) && !Array.isArray(parts[index]!.value));
    if (spread) return this.fail(spread, scope, "spreads something that is not an array");
    const items = parts.flatMap(({ value }, index) => (ts.isSpreadElement(node.elements[index]!) ? value : [value]));
    return combine(items, parts, size);
  }

  private template(node: ts.TemplateExpression, scope: Scope): Result {
    const { head, templateSpans } = node;
    return this.operate(
      node,
      scope,
      templateSpans.map((span) => span.expression),
      (...values) =>
        templateSpans.reduce((text, span, index) => text + String(values[index]) + span.literal.text, head.text),
    );
  }

  private binary(node: ts.BinaryExpression, scope: Scope): Result {
    const token = this.ts.tokenToString(node.operatorToken.kind)!;
    if (token === "&&" || token === "||" || token === "??") {
      const parts = this.all([node.left, node.right], scope);
      if (!Array.isArray(parts)) return parts;
      const isLeft = token === "??" || !!plain(parts[0]!.value) === (token === "||");
      const chosen = parts[isLeft ? 0 : 1]!;
      return combine(chosen.value, parts, chosen.size);
    }
    const operator = BINARY[token];
    if (!operator) return this.fail(node, scope, `uses '${token}', which works only at run time`);
    return this.operate(node, scope, [node.left, node.right], (left, right) => {
      if (wouldOverflow(token, left, right)) throw new RangeError(`the result ${TOO_LARGE}`);
      return operator(left, right);
    });
  }

  private operate(
    node: ts.Node,
    scope: Scope,
    operands: ts.Expression[],
    apply: (...values: number[]) => Primitive,
  ): Result {
    const parts = this.all(operands, scope);
    if (!Array.isArray(parts)) return parts;
    const values = parts.map((part) => plain(part.value));
    const object = operands.find((_, index) => typeof values[index] === "object");
    if (object)
      return this.fail(object, scope, "is not a string, number, boolean or bigint, so no operator applies to it");
    return this.attempt(node, scope, parts, () => apply(...(values as number[])));
  }

  private attempt(node: ts.Node, scope: Scope, parts: Constant[], compute: () => Primitive): Result {
    try {
      const value = compute();
      return combine(value, parts, sizeOf(value));
    } catch (error) {
      return this.fail(node, scope, `cannot be computed (${(error as Error).message})`);
    }
  }

  /** Every part must be constant, also one that an operator would skip. */
  private all(nodes: readonly ts.Expression[], scope: Scope): Constant[] | Failure {
    const parts: Constant[] = [];
    for (const node of nodes) {
      const part = this.evaluate(node, scope);
      if (isFailure(part)) return part;
      parts.push(part);
    }
    return parts;
  }

  private fail(node: ts.Node, scope: Scope, reason: string): Failure {
    const cause = `'${this.show(node, scope)}' ${reason}.`;
    const message = `An annotation's value must be a constant, but ${cause}`;
    return { cause, findings: [{ code: "notConstant", message, span: spanIn(scope, node) }] };
  }

  private show(node: ts.Node, scope: Scope): string {
    const text = node.getText(scope.text).slice(0, 200).replace(/\s+/g, " ");
    return text.length > 40 ? `${text.slice(0, 37)}...` : text;
  }
}

const primitive = (value: Primitive): Constant => combine(value, [], sizeOf(value));

/** An enum member takes part in an operation by its value. */
const plain = (value: Value): Value => (isObjectValue(value) && value.kind === "enum" ? value.value : value);
