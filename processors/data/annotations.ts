import { annotation, ElementType, Retention, RetentionPolicy, Target } from "../../runtime/index.js";
import type { AnyAnnotationType } from "../../runtime/index.js";
import { missingPlugin, objectWithoutPlugin } from "../../runtime/missing-plugin.js";

@Retention(RetentionPolicy.SOURCE)
@Target([ElementType.TYPE, ElementType.FIELD])
class OnClassOrField {}

@Retention(RetentionPolicy.SOURCE)
@Target(ElementType.TYPE)
class OnClass {}

/** Adds `getAge()` for the field `age`, or `isActive()` for a boolean. On a class, for each instance field. */
export const Getter = annotation<object>(OnClassOrField);

/** Adds `setAge(value)` for the field `age`. On a class, for each instance field that is not read-only. */
export const Setter = annotation<object>(OnClassOrField);

/** Adds `toString()`, which gives `User(name=a, age=3)`. Inherited fields come first. */
export const ToString = annotation<object>(OnClass);

/** Adds `equals(other)` and `hashCode()` over all instance fields, inherited ones too. */
export const EqualsAndHashCode = annotation<object>(OnClass);

/** Adds `User.builder().name("a").build()`, from the constructor's parameters and the other fields. */
export const Builder = annotation(
  @Retention(RetentionPolicy.SOURCE)
  @Target(ElementType.TYPE)
  class {
    /** Also adds `toBuilder()`, which gives a builder that starts with an object's values. */
    toBuilder = false;
  },
);

/** Adds `withAge(3)` for the field `age`, which gives a copy with that value. On a class, for each instance field. */
export const With = annotation<object>(OnClassOrField);

/** `@Getter`, `@Setter`, `@ToString` and `@EqualsAndHashCode` together. */
export const Data = annotation<object>(OnClass);

/** `@Getter`, `@ToString` and `@EqualsAndHashCode`, for a class whose fields are all read-only. */
export const Value = annotation<object>(OnClass);

/** `toString()` prints the field as `***`. */
export const Masked = annotation<object>(
  // CLASS retention, since a subclass in another package must mask the field too.
  @Target(ElementType.FIELD)
  class {},
);

/** Leaves a field out of what its class's annotations generate: of all, or of those named, as in `@Exclude(ToString)`. */
export const Exclude = annotation(
  // CLASS retention, since a subclass in another package must leave the field out too.
  @Target(ElementType.FIELD)
  class {
    value: AnyAnnotationType[] = [];
  },
);

let hasWarned = false;
objectWithoutPlugin([Getter, Setter, ToString, EqualsAndHashCode, Builder, With, Data, Value], () => {
  if (!hasWarned) console.warn(missingPlugin("A class lacks the members of ts-apt/data, since it").message);
  hasWarned = true;
});
