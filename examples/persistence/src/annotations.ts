import { annotation, ElementType, Retention, RetentionPolicy, Target } from "ts-apt";

@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
class TableElements {
  value!: string;
}
export const Table = annotation(TableElements);

/** Only for use inside `@Column`, which its empty target list ensures. */
@Target([])
class ConstraintsElements {
  primaryKey = false;
  unique = false;
  nullable = true;
}
export const Constraints = annotation(ConstraintsElements);

@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
class ColumnElements {
  /** Empty for the field's name. */
  name = "";
  length = 255;
  constraints = Constraints();
}
export const Column = annotation(ColumnElements);

/** Bounds a number, or the length of a string. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
class RangeElements {
  min = 0;
  max!: number;
}
export const Range = annotation(RangeElements);
