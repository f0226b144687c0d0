export {
  AssertTrue,
  Constraint,
  Email,
  Format,
  Future,
  Int,
  JsonName,
  Max,
  Min,
  MultipleOf,
  Negative,
  NegativeOrZero,
  NotBlank,
  NotEmpty,
  Past,
  Pattern,
  Positive,
  PositiveOrZero,
  Schema,
  Size,
} from "./annotations.js";
export type { Issue, Result } from "./run.js";
export { ValidationError, type Codec, type JsonSchema, type Validator } from "./schema.js";

// What generated code calls.
export { isDate, isDateTime, isDuration, isEmail, isIpv4, isIpv6, isUri, isUuid } from "./formats.js";
export { enter, explain, holds, nested, report, running, wrong, type Run } from "./run.js";
export { codec, valueOf, validator } from "./schema.js";
export { bestOf, memberFor } from "./unions.js";
export { fitsTemplate, isMultiple, isRecord, own, put, sizeOf, toBigInt, toDate } from "./values.js";
