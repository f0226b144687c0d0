/*! ts-apt runtime */

/** How long an annotation is kept. */
export enum RetentionPolicy {
  /** Checked, shown to processors, and erased. */
  SOURCE = "SOURCE",
  /** Recorded in `.js` and `.d.ts` files, but invisible to `reflect`. The default. */
  CLASS = "CLASS",
  /** Recorded, and visible to `reflect`. */
  RUNTIME = "RUNTIME",
}

/** The places where an annotation may stand. */
export enum ElementType {
  /** A class, interface, enum, type alias or annotation type. */
  TYPE = "TYPE",
  /** A property, accessor, enum member, module-level variable, annotation element or parameter property. */
  FIELD = "FIELD",
  /** A method, accessor or function. */
  METHOD = "METHOD",
  PARAMETER = "PARAMETER",
  CONSTRUCTOR = "CONSTRUCTOR",
  LOCAL_VARIABLE = "LOCAL_VARIABLE",
  ANNOTATION_TYPE = "ANNOTATION_TYPE",
  /** A namespace, or a module (in a leading doc comment that has the tag `module`). */
  PACKAGE = "PACKAGE",
  TYPE_PARAMETER = "TYPE_PARAMETER",
  /** Any written type. Also allows `TYPE` and `TYPE_PARAMETER`. */
  TYPE_USE = "TYPE_USE",
}
