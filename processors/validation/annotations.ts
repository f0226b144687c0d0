import { annotation, ElementType, Repeatable, Target, type Class } from "../../runtime/index.js";

// All have CLASS retention, so that a library's types keep their constraints in the projects that use them.

/** Generates `UserSchema` for a class, interface or alias `User`, in `generated/<file>.schema.ts`. */
export const Schema = annotation(
  @Target(ElementType.TYPE)
  class {
    /** With `"ignore"`, the checks pass over them and `decode` drops them. It holds for nested types too. */
    unknownKeys: "ignore" | "reject" = "ignore";
  },
);

/** The field's key in JSON. */
export const JsonName = annotation(
  @Target(ElementType.FIELD)
  class {
    value!: string;
  },
);

@Target([ElementType.FIELD, ElementType.TYPE_USE])
class Plain {
  /** Takes the place of the default. `{name}` stands for the element of that name. */
  message = "";
}

@Target([ElementType.FIELD, ElementType.TYPE_USE])
class WithNumber {
  value!: number;
  /** Takes the place of the default. `{value}` stands for the number. */
  message = "";
}

/** A number or bigint of at least `value`. */
export const Min = annotation(WithNumber);

/** A number or bigint of at most `value`. */
export const Max = annotation(WithNumber);

/** A number or bigint that `value` divides. */
export const MultipleOf = annotation(WithNumber);

/** A number or bigint above zero. */
export const Positive = annotation(Plain);

/** A number or bigint that is not below zero. */
export const PositiveOrZero = annotation(Plain);

/** A number or bigint below zero. */
export const Negative = annotation(Plain);

/** A number or bigint that is not above zero. */
export const NegativeOrZero = annotation(Plain);

/** A whole number. */
export const Int = annotation(Plain);

/** The code points of a string, or the items of an array, set, map or record. */
export const Size = annotation(
  @Target([ElementType.FIELD, ElementType.TYPE_USE])
  class {
    min = 0;
    max = Infinity;
    /** Takes the place of the default. `{min}` and `{max}` stand for the numbers. */
    message = "";
  },
);

/** A string, array, set, map or record with something in it. */
export const NotEmpty = annotation(Plain);

/** A string with more than white space. */
export const NotBlank = annotation(Plain);

/** A string in which the regular expression is found. It has the flag `u`, and is not anchored. */
export const Pattern = annotation(
  @Target([ElementType.FIELD, ElementType.TYPE_USE])
  @Repeatable
  class {
    value!: string;
    message = "";
  },
);

/** A mail address, as RFC 5321 has it. */
export const Email = annotation(Plain);

/** A string in one of JSON Schema's formats. */
export const Format = annotation(
  @Target([ElementType.FIELD, ElementType.TYPE_USE])
  class {
    value!: "email" | "uuid" | "date-time" | "date" | "duration" | "uri" | "ipv4" | "ipv6";
    message = "";
  },
);

/** A date before now. */
export const Past = annotation(Plain);

/** A date after now. */
export const Future = annotation(Plain);

/** A boolean that is true. On a getter, it states a rule across fields. */
export const AssertTrue = annotation(Plain);

/**
 * Makes an annotation a constraint. The class has a static `test(value, elements)`, which gets the annotation's values.
 *
 * ```ts
 * export class EvenCheck { static test(value: number) { return value % 2 === 0; } }
 * export const Even = annotation(@Constraint(EvenCheck) class { message = "Must be even." });
 * ```
 */
export const Constraint = annotation(
  @Target([ElementType.FIELD, ElementType.TYPE_USE])
  @Repeatable
  class {
    value!: Class;
    message = "";
  },
);
