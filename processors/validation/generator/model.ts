// What a type demands of a value, in the terms that the generators share.
import type { Element } from "../../../transformer/processing/api/index.js";

export type Primitive = "string" | "number" | "boolean" | "bigint" | "symbol" | "null" | "undefined";
export type Literal = string | number | boolean | bigint;
export type Hole = "string" | "number" | "bigint";

/** A shape with the constraints that hold for it in one place. Those of a union are on its members. */
export interface Node {
  readonly shape: Shape;
  readonly rules: readonly Rule[];
}

export interface Rule {
  readonly code: string;
  readonly message: string;
  /** The values of its annotation. */
  readonly values: Readonly<Record<string, unknown>>;
  /** The user's class with `test`. Undefined for a built-in constraint. */
  readonly check?: Element | undefined;
}

export interface Field {
  readonly name: string;
  readonly jsonName: string;
  /** Without `undefined`. */
  readonly node: Node;
  readonly isOptional: boolean;
  readonly acceptsUndefined: boolean;
  /** Whether its class fills it in. */
  readonly hasDefault: boolean;
  /** A getter or a computed field: it is checked last, and is not in JSON. */
  readonly isDerived: boolean;
  readonly description: string | undefined;
}

export interface Index {
  /** A string, a number or a template. */
  readonly key: Node;
  readonly node: Node;
  readonly acceptsUndefined: boolean;
}

export interface Item {
  readonly node: Node;
  readonly isOptional: boolean;
  readonly isRest: boolean;
}

export interface Construction {
  readonly element: Element;
  /** Whether only an instance will do, since the class has more than data. */
  readonly isNominal: boolean;
  /** The field for each parameter. Undefined if generated code cannot make an instance. */
  readonly parameters: readonly (string | undefined)[] | undefined;
}

export interface ObjectShape {
  readonly kind: "object";
  readonly fields: readonly Field[];
  readonly indexes: readonly Index[];
  /** All that the type declares, also what is not checked. */
  readonly memberNames: readonly string[];
  readonly rejectsUnknownKeys: boolean;
  readonly construction: Construction | undefined;
  readonly isNamed: boolean;
}

export type Shape = { readonly name?: string } &
  /** `present` is `{}`, and `reference` is `object`. */
  (
    | { readonly kind: "any" | "never" | "present" | "reference" | "date" }
    | { readonly kind: "primitive"; readonly type: Primitive }
    /** All of one type. */
    | { readonly kind: "literal"; readonly values: readonly Literal[] }
    | { readonly kind: "template"; readonly texts: readonly string[]; readonly holes: readonly Hole[] }
    /** A built-in class without a JSON form. */
    | { readonly kind: "instance"; readonly global: string }
    | { readonly kind: "array" | "set"; readonly item: Node }
    | { readonly kind: "map"; readonly key: Node; readonly item: Node }
    | { readonly kind: "tuple"; readonly items: readonly Item[] }
    | { readonly kind: "union"; readonly members: readonly Node[] }
    | ObjectShape
  );

export const NEVER: Node = { shape: { kind: "never" }, rules: [] };

export const membersOf = (node: Node): readonly Node[] => (node.shape.kind === "union" ? node.shape.members : [node]);

export const isContainer = ({ kind }: Shape): boolean => ["array", "set", "map", "tuple", "object"].includes(kind);

/** What `typeof` or a comparison tells of a shape. */
export function primitiveOf(shape: Shape): Primitive | undefined {
  if (shape.kind === "literal") return typeof shape.values[0] as Primitive;
  return shape.kind === "primitive" ? shape.type : shape.kind === "template" ? "string" : undefined;
}

export const isAbsent = ({ shape }: Node): boolean => /^(null|undefined)$/.test(primitiveOf(shape) ?? "");

/** Such a map is an object in JSON, and any other a list of pairs. */
export const hasTextKeys = (key: Node): boolean => membersOf(key).every(({ shape }) => primitiveOf(shape) === "string");

export const dataFieldsOf = ({ fields }: ObjectShape): Field[] => fields.filter(({ isDerived }) => !isDerived);

export const isRequiredInJson = ({ isOptional, acceptsUndefined, hasDefault, node }: Field): boolean =>
  !isOptional && !hasDefault && (!acceptsUndefined || node.shape.kind === "any");

export function childrenOf(shape: Shape, inJson = false): readonly Node[] {
  switch (shape.kind) {
    case "array":
    case "set":
      return [shape.item];
    case "map":
      return [shape.key, shape.item];
    case "tuple":
      return shape.items.map(({ node }) => node);
    case "union":
      return shape.members;
    case "object":
      return [...(inJson ? dataFieldsOf(shape) : shape.fields), ...shape.indexes].map(({ node }) => node);
    default:
      return [];
  }
}

/** Every shape inside one, at any depth. It is among them itself only if it is recursive. */
export function shapesWithin(root: Shape, inJson = false): Set<Shape> {
  const found = new Set(childrenOf(root, inJson).map(({ shape }) => shape));
  for (const outer of found) for (const { shape } of childrenOf(outer, inJson)) found.add(shape);
  return found;
}

export function hasJsonForm(root: Shape): boolean {
  const lacksOne = (shape: Shape) =>
    shape.kind === "instance" ||
    primitiveOf(shape) === "symbol" ||
    (shape.kind === "object" && !!shape.construction && !shape.construction.parameters);
  return ![root, ...shapesWithin(root, true)].some(lacksOne);
}

/** Whether a value is its own JSON, and has nothing inside that is copied. */
export const isPlain = (node: Node): boolean =>
  membersOf(node).every(
    ({ shape }) =>
      /^(any|never|present|reference)$/.test(shape.kind) ||
      /^(string|number|boolean|null)$/.test(primitiveOf(shape) ?? ""),
  );

/** Whether the JSON of a value is a value of the same type. */
export function isOwnJson(root: Shape): boolean {
  const isKept = ({ name, jsonName, isDerived, isOptional, acceptsUndefined }: Field) =>
    name === jsonName && !isDerived && (isOptional || !acceptsUndefined);
  const isAlike = (shape: Shape) =>
    shape.kind === "object"
      ? !shape.construction && shape.fields.every(isKept)
      : /^(array|tuple|union)$/.test(shape.kind) || isPlain({ shape, rules: [] });
  return [root, ...shapesWithin(root)].every(isAlike);
}

/** The shortest that a tuple can be. */
export const leastLengthOf = (items: readonly Item[]): number =>
  items.filter(({ isOptional, isRest }) => !isOptional && !isRest).length;

/** The keys that an index signature leaves alone when JSON is read or written. */
export const declaredKeysOf = (shape: ObjectShape): string[] => [
  ...new Set([...shape.memberNames, ...dataFieldsOf(shape).map(({ jsonName }) => jsonName)]),
];

export const jsonOf = (value: Literal): Literal => (typeof value === "bigint" ? String(value) : value);
