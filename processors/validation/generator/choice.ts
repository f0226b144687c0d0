// How the members of a union are told apart, as values and in JSON.
import { isDateTime } from "../formats.js";
import { BIGINT, fitsTemplate } from "../values.js";
import { childrenOf, dataFieldsOf, hasTextKeys, isRequiredInJson, jsonOf, membersOf, primitiveOf } from "./model.js";
import type { Field, Literal, Node, ObjectShape, Shape } from "./model.js";

export type Side = "value" | "json";

/** The kind of value that one cheap test tells. `other` is for shapes that take several kinds. */
export function kindOf(shape: Shape, side: Side): string {
  const type = primitiveOf(shape);
  if (side === "json" && (type === "bigint" || shape.kind === "date")) return "string";
  if (type) return side === "json" && type === "undefined" ? "null" : type;
  switch (shape.kind) {
    case "array":
    case "tuple":
      return "array";
    case "set":
      return side === "json" ? "array" : "Set";
    case "map":
      return side === "value" ? "Map" : hasTextKeys(shape.key) ? "object" : "array";
    case "date":
      return "Date";
    case "instance":
      return shape.global;
    default:
      return shape.kind === "object" ? "object" : "other";
  }
}

export interface Tag {
  readonly key: string;
  /** In the order of the members. */
  readonly cases: { readonly values: unknown[]; readonly members: Node[] }[];
}

/** The key whose literal values split some object types into the most groups. */
export function tagOf(members: readonly Node[], side: Side): Tag | undefined {
  const shapes = members.flatMap(({ shape }) => (shape.kind === "object" ? shape : []));
  if (shapes.length < 2 || shapes.length < members.length) return undefined;
  const keyOf = (field: Field) => (side === "json" ? field.jsonName : field.name);
  const valuesOf = (shape: ObjectShape, key: string): unknown[] => {
    const field = dataFieldsOf(shape).find((one) => keyOf(one) === key);
    if (!field) return [];
    const lists = membersOf(field.node).map(({ shape }) =>
      shape.kind === "literal" && primitiveOf(shape) !== "bigint"
        ? shape.values
        : primitiveOf(shape) === "null"
          ? [null]
          : [],
    );
    const mayLack = field.isOptional || field.acceptsUndefined || (side === "json" && field.hasDefault);
    return lists.every((list) => list.length) ? [...lists.flat(), ...(mayLack ? [undefined] : [])] : [];
  };
  const tags = shapes[0]!.fields.map(keyOf).flatMap((key): Tag[] => {
    const lists = shapes.map((shape) => valuesOf(shape, key));
    if (lists.some((list) => !list.length)) return [];
    const cases = new Map<string, Tag["cases"][number]>();
    for (const value of new Set(lists.flat())) {
      const indices = lists.flatMap((list, index) => (list.includes(value) ? index : []));
      const found = cases.get(indices.join()) ?? { values: [], members: indices.map((index) => members[index]!) };
      cases.set(indices.join(), found).get(indices.join())!.values.push(value);
    }
    const isUseful = [...cases.values()].every((one) => one.members.length < members.length);
    return isUseful ? [{ key, cases: [...cases.values()] }] : [];
  });
  return tags.sort((a, b) => b.cases.length - a.cases.length)[0];
}

/** Whether the JSON of one member may be read as the other, with another result. */
export function areConfusable(a: Node, b: Node): boolean {
  return new Comparison().clash(a, b);
}

const converts = (shape: Shape) => shape.kind === "date" || /^(bigint|undefined)$/.test(primitiveOf(shape) ?? "");
const somePair = (a: Node, b: Node, test: (a: Shape, b: Shape) => boolean) =>
  membersOf(a).some((one) => membersOf(b).some((other) => test(one.shape, other.shape)));

class Comparison {
  private readonly open = { overlap: [] as [Shape, Shape][], clash: [] as [Shape, Shape][] };

  clash(a: Node, b: Node): boolean {
    return somePair(
      a,
      b,
      (one, other) =>
        one !== other && this.overlapOf(one, other) && this.guarded("clash", one, other, () => this.differ(one, other)),
    );
  }

  private overlap(a: Node, b: Node): boolean {
    return somePair(a, b, (one, other) => this.overlapOf(one, other));
  }

