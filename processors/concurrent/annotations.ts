import { annotation, ElementType, Retention, RetentionPolicy, Target } from "../../runtime/index.js";
import { missingPlugin, objectWithoutPlugin } from "../../runtime/missing-plugin.js";

/** The async method runs while holding the lock of its object, or of its class if it is static. */
export const Synchronized = annotation<object>(
  @Retention(RetentionPolicy.SOURCE)
  @Target(ElementType.METHOD)
  class {},
);

objectWithoutPlugin([Synchronized], () => {
  throw missingPlugin("A @Synchronized method takes no lock, since it");
});
