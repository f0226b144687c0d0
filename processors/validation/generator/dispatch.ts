// The branches that lead a value to the members of a union that it can be meant as.
import { kindOf, tagOf, type Side } from "./choice.js";
import { dataFieldsOf, leastLengthOf, primitiveOf, type Node, type Shape } from "./model.js";
import { chain, type Lines, type Module } from "./module.js";
import { kindTest, oneOf } from "./tests.js";

export interface Dispatch {
  readonly side: Side;
  readonly value: string;
  /** For the members that are left, of which there is at least one. */
  readonly among: (members: readonly Node[]) => Lines;
  /** For a value that is none of them. With a key, it is that property which fits none. */
  readonly none: (message: string, key?: string) => Lines;
}

const listed = (words: readonly string[]) => [words.slice(0, -1).join(", "), words.at(-1)].filter(Boolean).join(" or ");
const spelt = (values: readonly unknown[]) =>
  values.map((value) => (typeof value === "string" ? JSON.stringify(value) : String(value)));

function nounsOf(shape: Shape, side: Side): string[] {
  if (shape.kind === "union") return shape.members.flatMap((member) => nounsOf(member.shape, side));
  if (shape.kind === "literal") return spelt(shape.values);
  if (shape.kind === "template")
    return [
      `a string like ${shape.texts.map((text, index) => (index ? `<${shape.holes[index - 1]}>` : "") + text).join("")}`,
    ];
  if (shape.kind === "object" && shape.construction?.isNominal && side === "value")
    return [`an instance of ${shape.construction.element.name}`];
  if (shape.kind === "tuple") {
    const least = leastLengthOf(shape.items);
    const count = shape.items.some(({ isRest }) => isRest)
      ? `at least ${least}`
      : least < shape.items.length
        ? `${least} to ${shape.items.length}`
        : least;
    return [`an array of length ${count}`];
  }
  const kind =
    { never: "absent", present: "a value", reference: "an object" }[shape.kind as string] ?? kindOf(shape, side);
  if (primitiveOf(shape) === "number") return ["a finite number"];
  return [
    /^(null|undefined|absent)$| /.test(kind)
      ? kind
      : `${/^[aeio]/i.test(kind) ? "an" : "a"} ${kind === "Date" ? "valid Date" : kind}`,
  ];
}

const sentenceOf = (nouns: readonly string[]) => {
  const words = [...new Set(nouns)];
  return `Must be ${listed(words.length > 10 ? [...words.slice(0, 9), `one of ${words.length - 9} others`] : words)}.`;
};

/** The message for a value that is not of a shape. */
export const messageOf = (shape: Shape, side: Side): string => sentenceOf(nounsOf(shape, side));

/** The keys by which a member is ranked. */
export const keysOf = ({ shape }: Node, side: Side): string[] =>
  shape.kind === "object"
    ? dataFieldsOf(shape)
        .map((field) => (side === "json" ? field.jsonName : field.name))
        .filter((key) => !(key in Object.prototype))
    : [];

export function dispatch(module: Module, members: readonly Node[], { side, value, among, none }: Dispatch): Lines {
  const kinds = [...new Set(members.map(({ shape }) => kindOf(shape, side)))];
  // A date is an object too.
  kinds.sort((a, b) => ["object", "other"].indexOf(a) - ["object", "other"].indexOf(b));
  const narrow = (group: readonly Node[]): Lines => {
    const tag = tagOf(group, side);
    if (!tag) return among(group);
    const cases = tag.cases.map(
      ({ values, members }) => [oneOf(module, values, module.read(value, tag.key)), narrow(members)] as const,
    );
    return chain([...cases, [undefined, none(sentenceOf(spelt(tag.cases.flatMap(({ values }) => values))), tag.key)]]);
  };
  const groupOf = (kind: string) =>
    members.filter(({ shape }) =>
      [kind, ...(/^(null|undefined)$/.test(kind) ? [] : ["other"])].includes(kindOf(shape, side)),
    );
  const branches = kinds.map(
    (kind) => [kind === "other" ? undefined : kindTest(kind, value), narrow(groupOf(kind))] as const,
  );
  return chain(
    kinds.includes("other") ? branches : [...branches, [undefined, none(messageOf({ kind: "union", members }, side))]],
  );
}
