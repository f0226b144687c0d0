import type { RecordedAnnotation, RecordedValue } from "../../runtime/record.js";
import type { Annotation, AnnotationType, ClassValue, Reference, Value } from "./annotations.js";

/** Gives the index under which a record links to a declaration. */
export type MakeLink = (reference: Reference) => number;

export type ResolveLink = (link: number | string) => ClassValue;

export function encodeAnnotation({ type, values }: Annotation, link: MakeLink): RecordedAnnotation {
  const recorded: RecordedAnnotation = { annotation: type.builtIn ?? link(type) };
  if (values.size) {
    recorded.values = Object.fromEntries([...values].map(([name, value]) => [name, encodeValue(value, link)]));
  }
  return recorded;
}

export function encodeValue(value: Value, link: MakeLink): RecordedValue {
  if (Array.isArray(value)) return value.map((item) => encodeValue(item, link));
  if (typeof value === "bigint") return { bigint: String(value) };
  if (typeof value === "number") return encodeNumber(value);
  if (typeof value !== "object") return value;
  if (value.kind === "annotation") return encodeAnnotation(value, link);
  if (value.kind === "class") return { class: value.annotationType?.builtIn ?? link(value.reference) };
  const plain = typeof value.value === "number" ? encodeNumber(value.value) : value.value;
  return typeof plain === "object" ? plain : { enum: value.name, value: plain };
}

/** JSON has no spelling for `NaN`, the infinities or `-0`. */
function encodeNumber(value: number): number | { number: string } {
  if (Object.is(value, -0)) return { number: "-0" };
  return Number.isFinite(value) ? value : { number: String(value) };
}

export function decodeAnnotation({ annotation, values = {} }: RecordedAnnotation, resolve: ResolveLink): Annotation {
  const { annotationType, reference } = resolve(annotation);
  return {
    kind: "annotation",
    type: annotationType ?? unreachableType(reference.name),
    values: new Map(Object.entries(values).map(([name, value]) => [name, decodeValue(value, resolve)])),
  };
}

export function decodeValue(value: RecordedValue, resolve: ResolveLink): Value {
  if (Array.isArray(value)) return value.map((item) => decodeValue(item, resolve));
  if (typeof value !== "object") return value;
  if ("enum" in value) return { kind: "enum", name: value.enum, value: value.value };
  if ("number" in value) return Number(value.number);
  if ("bigint" in value) return BigInt(value.bigint);
  return "class" in value ? resolve(value.class) : decodeAnnotation(value, resolve);
}

/** An annotation type that a library uses but does not export: only its name is known. */
const unreachableType = (name: string): AnnotationType => ({
  name,
  id: `#${name}`,
  handle: undefined,
  elements: [],
  metaAnnotations: [],
});
