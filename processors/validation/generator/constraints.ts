// Each built-in constraint: what it fits, what it says, how it is tested, and what JSON Schema calls it.
import type { JsonSchema } from "../schema.js";
import { hasTextKeys, primitiveOf, type Rule, type Shape } from "./model.js";

/** What generated code may refer to. */
export interface Names {
  /** An export of the runtime. */
  runtime(name: string): string;
  literal(value: unknown): string;
  pattern(source: string): string;
}

type Values = Readonly<Record<"value" | "min" | "max", number>>;
type Family = "number" | "string" | "sized" | "date" | "boolean";

interface BuiltIn {
  readonly family: Family;
  readonly message: (values: Values) => string;
  readonly test: (value: string, values: Values, shape: Shape, names: Names) => string;
  readonly keywords?: (values: Values, shape: Shape) => JsonSchema;
}

export const FAMILIES: Record<Family, string> = {
  number: "a number or a bigint",
  string: "a string",
  sized: "a string, an array, a set, a map or a record",
  date: "a Date",
  boolean: "a boolean",
};

export function fitsFamily(family: Family, shape: Shape): boolean {
  const type = primitiveOf(shape) ?? shape.kind;
  if (family !== "sized") return type === family || (family === "number" && type === "bigint");
  const hasLength =
    shape.kind === "instance"
      ? /Array$|^Buffer$/.test(shape.global)
      : shape.kind === "object" && shape.indexes.length > 0;
  return hasLength || ["string", "array", "tuple", "set", "map"].includes(type);
}

const bound = (operator: string, keyword: string, words: string, fixed?: number): BuiltIn => ({
  family: "number",
  message: ({ value }) => `Must be ${words} ${fixed ?? value}.`,
  test: (value, values, _, names) => `${value} ${operator} ${names.literal(fixed ?? values.value)}`,
  keywords: ({ value }) => (Number.isFinite(fixed ?? value) ? { [keyword]: fixed ?? value } : {}),
});

function sizeTest(value: string, { min, max }: Omit<Values, "value">, shape: Shape, names: Names): string {
  const isText = primitiveOf(shape) === "string";
  const size =
    shape.kind === "object"
      ? `Object.keys(${value}).length`
      : `${value}.${/^(set|map)$/.test(shape.kind) ? "size" : "length"}`;
  // A string's length is between one and two times its code points, which mostly spares counting them.
  const counted = () => `${names.runtime("sizeOf")}(${value})`;
  const least = isText && min > 1 ? `(${size} >= ${2 * min} || ${counted()} >= ${min})` : `${size} >= ${min}`;
  const most = () => (isText ? `(${size} <= ${max} || ${counted()} <= ${max})` : `${size} <= ${max}`);
  return [...(min > 0 || max === Infinity ? [least] : []), ...(max < Infinity ? [most()] : [])].join(" && ");
}

function sizeKeywords({ min, max }: Omit<Values, "value">, shape: Shape): JsonSchema {
  const isKeyed = shape.kind === "object" || (shape.kind === "map" && hasTextKeys(shape.key));
  const unit = primitiveOf(shape) === "string" ? "Length" : isKeyed ? "Properties" : "Items";
  return { ...(min > 0 && { [`min${unit}`]: min }), ...(max < Infinity && { [`max${unit}`]: max }) };
}

const FORMATS: Record<string, [test: string, noun: string]> = {
  email: ["isEmail", "a mail address"],
  uuid: ["isUuid", "a UUID"],
  "date-time": ["isDateTime", "a date and time, as in RFC 3339"],
  date: ["isDate", "a date, as in RFC 3339"],
  duration: ["isDuration", "a duration, as in RFC 3339"],
  uri: ["isUri", "a URI"],
  ipv4: ["isIpv4", "an IPv4 address"],
  ipv6: ["isIpv6", "an IPv6 address"],
};

const format = (fixed?: string): BuiltIn => ({
  family: "string",
  message: ({ value }) => `Must be ${FORMATS[fixed ?? value]![1]}.`,
  test: (value, values, _, names) => `${names.runtime(FORMATS[fixed ?? values.value]![0])}(${value})`,
  keywords: ({ value }) => ({ format: fixed ?? value }),
});

