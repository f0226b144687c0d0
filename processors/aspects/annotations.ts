import { annotation, ElementType, Repeatable, Target, type AnyAnnotationType } from "../../runtime/index.js";
import { missingPlugin, objectWithoutPlugin } from "../../runtime/missing-plugin.js";

// All have CLASS retention, so that a library's aspects apply in the projects that use it.

/** A class of advice. One instance is made, at its first use. */
export const Aspect = annotation(
  @Target(ElementType.TYPE)
  class {
    /** An aspect with a lower number goes around those with higher ones. */
    order = 0;
  },
);

@Target(ElementType.METHOD)
@Repeatable
class AdviceElements {
  /** The advice applies to each method that carries this annotation, or whose class or interface does. */
  value!: AnyAnnotationType;
}

/** Runs before the method. Takes `(joinPoint)`. */
export const Before = annotation(AdviceElements);

/** Runs when the method has returned, or its promise is fulfilled. Takes `(joinPoint, result)`. */
export const AfterReturning = annotation(AdviceElements);

/** Runs when the method has thrown, or its promise is rejected. Takes `(joinPoint, error)`; the error goes on. */
export const AfterThrowing = annotation(AdviceElements);

/** Runs when the method has ended, in whichever way. Takes `(joinPoint)`. */
export const After = annotation(AdviceElements);

/** Runs in the method's place, and calls it with `joinPoint.proceed()`. What it returns, the caller gets. */
export const Around = annotation(AdviceElements);

objectWithoutPlugin([Aspect, Before, After, AfterReturning, AfterThrowing, Around], () => {
  throw missingPlugin("An aspect's advice never runs, since it");
});
