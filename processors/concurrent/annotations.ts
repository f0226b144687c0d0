import { annotation, ElementType, Retention, RetentionPolicy, Target } from "../../runtime/index.js";

/** The async method runs while holding the lock of its object, or of its class if it is static. */
export const Synchronized = annotation<object>(
  @Retention(RetentionPolicy.SOURCE)
  @Target(ElementType.METHOD)
  class {},
);
