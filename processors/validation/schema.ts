// The object that is generated for each type.
import type { Issue, Result } from "./run.js";

export type JsonSchema = Record<string, unknown>;

/** What `assert` throws. */
export class ValidationError extends Error {
  readonly issues: Issue[];

  constructor(issues: Issue[]) {
    const lines = issues
      .slice(0, 3)
      .map(({ path, message }) => (path.length ? `${path.slice(0, 20).join(".")}: ${message}` : message));
    super([...lines, ...(issues.length > 3 ? [`And ${issues.length - 3} more.`] : [])].join(" "));
    this.name = "ValidationError";
    this.issues = issues;
  }

  /** A process may hold several copies of this class: as an ES module and as CommonJS, and from two packages. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    const isOwn = Function.prototype[Symbol.hasInstance].call(this, value);
    return isOwn || (this === ValidationError && value instanceof Error && Symbol.for("ts-apt.issues") in value);
  }

  /** @internal */
  get [Symbol.for("ts-apt.issues")](): true {
    return true;
  }
}

interface Checks<T> {
  /** A type guard. It neither copies nor converts. */
  readonly is: (value: unknown) => value is T;
  /** The value itself, or all that is wrong with it. */
  readonly validate: (value: unknown) => Result<T>;
  /** The value itself. Throws a `ValidationError`. */
  readonly assert: (value: unknown) => T;
}

interface Conversions<T> {
  /** From parsed JSON to a new value, or all that is wrong with the JSON. */
  readonly decode: (json: unknown) => Result<T>;
  /** To what `JSON.stringify` takes. It copies only what the type declares, and checks nothing. */
  readonly encode: (value: T) => unknown;
  /** Of the JSON form, in draft 2020-12. */
  readonly jsonSchema: () => JsonSchema;
}

/** Standard Schema. */
interface Standard<T> {
  readonly version: 1;
  readonly vendor: string;
  readonly validate: (
    value: unknown,
  ) => { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly Issue[] };
  readonly types?: { readonly input: unknown; readonly output: T } | undefined;
}

/** The schema of a type that has no JSON form. */
export interface Validator<T> extends Checks<T> {
  readonly "~standard": Standard<T>;
}

export interface Codec<T> extends Checks<T>, Conversions<T> {
  /** Standard Schema, whose `validate` is `decode`, and Standard JSON Schema. */
  readonly "~standard": Standard<T> & {
    readonly jsonSchema: Readonly<Record<"input" | "output", (options: { readonly target: string }) => JsonSchema>>;
  };
}

export function valueOf<T>(result: Result<T>): T {
  if (result.issues) throw new ValidationError(result.issues);
  return result.value;
}

export const validator = <T>(
  is: Checks<T>["is"],
  validate: Checks<T>["validate"],
  assert: Checks<T>["assert"],
): Validator<T> => ({
  is,
  validate,
  assert,
  "~standard": { version: 1, vendor: "ts-apt", validate },
});

export function codec<T>(
  is: Checks<T>["is"],
  validate: Checks<T>["validate"],
  assert: Checks<T>["assert"],
  decode: Conversions<T>["decode"],
  encode: Conversions<T>["encode"],
  json: string,
): Codec<T> {
  const parts = { is, validate, assert, decode, encode, jsonSchema: () => JSON.parse(json) as JsonSchema };
  const convert = ({ target }: { target: string }) => {
    if (target === "draft-2020-12") return parts.jsonSchema();
    if (target === "draft-07")
      return { ...asDraft7(parts.jsonSchema()), $schema: "http://json-schema.org/draft-07/schema#" };
    throw new Error(`ts-apt has no JSON Schema for '${target}'. Ask for 'draft-2020-12' or 'draft-07'.`);
  };
  return {
    ...parts,
    "~standard": {
      version: 1,
      vendor: "ts-apt",
      validate: parts.decode,
      jsonSchema: { input: convert, output: convert },
    },
  };
}

/** Knows only the keywords that ts-apt writes. */
function asDraft7(schema: JsonSchema): JsonSchema {
  const inner = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(inner) : typeof value === "object" ? asDraft7(value as JsonSchema) : value;
  const each = (value: unknown) =>
    Object.fromEntries(Object.entries(value as JsonSchema).map(([key, one]) => [key, inner(one)]));
  const entries = Object.entries(schema).map(([keyword, value]) => {
    if (keyword === "$ref") return ["allOf", [{ $ref: (value as string).replace("$defs", "definitions") }]];
    if (/^(\$defs|properties|patternProperties)$/.test(keyword))
      return [keyword === "$defs" ? "definitions" : keyword, each(value)];
    if (/^(items|prefixItems)$/.test(keyword))
      return [keyword === "items" && schema.prefixItems ? "additionalItems" : "items", inner(value)];
    return [keyword, /^(anyOf|allOf|not|additionalProperties|propertyNames)$/.test(keyword) ? inner(value) : value];
  });
  return Object.fromEntries(entries) as JsonSchema;
}
