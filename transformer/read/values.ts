import type * as ts from "../compiler/types.js";
import {
  isObjectValue,
  showValue,
  type AnnotationElement,
  type AnnotationType,
  type EnumValue,
  type Primitive,
  type Value,
  type ValueType,
} from "../model/annotations.js";
import type { CodeName, Finding, Fix, Span } from "../model/findings.js";
import { asKey, didYouMean, quoteAll } from "../model/spelling.js";
import type { AnnotationTypes } from "./annotation-types.js";
import { Evaluator } from "./constants/evaluator.js";
import { combine, isFailure, scopeOf, spanIn, type Constant, type Result, type Scope } from "./constants/result.js";
import type { Names } from "./names.js";
import { symbolOf, unwrap } from "./nodes.js";

interface Parts {
  readonly ts: ts.Compiler;
  readonly program: ts.Program;
  readonly checker: ts.TypeChecker;
  readonly names: Names;
  readonly types: AnnotationTypes;
}

interface Entry {
  name: string;
  key: ts.Node;
  expression: ts.Expression;
}

/** Reads the arguments of an annotation into values of its elements' types. */
export class Values {
  private readonly ts: ts.Compiler;
  private readonly constants: Evaluator;

  constructor(parts: Parts) {
    this.ts = parts.ts;
    this.constants = new Evaluator(parts, (type, args, scope, at) => this.read(type, args, scope, at));
  }

  /** Any expression in a file, as a constant. */
  evaluate(expression: ts.Expression): Result {
    return this.constants.evaluate(expression, scopeOf(expression));
  }

  /** `at` is the annotation's name. `spans`, if given, receives where each value is written. */
  read(
    type: AnnotationType,
    args: readonly ts.Expression[],
    scope: Scope,
    at: Span,
    spans?: Map<string, Span>,
  ): Result {
    const findings: Finding[] = [];
    const report = (code: CodeName, node: ts.Node, message: string) =>
      void findings.push({ code, message, span: spanIn(scope, node) });
    const values = new Map<string, Value>();
    const parts: Constant[] = [];
    const seen = new Set<string>();
    const flags = { isUnresolved: false, isTooDeep: false, hasFailed: false };
    let cause: string | undefined;
    const entries = this.entriesOf(type, args, report);
    let isUnderstood = !findings.length;
    for (const { name, key, expression } of entries) {
      const element = type.elements.find((candidate) => candidate.name === name);
      if (!element) {
        report("unknownElement", key, unknownElement(type, name, key === expression));
        isUnderstood = false;
        continue;
      }
      if (seen.has(name)) report("repeatedElement", key, `'${name}' is given twice in '@${type.name}'. Remove one.`);
      seen.add(name);
      spans?.set(name, spanIn(scope, expression));
      const symbol = symbolOf(element);
      if (symbol) scope.mentions?.push({ symbol, span: spanIn(scope, key) });
      const result = this.readElement(type, element, expression, scope);
      if (isFailure(result)) {
        if (!findings.length) cause = result.cause;
        findings.push(...result.findings);
        flags.hasFailed = true;
        flags.isUnresolved ||= !!result.isUnresolved;
        flags.isTooDeep ||= !!result.isTooDeep;
      } else {
        values.set(name, result.value);
        parts.push(result);
      }
    }
    // A misspelt name is one mistake, not also a missing element.
    const missing = isUnderstood ? type.elements.filter(({ name, required }) => required && !seen.has(name)) : [];
    if (missing.length) {
      const message = `'@${type.name}' needs a value for ${quoteAll(missing.map(({ name }) => name))}, which has no default.`;
      findings.push({ code: "missingElement", message, span: at, fix: this.addElements(missing, args, scope, at) });
    }
    if (findings.length || flags.hasFailed) return { findings, cause, ...flags };
    const size = parts.reduce((sum, part) => sum + part.size, 1);
    return combine({ kind: "annotation", type, values }, parts, size);
  }

  /** The value of one element: as written in a use, or as its default. */
  readElement(type: AnnotationType, element: AnnotationElement, expression: ts.Expression, scope: Scope): Result {
    const result = this.constants.evaluate(expression, scope);
    if (isFailure(result)) return result;
    const value = fit(result.value, element.type);
    if (value !== undefined) return value === result.value ? result : { ...result, value };
    if (element.type.kind === "invalid") return { findings: [] };
    const item = element.type.kind === "array" ? element.type.item : undefined;
    const given =
      item && Array.isArray(result.value) ? result.value.find((part) => fit(part, item) === undefined)! : result.value;
    const shown = showValue(given).replace(/^(.{57}).{4,}$/s, "$1...");
    const message = `'${element.name}' of '@${type.name}' must be of type '${element.type.text}', which ${shown} is not.`;
    return { findings: [{ code: "wrongValueType", message, span: spanIn(scope, expression) }] };
  }

