import type { BuiltInName } from "../../runtime/built-in-records.js";
import type { ElementType, RetentionPolicy } from "../../runtime/enums.js";

export type TargetName = `${ElementType}`;
export type RetentionName = `${RetentionPolicy}`;

/** Something declared in a program. `handle` is the compiler's symbol, which only `read/` looks into. */
export interface Reference {
  readonly name: string;
  readonly handle: object | undefined;
}

export type Primitive = string | number | boolean | bigint;

export interface EnumValue {
  readonly kind: "enum";
  /** `Color.Red` */
  readonly name: string;
  readonly value: string | number;
  /** Tells enums of one name apart. Missing in a value that was read from a record. */
  readonly enumHandle?: object;
}

/** A class, or an annotation type, as a value. */
export interface ClassValue {
  readonly kind: "class";
  readonly reference: Reference;
  readonly annotationType?: AnnotationType;
}

export interface Annotation {
  readonly kind: "annotation";
  readonly type: AnnotationType;
  /** The values that were written, without defaults. */
  readonly values: ReadonlyMap<string, Value>;
}

export type Value = Primitive | EnumValue | ClassValue | Annotation | Value[];

/** The type of an annotation's element. `text` is how a message spells it. */
export type ValueType = { readonly text: string } & (
  | { readonly kind: "primitive" }
  | { readonly kind: "choice"; readonly choices: readonly (Primitive | EnumValue)[] }
  | { readonly kind: "class"; accepts(value: ClassValue): boolean }
  | { readonly kind: "annotation"; readonly type: AnnotationType }
  | { readonly kind: "array"; readonly item: ValueType }
  // The declaration has an error, which is not repeated at each use.
  | { readonly kind: "invalid" }
);

export interface AnnotationElement extends Reference {
  readonly type: ValueType;
  readonly required: boolean;
  readonly default: Value | undefined;
}

/** Its parts are read on demand, since annotation types may refer to each other and to themselves. */
export interface AnnotationType extends Reference {
  /** `package/path#Name`: the same for a source file and for what is emitted from it. */
  readonly id: string;
  readonly builtIn?: BuiltInName;
  readonly elements: readonly AnnotationElement[];
  readonly metaAnnotations: readonly Annotation[];
}

export const isObjectValue = (value: Value): value is EnumValue | ClassValue | Annotation =>
  typeof value === "object" && !Array.isArray(value);

export const findBuiltIn = <A extends Annotation>(annotations: readonly A[], name: BuiltInName): A | undefined =>
  annotations.find((annotation) => annotation.type.builtIn === name);

export const valueOf = (annotation: Annotation, name: string): Value | undefined =>
  annotation.values.get(name) ?? annotation.type.elements.find((element) => element.name === name)?.default;

const metaValue = (type: AnnotationType, name: BuiltInName) =>
  findBuiltIn(type.metaAnnotations, name)?.values.get("value");

export const hasMeta = (type: AnnotationType, name: BuiltInName): boolean => !!findBuiltIn(type.metaAnnotations, name);

export const retentionOf = (type: AnnotationType): RetentionName =>
  ((metaValue(type, "Retention") as EnumValue | undefined)?.value ?? "CLASS") as RetentionName;

/** Undefined without `@Target`. */
export const targetsOf = (type: AnnotationType): TargetName[] | undefined =>
  (metaValue(type, "Target") as EnumValue[] | undefined)?.map((target) => target.value as TargetName);

export const containerOf = (type: AnnotationType): AnnotationType | undefined =>
  (metaValue(type, "Repeatable") as ClassValue | undefined)?.annotationType;

/** A value as it would be written in source. */
export function showValue(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(showValue).join(", ")}]`;
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value !== "object") return Object.is(value, -0) ? "-0" : String(value);
  if (value.kind === "enum") return value.name;
  if (value.kind === "class") return value.reference.name;
  const entries = [...value.values];
  if (entries.length === 1 && entries[0]![0] === "value") return `${value.type.name}(${showValue(entries[0]![1])})`;
  const values = entries.map(([name, item]) => `${name}: ${showValue(item)}`).join(", ");
  return `${value.type.name}(${values && `{ ${values} }`})`;
}
