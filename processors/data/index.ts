export {
  Builder,
  Data,
  EqualsAndHashCode,
  Exclude,
  Getter,
  Masked,
  Setter,
  ToString,
  Value,
  With,
} from "./annotations.js";
export { areEqual, contentOf, hashOf } from "./equality.js";
export { printed, textOf } from "./text.js";