  private entriesOf(
    type: AnnotationType,
    args: readonly ts.Expression[],
    report: (code: CodeName, node: ts.Node, message: string) => void,
  ): Entry[] {
    const { ts } = this;
    const [first, second] = args;
    if (!first) return [];
    if (second) {
      report(
        "malformedUse",
        second,
        `'@${type.name}' takes one argument: a value, an array, or an object that names its elements.`,
      );
      return [];
    }
    const object = unwrap(ts, first);
    if (!ts.isObjectLiteralExpression(object)) return [{ name: "value", key: first, expression: first }];
    return object.properties.flatMap((property) => {
      const { name } = property;
      if (name && (ts.isIdentifier(name) || ts.isStringLiteral(name) || ts.isNumericLiteral(name))) {
        if (ts.isPropertyAssignment(property)) return { name: name.text, key: name, expression: property.initializer };
        if (ts.isShorthandPropertyAssignment(property))
          return { name: name.text, key: property, expression: property.name };
      }
      report(
        "malformedUse",
        property,
        `Write each element of '@${type.name}' as 'name: value', without spreads, methods or computed names.`,
      );
      return [];
    });
  }

  private addElements(missing: AnnotationElement[], args: readonly ts.Expression[], scope: Scope, at: Span): Fix {
    const { ts } = this;
    const description = `Add ${quoteAll(missing.map(({ name }) => name))}`;
    const added = missing.map(({ name, type }) => `${asKey(name)}: ${placeholderFor(type)}`).join(", ");
    const [first] = args;
    if (!first) {
      const after = at.end - scope.offset;
      const parentheses = /^\s*\(\s*\)/.exec(scope.text.text.slice(after, after + 80))?.[0] ?? "";
      return { description, span: { start: at.end, end: at.end + parentheses.length }, text: `({ ${added} })` };
    }
    const span = spanIn(scope, first);
    const object = unwrap(ts, first);
    if (!ts.isObjectLiteralExpression(object)) {
      return { description, span, text: `{ value: ${first.getText(scope.text)}, ${added} }` };
    }
    const last = object.properties.at(-1);
    if (!last) return { description, span, text: `{ ${added} }` };
    const { end } = spanIn(scope, last);
    return { description, span: { start: end, end }, text: `, ${added}` };
  }
}

function unknownElement(type: AnnotationType, name: string, isShorthand: boolean): string {
  const names = type.elements.map((element) => element.name);
  if (!names.length) return `'@${type.name}' has no elements, so it takes no values.`;
  if (isShorthand)
    return `'@${type.name}' has no element 'value'. Name the element, as in '@${type.name}({ ${names[0]}: ... })'.`;
  return `'@${type.name}' has no element '${name}'.${didYouMean(name, names) || ` Its elements are ${quoteAll(names)}.`}`;
}

function placeholderFor(type: ValueType): string {
  if (type.kind === "array") return "[]";
  if (type.kind === "choice") return showValue(type.choices[0]!);
  if (type.kind === "annotation") return `${type.type.name}()`;
  return { string: '""', number: "0", boolean: "false", bigint: "0n" }[type.text] ?? "Object";
}

const isEnum = (value: Value): value is EnumValue => isObjectValue(value) && value.kind === "enum";

/** The value as an element of that type holds it, or undefined if it does not fit. */
function fit(value: Value, type: ValueType): Value | undefined {
  switch (type.kind) {
    case "array": {
      const items = (Array.isArray(value) ? value : [value]).map((item) => fit(item, type.item));
      return items.includes(undefined) ? undefined : (items as Value[]);
    }
    case "primitive": {
      const plain = isEnum(value) ? value.value : value;
      return typeof plain === type.text ? plain : undefined;
    }
    case "choice":
      return fitChoice(value, type.choices);
    case "class":
      return isObjectValue(value) && value.kind === "class" && type.accepts(value) ? value : undefined;
    case "annotation":
      return isObjectValue(value) && value.kind === "annotation" && value.type === type.type ? value : undefined;
    case "invalid":
      return undefined;
  }
}

function fitChoice(value: Value, choices: readonly (Primitive | EnumValue)[]): Value | undefined {
  if (isEnum(value)) {
    // The built-in enums have no handle in the choices, since any copy of ts-apt may supply them.
    const isSameEnum = (choice: EnumValue) =>
      choice.enumHandle ? choice.enumHandle === value.enumHandle : choice.name === value.name;
    if (choices.some((choice) => isEnum(choice) && isSameEnum(choice) && choice.value === value.value)) return value;
    return choices.includes(value.value) ? value.value : undefined;
  }
  if (typeof value === "object") return undefined;
  if (choices.includes(value)) return value;
  // As in TypeScript, a number fits a numeric enum that has it, or whose flags it combines.
  const members = choices.filter(isEnum).filter((choice) => typeof choice.value === "number");
  if (typeof value !== "number" || !members.length) return undefined;
  const flags = members.reduce((all, member) => all | (member.value as number), 0);
  return members.find((member) => member.value === value) ?? ((value & flags) === value ? value : undefined);
}
