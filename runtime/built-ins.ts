/*! ts-apt runtime */

import type { AnnotationType, AnyAnnotationType } from "./annotation-types.js";
import { definitions } from "./annotation.js";
import type { BuiltInName } from "./built-in-records.js";
import type { ElementType, RetentionPolicy } from "./enums.js";

const builtIn = <E = object>(name: BuiltInName) => definitions.builtIn(name) as AnnotationType<E>;

/** The member must override or implement an inherited one, and accept whatever that accepts. */
export const Override = /* @__PURE__ */ builtIn("Override");

/** Each use of the declaration gets a warning. */
export const Deprecated = /* @__PURE__ */ builtIn<{ since: string; forRemoval: boolean; reason: string }>("Deprecated");

/** Silences warnings with the given keys inside the declaration; `"all"` silences every key. */
export const SuppressWarnings = /* @__PURE__ */ builtIn<{ value: string[] }>("SuppressWarnings");

/** The interface or type alias must have exactly one required method, so that `lambda` can implement it. */
export const FunctionalInterface = /* @__PURE__ */ builtIn("FunctionalInterface");

/** Vouches for what a function does with its rest parameter, which silences `varargs` warnings. */
export const SafeVarargs = /* @__PURE__ */ builtIn("SafeVarargs");

/** Marks a field for processors. */
export const Native = /* @__PURE__ */ builtIn("Native");

/** How long uses of an annotation are kept. The default is `CLASS`. */
export const Retention = /* @__PURE__ */ builtIn<{ value: RetentionPolicy }>("Retention");

/** Where an annotation may stand. The default is any declaration. */
export const Target = /* @__PURE__ */ builtIn<{ value: ElementType[] }>("Target");

/** A subclass has the annotation when its superclass has it. */
export const Inherited = /* @__PURE__ */ builtIn("Inherited");

/** Uses of the annotation show in hovers and generated API docs. */
export const Documented = /* @__PURE__ */ builtIn("Documented");

/** The annotation may stand several times on one declaration; repeated uses go into the container, if one is given. */
export const Repeatable = /* @__PURE__ */ builtIn<{ value: AnyAnnotationType }>("Repeatable");