  /** A pair that comes up again within itself adds nothing new. */
  private guarded(question: "overlap" | "clash", a: Shape, b: Shape, answer: () => boolean): boolean {
    const open = this.open[question];
    if (open.some(([one, other]) => one === a && other === b)) return question === "overlap";
    open.push([a, b]);
    const result = answer();
    open.pop();
    return result;
  }

  private overlapOf(a: Shape, b: Shape): boolean {
    const kinds = [kindOf(a, "json"), kindOf(b, "json")];
    if (a.kind === "never" || b.kind === "never") return false;
    if (kinds.includes("other"))
      return [a, b].every(
        (one, index) =>
          one.kind === "any" ||
          !/^(present|reference)$/.test(one.kind) ||
          (one.kind === "present" ? kinds[1 - index] !== "null" : /^(object|array|other)$/.test(kinds[1 - index]!)),
      );
    if (kinds[0] !== kinds[1] || a === b) return a === b;
    if (a.kind === "literal") return a.values.some((value) => takes(b, jsonOf(value)));
    if (b.kind === "literal") return this.overlapOf(b, a);
    if (converts(a) && converts(b)) return a.kind === b.kind;
    if (kinds[0] === "string")
      return !(converts(a) ? [b] : converts(b) ? [a] : []).some(
        (one) => one.kind === "template" && /^[^\d-]/.test(one.texts[0]!),
      );
    return this.guarded("overlap", a, b, () => {
      if (a.kind === "tuple" && b.kind === "tuple") {
        const isFixed = [a, b].every(({ items }) => items.every(({ isOptional, isRest }) => !isOptional && !isRest));
        return (
          !isFixed ||
          (a.items.length === b.items.length &&
            a.items.every(({ node }, index) => this.overlap(node, b.items[index]!.node)))
        );
      }
      if (a.kind !== "object" || b.kind !== "object") return true;
      const isMet = (one: ObjectShape, other: ObjectShape) =>
        dataFieldsOf(one)
          .filter(isRequiredInJson)
          .every((field) => nodesAt(other, field.jsonName).some((node) => this.overlap(field.node, node)));
      return isMet(a, b) && isMet(b, a);
    });
  }

  private differ(a: Shape, b: Shape): boolean {
    const containerOf = (shape: Shape) =>
      shape.kind === "object" ? shape.construction?.element : /^(set|map)$/.test(shape.kind) ? shape.kind : undefined;
    if (converts(a) !== converts(b) || containerOf(a) !== containerOf(b)) return true;
    if (a.kind === "tuple" && b.kind === "tuple" && a.items.length === b.items.length)
      return a.items.some(({ node }, index) => this.clash(node, b.items[index]!.node));
    if (a.kind === "map" && b.kind === "map") return this.clash(a.key, b.key) || this.clash(a.item, b.item);
    if (a.kind !== "object" || b.kind !== "object") {
      const inside = (shape: Shape) =>
        kindOf(shape, "json") === "other" ? [{ shape: { kind: "any" as const }, rules: [] }] : childrenOf(shape, true);
      return (
        [a, b].some((one) => childrenOf(one).length) &&
        inside(a).some((one) => inside(b).some((other) => this.clash(one, other)))
      );
    }
    const fieldsDiffer = (one: ObjectShape, other: ObjectShape) =>
      dataFieldsOf(one).some(({ name, jsonName, node }) => {
        const twin = dataFieldsOf(other).find((field) => field.jsonName === jsonName);
        return (twin && twin.name !== name) || nodesAt(other, jsonName).some((theirs) => this.clash(node, theirs));
      });
    return (
      fieldsDiffer(a, b) ||
      fieldsDiffer(b, a) ||
      a.indexes.some((one) => b.indexes.some((other) => this.clash(one.node, other.node)))
    );
  }
}

function nodesAt(shape: ObjectShape, key: string): Node[] {
  const field = dataFieldsOf(shape).find(({ jsonName }) => jsonName === key);
  return field ? [field.node] : shape.indexes.map(({ node }) => node);
}

/** For a shape of the same kind in JSON. */
function takes(shape: Shape, json: Literal): boolean {
  if (shape.kind === "literal") return shape.values.some((value) => jsonOf(value) === json);
  if (shape.kind === "template") return fitsTemplate(json as string, shape.texts, shape.holes);
  return shape.kind === "date"
    ? isDateTime(json as string)
    : primitiveOf(shape) !== "bigint" || BIGINT.test(json as string);
}
