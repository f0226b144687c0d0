export { Builder, EqualsAndHashCode, Exclude, Getter, Setter, ToString } from "./annotations.js";
export { areEqual, hashOf, textOf } from "./values.js";
