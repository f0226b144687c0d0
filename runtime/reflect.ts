/*! ts-apt runtime */

import type { Annotation, AnyAnnotationType, Class } from "./annotation-types.js";
import { definitions } from "./annotation.js";
import { missingPlugin } from "./missing-plugin.js";
import type { Metadata } from "./record.js";
import { described, knownType, typeOf, type FunctionType, type Type } from "./type.js";

/**
 * Gives the RUNTIME annotations and the members of a class, instance, function, enum, annotation type, namespace or
 * module. With a type argument alone, it describes an interface or type alias, resolved at compile time.
 *
 * ```ts
 * reflect(User).getAnnotation(Table)?.value;
 * reflect<Task>().getMethods();
 * ```
 */
export function reflect<T>(target: Class<T>): Type<T>;
export function reflect<A extends AnyAnnotationType>(target: A): Type<Annotation<A>>;
export function reflect(target: (...args: never) => unknown): FunctionType;
export function reflect<T extends object>(target: T): Type<T>;
export function reflect<T>(): Type<T>;
export function reflect(target?: object, metadata?: Metadata): Type {
  const known = knownType(target!);
  if (known) return known;
  if (metadata) return described(definitions.open(metadata));
  if (!arguments.length) throw missingPlugin();
  if (Object(target) !== target) throw new TypeError(`reflect() needs a class or an object.`);
  const prototype = Object.getPrototypeOf(target) as object | null;
  const isInstance =
    typeof target === "object" && !!prototype && Object.getPrototypeOf(prototype) !== null && !("__esModule" in target);
  return typeOf(isInstance ? prototype.constructor : target!);
}
