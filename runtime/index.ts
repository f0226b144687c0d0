export type { AnnotatedElement } from "./annotated-element.js";
export type {
  Annotation,
  AnnotationOf,
  AnnotationType,
  AnnotationUse,
  AnyAnnotation,
  AnyAnnotationType,
  Class,
} from "./annotation-types.js";
export { annotation } from "./annotation.js";
export {
  Deprecated,
  Documented,
  FunctionalInterface,
  Inherited,
  Native,
  Override,
  Repeatable,
  Retention,
  SafeVarargs,
  SuppressWarnings,
  Target,
} from "./built-ins.js";
export type { Declaration } from "./declaration.js";
export { ElementType, RetentionPolicy } from "./enums.js";
export { forName } from "./for-name.js";
export { lambda } from "./lambda.js";
export type { AnnotatedType, Constructor, Field, Method, Parameter, TypeVariable } from "./members.js";
export { reflect } from "./reflect.js";
export type { FunctionType, Type } from "./type.js";
