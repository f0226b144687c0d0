import type { AnyAnnotation } from "../../../runtime/annotation-types.js";
import type { Element } from "./elements.js";

export interface WarningOptions {
  /** Lets `@SuppressWarnings` silence the warning. */
  readonly key?: string;
}

/**
 * Reports diagnostics: at an element, at one of its annotations, or at the value of one of that annotation's elements.
 *
 * ```ts
 * this.messager.error("A route starts with a slash.", element, route, "value");
 * this.messager.warning("This route is slow.", element, { key: "slow" });
 * ```
 */
export interface Messager {
  /** Fails the build. The rounds go on, so that all errors show at once. */
  error(message: string, element?: Element, annotation?: AnyAnnotation, value?: string): void;
  warning(message: string, element?: Element, options?: WarningOptions): void;
  warning(message: string, element: Element, annotation: AnyAnnotation, options?: WarningOptions): void;
  warning(message: string, element: Element, annotation: AnyAnnotation, value: string, options?: WarningOptions): void;
  note(message: string, element?: Element, annotation?: AnyAnnotation, value?: string): void;
}
