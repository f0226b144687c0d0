/*! ts-apt runtime */

import type { AnnotationType, AnyAnnotationType } from "./annotation-types.js";
import { ANNOTATION_TYPE, Definitions } from "./definition.js";
import { Instances, isAnnotation } from "./instance.js";
import { noteDecoratorCall } from "./missing-plugin.js";
import { METADATA_KEY, metadataOf, type Metadata } from "./record.js";

export const definitions = /* @__PURE__ */ new Definitions(createAnnotationType);
export const instances = /* @__PURE__ */ new Instances(definitions);

/**
 * Declares an annotation, named after the constant that it initialises. The properties of the class are its elements,
 * their initialisers are defaults, and meta-annotations stand on the class. Without a class it is a marker.
 *
 * ```ts
 * export const Todo = annotation(class { value!: string; priority = 1 });
 * ```
 */
export function annotation<E extends object = object>(elements?: new () => E): AnnotationType<E>;
export function annotation(_elements?: unknown, metadata?: Metadata): unknown {
  return createAnnotationType(metadata);
}

/** The plugin erases every use, so the function runs only for a nested value in a `const`, or without the plugin. */
export function createAnnotationType(metadata?: Metadata): AnyAnnotationType {
  const decorate = (): void => noteDecoratorCall(type, !metadataOf(type) || definitions.of(type).isRuntime);
  const type = ((...args: unknown[]): unknown => {
    const [first] = args;
    if (args.length > 1) return decorate();
    if (typeof first === "function" && !isAnnotation(first)) {
      // `@A class C {}` under experimentalDecorators and `@A(C)` are both the call `A(C)`, and the result of the
      // first replaces C. Only the caller tells them apart; in doubt, a proxy serves as C and as a decorator.
      if (/decorate/i.test(new Error().stack?.split("\n")[2]?.split("(")[0] ?? "")) return decorate();
      return new Proxy(first, { apply: decorate });
    }
    const use = () => decorate();
    if (!metadataOf(type)) return use;
    const isShorthand = args.length > 0 && (typeof first !== "object" || Array.isArray(first) || isAnnotation(first));
    return instances.fromValues(type, isShorthand ? { value: first } : { ...(first as object) }, use);
  }) as AnyAnnotationType;
  return Object.defineProperties(type, {
    name: { get: () => (metadataOf(type) ? definitions.of(type).record.name : "") },
    // The loader of processors fills this in for annotations that it runs from source.
    [METADATA_KEY]: { value: metadata, configurable: true },
    [ANNOTATION_TYPE]: { value: true },
    [Symbol.hasInstance]: {
      value: (value: unknown) => isAnnotation(value) && definitions.same(type, value.annotationType()),
    },
  });
}
