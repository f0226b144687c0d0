import { annotation, ElementType, Retention, RetentionPolicy, Target } from "ts-apt";

/** SOURCE: read by the processor, then erased. */
@Retention(RetentionPolicy.SOURCE)
@Target(ElementType.TYPE)
class RouteElements {
  value!: string;
}
export const Route = annotation(RouteElements);

/** CLASS, the default: recorded in the output, where `ts-apt inspect` finds it. */
export const Preliminary = annotation();

/** RUNTIME: visible to `reflect`. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
class RangeElements {
  min = 1;
  max!: number;
}
export const Range = annotation(RangeElements);
