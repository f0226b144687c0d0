import type { AnyAnnotation, AnyAnnotationType } from "./annotation-types.js";
import type { Definitions } from "./definition.js";
import type { Follow, RecordedAnnotation, RecordedValue } from "./record.js";

/** A value, and how Java prints it. */
type Decoded = [value: unknown, text: string];

export const isAnnotation = (value: unknown): value is AnyAnnotation =>
  typeof (value as Partial<AnyAnnotation> | undefined)?.annotationType === "function";

/** Builds the frozen objects that stand for uses of annotations. */
export class Instances {
  constructor(private readonly definitions: Definitions) {}

  fromRecord({ annotation, values = {} }: RecordedAnnotation, follow: Follow): AnyAnnotation {
    const written = (name: string) => (Object.hasOwn(values, name) ? this.decode(values[name]!, follow) : undefined);
    return this.#build(follow(annotation) as AnyAnnotationType, written, {});
  }

  /** Makes `target` a use of `type`, from values at run time. */
  fromValues(type: AnyAnnotationType, values: Record<string, unknown>, target: object = {}): AnyAnnotation {
    const written = (name: string) => (Object.hasOwn(values, name) ? describe(values[name]) : undefined);
    return this.#build(type, written, target);
  }

  decode(value: RecordedValue, follow: Follow): Decoded {
    if (Array.isArray(value)) return list(value.map((item) => this.decode(item, follow)));
    if (typeof value !== "object") return describe(value);
    if ("enum" in value) return [value.value, value.enum.replace(/.*\./, "")];
    if ("number" in value) return describe(Number(value.number));
    if ("bigint" in value) return describe(BigInt(value.bigint));
    return describe("class" in value ? follow(value.class) : this.fromRecord(value, follow));
  }

  #build(type: AnyAnnotationType, written: (name: string) => Decoded | undefined, target: object): AnyAnnotation {
    const { record, follow } = this.definitions.of(type);
    const elements = record.members ?? [];
    const texts: string[] = [];
    for (const { name, default: fallback, type: valueType } of elements) {
      let decoded = written(name) ?? (fallback === undefined ? undefined : this.decode(fallback, follow));
      if (!decoded) throw new Error(`A use of '@${record.name}' has no '${name}'. Compile it again.`);
      if ((valueType as string | undefined)?.endsWith("[]") && !Array.isArray(decoded[0])) decoded = list([decoded]);
      Object.defineProperty(target, name, { value: decoded[0], enumerable: true });
      texts.push(name === "value" && elements.length === 1 ? decoded[1] : `${name}=${decoded[1]}`);
    }
    const equals = (other: unknown) =>
      isAnnotation(other) &&
      this.definitions.same(type, other.annotationType()) &&
      elements.every(({ name }) => equal(Reflect.get(target, name), Reflect.get(other, name)));
    Object.defineProperties(target, {
      annotationType: { value: () => type },
      equals: { value: equals },
      toString: { value: () => `@${record.name}(${texts.join(", ")})` },
    });
    return Object.freeze(target) as AnyAnnotation;
  }
}

const list = (items: Decoded[]): Decoded => [
  Object.freeze(items.map((item) => item[0])),
  `{${items.map((item) => item[1]).join(", ")}}`,
];

function describe(value: unknown): Decoded {
  if (Array.isArray(value)) return list(value.map(describe));
  if (typeof value === "string") return [value, JSON.stringify(value)];
  if (typeof value === "bigint") return [value, `${value}n`];
  if (Object(value) === value && !isAnnotation(value)) return [value, `${(value as { name: string }).name}.class`];
  return [value, Object.is(value, -0) ? "-0" : String(value)];
}

function equal(a: unknown, b: unknown): boolean {
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && a.every((item, i) => equal(item, b[i]));
  return isAnnotation(a) ? a.equals(b) : Object.is(a, b);
}
