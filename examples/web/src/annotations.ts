import { annotation, ElementType, Retention, RetentionPolicy, Target } from "ts-apt";

/** Makes two elements of an annotation names for one value. */
@Target(ElementType.FIELD)
class AliasForElements {
  value!: string;
}
export const AliasFor = annotation(AliasForElements);

/** On a controller, the start of its paths; on a method, the rest. `{name}` fills the parameter of that name. */
@Retention(RetentionPolicy.SOURCE)
@Target([ElementType.TYPE, ElementType.METHOD])
class RequestMappingElements {
  @AliasFor("path") value = "";
  @AliasFor("value") path = "";
  method: "GET" | "POST" = "GET";
}
export const RequestMapping = annotation(RequestMappingElements);

@Retention(RetentionPolicy.SOURCE)
@Target(ElementType.METHOD)
class WithText {
  value!: string;
}
/** On an interface's methods, with a path: the interface gets a generated client. */
export const GET = annotation(WithText);
export const POST = annotation(WithText);

/** Each call is logged under this label. */
export const ApiLog = annotation(WithText);