const time = (operator: string, when: string): BuiltIn => ({
  family: "date",
  message: () => `Must be in the ${when}.`,
  test: (value) => `${value}.getTime() ${operator} Date.now()`,
});

const SOME = { min: 1, max: Infinity };

export const BUILT_IN: Readonly<Record<string, BuiltIn>> = {
  Min: bound(">=", "minimum", "at least"),
  Max: bound("<=", "maximum", "at most"),
  Positive: bound(">", "exclusiveMinimum", "above", 0),
  PositiveOrZero: bound(">=", "minimum", "at least", 0),
  Negative: bound("<", "exclusiveMaximum", "below", 0),
  NegativeOrZero: bound("<=", "maximum", "at most", 0),
  Int: {
    family: "number",
    message: () => "Must be a whole number.",
    test: (value, _, shape) =>
      `Number.isInteger(${primitiveOf(shape) === "bigint" ? `Number(${value} % BigInt(1))` : value})`,
    keywords: () => ({ type: "integer" }),
  },
  MultipleOf: {
    family: "number",
    message: ({ value }) => `Must be a multiple of ${value}.`,
    test(value, { value: step }, shape, names) {
      const isBig = primitiveOf(shape) === "bigint";
      if (Number.isInteger(step)) return isBig ? `!(${value} % BigInt(${step}))` : `${value} % ${step} === 0`;
      return `${names.runtime("isMultiple")}(${isBig ? `Number(${value})` : value}, ${step})`;
    },
    keywords: ({ value }) => ({ multipleOf: value }),
  },
  Size: {
    family: "sized",
    message: ({ min, max }) =>
      `Must have a size of ${min === max ? min : max === Infinity ? `at least ${min}` : min ? `${min} to ${max}` : `at most ${max}`}.`,
    test: sizeTest,
    keywords: sizeKeywords,
  },
  NotEmpty: {
    family: "sized",
    message: () => "Must not be empty.",
    test: (value, _, shape, names) => sizeTest(value, SOME, shape, names),
    keywords: (_, shape) => sizeKeywords(SOME, shape),
  },
  NotBlank: {
    family: "string",
    message: () => "Must not be blank.",
    test: (value) => `${value}.trim() !== ""`,
    keywords: () => ({ pattern: "\\S" }),
  },
  Pattern: {
    family: "string",
    message: ({ value }) => `Must match ${value}.`,
    test: (value, values, _, names) => `${names.pattern(String(values.value))}.test(${value})`,
    keywords: ({ value }) => ({ pattern: value }),
  },
  Email: format("email"),
  Format: format(),
  Past: time("<", "past"),
  Future: time(">", "future"),
  AssertTrue: {
    family: "boolean",
    message: () => "Must be true.",
    test: (value) => value,
    keywords: () => ({ const: true }),
  },
};

export const valuesOf = (rule: Pick<Rule, "values">): Values => rule.values as Values;

/** What is wrong with a constraint's values, and in which element. */
export function problemOf(code: string, { value, min, max }: Values): [problem: string, element: string] | undefined {
  if (code === "Size") {
    const wrong = (["min", "max"] as const).find(
      (key) =>
        !({ min, max }[key] >= 0) || !(Number.isInteger({ min, max }[key]) || (key === "max" && max === Infinity)),
    );
    if (wrong) return [`'${wrong}' must be a whole number that is not negative`, wrong];
    return min > max ? [`'min' is ${min}, which is above 'max', ${max}`, "min"] : undefined;
  }
  if (Number.isNaN(value)) return ["its value is not a number", "value"];
  if (code === "MultipleOf" && !(value > 0 && value < Infinity)) return ["its value must be above zero", "value"];
  try {
    if (code === "Pattern") new RegExp(String(value), "u");
  } catch (error) {
    return [(error as Error).message.replace(/^Invalid/, "invalid"), "value"];
  }
  return undefined;
}
