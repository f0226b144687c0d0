// The three types, for the two contenders that read TypeScript.

/** `suffix` ends each name. */
const ours = (suffix = "") => `import { Email, Int, Min, Pattern, Schema, Size } from "ts-apt/validation";
/** @Schema */
export interface Nested${suffix} {
  /** @Int @Min(1) */ id: number;
  customer: {
    /** @Size({ min: 1, max: 50 }) */ name: string;
    /** @Email */ mail: string;
    address: { street: string; /** @Pattern("^[0-9]{5}$") */ zip: string };
  };
  lines: { sku: string; /** @Int @Min(1) */ count: number; /** @Min(0) */ price: number }[];
  tags?: string[];
}
`;

const OUR_OTHERS = `/** @Schema */
export interface Flat {
  /** @Int @Min(1) */ id: number;
  /** @Size({ min: 1, max: 50 }) */ name: string;
  note?: string;
  /** @Min(0) */ score: number;
  isActive: boolean;
  role: "admin" | "user";
}
/** @Schema */
export type Events = ({ type: "click"; x: number; y: number } | { type: "key"; key: string } | { type: "scroll"; by: number })[];
`;

const typia = (suffix = "") => `import typia, { type tags } from "typia";
type Count = number & tags.Type<"int32"> & tags.Minimum<1>;
type Name = string & tags.MinLength<1> & tags.MaxLength<50>;
export interface Nested${suffix} {
  id: Count;
  customer: { name: Name; mail: string & tags.Format<"email">; address: { street: string; zip: string & tags.Pattern<"^[0-9]{5}$"> } };
  lines: { sku: string; count: Count; price: number & tags.Minimum<0> }[];
  tags?: string[];
}
export const isNested${suffix} = typia.createIs<Nested${suffix}>(), validateNested${suffix} = typia.createValidate<Nested${suffix}>();
`;

const TYPIA_OTHERS = `interface Flat { id: Count; name: Name; note?: string; score: number & tags.Minimum<0>; isActive: boolean; role: "admin" | "user" }
type Events = ({ type: "click"; x: number; y: number } | { type: "key"; key: string } | { type: "scroll"; by: number })[];
export const isFlat = typia.createIs<Flat>(), validateFlat = typia.createValidate<Flat>();
export const isEvents = typia.createIs<Events>(), validateEvents = typia.createValidate<Events>();
`;

/** With what else ts-apt generates for each type: an assertion, a JSON Schema, and a copy without unknown keys. */
const typiaInFull = (
  suffix,
) => `${typia(suffix)}export const assertNested${suffix} = typia.createAssert<Nested${suffix}>();
export const schema = typia.json.schemas<[Nested${suffix}]>(), copyNested${suffix} = typia.misc.createClone<Nested${suffix}>();\n`;

module.exports = { OUR_OTHERS, ours, typia, TYPIA_OTHERS, typiaInFull };
