// The code of `is`: one boolean expression for each node.
import { kindOf, tagOf } from "./choice.js";
import { BUILT_IN, valuesOf } from "./constraints.js";
import { isContainer, leastLengthOf, primitiveOf } from "./model.js";
import type { Field, Index, Item, Node, ObjectShape, Rule, Shape } from "./model.js";
import { block, indented, not, type Lines, type Module } from "./module.js";

/** More literals are looked up in a set. */
const FEW = 8;

const all = (tests: readonly string[]) => tests.filter((test) => test !== "true").join(" && ") || "true";

/** Tells one of the kinds of `kindOf`. */
export function kindTest(kind: string, value: string): string {
  if (kind === "null" || kind === "undefined") return `${value} === ${kind}`;
  if (kind === "array") return `Array.isArray(${value})`;
  if (kind === "object") return `typeof ${value} === "object" && ${value} !== null && !Array.isArray(${value})`;
  return /^[A-Z]/.test(kind)
    ? `${value} instanceof ${kind}`
    : kind === "other"
      ? "true"
      : `typeof ${value} === "${kind}"`;
}

export function ruleTest(module: Module, rule: Rule, shape: Shape, value: string): string {
  if (!rule.check) return BUILT_IN[rule.code]!.test(value, valuesOf(rule), shape, module);
  return `(${module.value(rule.check)} as any).test(${value}, ${module.literal(rule.values)})`;
}

export function testOf(module: Module, { shape, rules }: Node, value: string): string {
  const isWhole =
    shape.kind === "primitive" && shape.type === "number" && rules.some(({ code, check }) => code === "Int" && !check);
  // A user's own check comes last, and so gets only values of its type.
  const ordered = rules.toSorted(
    (a, b) => Number(!!a.check) - Number(!!b.check) || Number(b.code === "Int") - Number(a.code === "Int"),
  );
  return all([
    isWhole ? "true" : shapeTest(module, shape, value),
    ...ordered.map((rule) => ruleTest(module, rule, shape, value)),
  ]);
}

export function shapeTest(module: Module, shape: Shape, value: string): string {
  switch (shape.kind) {
    case "any":
      return "true";
    case "never":
      return `Boolean(void ${value})`;
    case "present":
      return `${value} !== undefined && ${value} !== null`;
    case "reference":
      return `Object(${value}) === ${value}`;
    case "primitive":
      return shape.type === "number" ? `Number.isFinite(${value})` : kindTest(shape.type, value);
    case "literal":
      return oneOf(module, shape.values, value);
    case "template":
      return `typeof ${value} === "string" && ${module.runtime("fitsTemplate")}(${value}, ${module.literal(shape.texts)}, ${module.literal(shape.holes)})`;
    case "date":
      return `${value} instanceof Date && !Number.isNaN(${value}.getTime())`;
    case "instance":
      return kindTest(shape.global, value);
    case "union":
      if (shape.members.filter((member) => isContainer(member.shape)).length < 2)
        return anyOf(module, shape.members, value);
  }
  const name = module.define("is", shape, "value", "boolean", () => bodyOf(module, shape));
  if (module.isRecursive(shape)) return `${module.runtime("nested")}(run, ${name}, ${value})`;
  return `${name}(${value}${module.needsRun(shape) ? ", run" : ""})`;
}

export function oneOf(module: Module, values: readonly unknown[], value: string): string {
  if (values.length > FEW)
    return `${module.constant("values", `/* @__PURE__ */ new Set<unknown>(${module.literal(values)})`)}.has(${value})`;
  const tests = values.map((one) => `${value} === ${module.literal(one)}`);
  return tests.length === 1 ? tests[0]! : `(${tests.join(" || ")})`;
}

const anyOf = (module: Module, members: readonly Node[], value: string) =>
  members.length === 1
    ? testOf(module, members[0]!, value)
    : `(${members.map((member) => testOf(module, member, value)).join(" || ")})`;

/** Whether the value of a field or an item counts as there. Undefined if it is always tested. */
export function presenceOf(module: Module, { name, isOptional, acceptsUndefined }: Field): string | undefined {
  if (acceptsUndefined) return `${module.read("value", name)} !== undefined`;
  return isOptional ? hasKey(module, name) : undefined;
}

export const hasKey = (module: Module, name: string): string =>
  name in Object.prototype
    ? `Object.prototype.hasOwnProperty.call(value, ${module.literal(name)})`
    : `${module.literal(name)} in value`;

/** No array or date has such a field, so the tests of the fields tell that it is an object of its own. */
const isToldByFields = ({ fields, indexes }: ObjectShape) =>
  !indexes.length &&
  fields.some(({ name, isOptional }) => !isOptional && !(name in Array.prototype) && !/^(\d+|size)$/.test(name));

/** What a value must be before its fields can be read. */
export function objectTest(module: Module, shape: ObjectShape, isQuick: boolean): string {
  if (shape.construction?.isNominal) return `value instanceof (${module.value(shape.construction.element)} as any)`;
  if (!isToldByFields(shape)) return `${module.runtime("isRecord")}(value)`;
  return isQuick ? `typeof value === "object" && value !== null` : kindTest("object", "value");
}

/** Whether an index signature is about a key. */
export function coverTest(module: Module, { key: { shape } }: Index): string {
  if (shape.kind === "template") return shapeTest(module, shape, "key");
  return primitiveOf(shape) === "number" ? "String(+key) === key" : "true";
}

/** The key as the constraints of its type get it. */
export const keyOf = ({ key }: Index): string =>
  primitiveOf(key.shape) === "number" ? "(+key as any)" : "(key as any)";

export const hasKeyRules = ({ key }: Index): boolean => key.rules.length > 0 || key.shape.kind === "union";

/** Undefined if no key is unknown. */
export function unknownKeyTest(
  module: Module,
  { rejectsUnknownKeys, memberNames, indexes }: ObjectShape,
  keys = memberNames,
): string | undefined {
  const covers = indexes.map((index) => coverTest(module, index));
  return rejectsUnknownKeys && !covers.includes("true")
    ? all([...(keys.length ? [oneOf(module, keys, "key")] : []), ...covers].map(not))
    : undefined;
}

export function lengthTest(items: readonly Item[], value: string): string {
  const least = leastLengthOf(items);
  const tests = items.some(({ isRest }) => isRest)
    ? least
      ? [`>= ${least}`]
      : []
    : least === items.length
      ? [`=== ${least}`]
      : [`>= ${least}`, `<= ${items.length}`];
  return all([`Array.isArray(${value})`, ...tests.map((test) => `${value}.length ${test}`)]);
}

/** The statements for each item of a tuple, given its index as code. An optional item may be `undefined`. */
export function forItems(items: readonly Item[], value: string, each: (node: Node, index: string) => Lines): string[] {
  const rest = items.findIndex(({ isRest }) => isRest);
  return items.flatMap(({ node, isOptional, isRest }, at) => {
    const after = items.length - 1 - at;
    const index = isRest ? "index" : rest >= 0 && at > rest ? `${value}.length - ${after + 1}` : String(at);
    const lines = each(node, index);
    if (!lines.length || !(isRest || isOptional)) return lines;
    return block(
      isRest
        ? `for (let index = ${at}; index < ${value}.length${after ? ` - ${after}` : ""}; index++)`
        : `if (${value}[${at}] !== undefined)`,
      lines,
    );
  });
}

function bodyOf(module: Module, shape: Shape): Lines {
  const demand = (test: string) => (test === "true" ? [] : [`if (${not(test)}) return false;`]);
  const loop = (head: string, tests: Lines, prologue: Lines = []) =>
    tests.length ? [`${head} {`, ...indented([...prologue, ...tests]), "}"] : [];
  const itemOf = (node: Node, name = "item") => demand(testOf(module, node, name));
  const start = demand(kindTest(kindOf(shape, "value"), "value"));
  switch (shape.kind) {
    case "array":
      return [
        ...start,
        ...loop("for (let index = 0; index < value.length; index++)", itemOf(shape.item), [
          "const item = value[index];",
        ]),
        "return true;",
      ];
    case "set":
      return [...start, ...loop("for (const item of value)", itemOf(shape.item)), "return true;"];
    case "map":
      return [
        ...start,
        ...loop("for (const key of value.keys())", itemOf(shape.key, "key")),
        ...loop("for (const item of value.values())", itemOf(shape.item)),
        "return true;",
      ];
    case "tuple":
      return [
        ...demand(lengthTest(shape.items, "value")),
        ...forItems(shape.items, "value", (node, index) => itemOf(node, `value[${index}]`)),
        "return true;",
      ];
    case "object":
      return objectBodyOf(module, shape, demand);
    default:
      return unionBodyOf(module, (shape as Shape & { kind: "union" }).members);
  }
}

function fieldTestsOf(module: Module, fields: readonly Field[]): string[] {
  return fields
    .toSorted((a, b) => Number(a.isDerived) - Number(b.isDerived))
    .flatMap((field) => {
      const [test, presence] = [
        testOf(module, field.node, module.read("value", field.name)),
        presenceOf(module, field),
      ];
      const isThere = field.acceptsUndefined && !field.isOptional ? hasKey(module, field.name) : "true";
      return [isThere, presence && test !== "true" ? `(${not(presence)} || ${test})` : test];
    })
    .filter((test) => test !== "true");
}

function objectBodyOf(module: Module, shape: ObjectShape, demand: (test: string) => Lines): Lines {
  const tests = fieldTestsOf(module, shape.fields);
  const unknown = unknownKeyTest(module, shape);
  const ofKeys = [
    ...(unknown ? [`if (${unknown}) return false;`] : []),
    ...shape.indexes.flatMap((index) => {
      const [cover, item] = [coverTest(module, index), testOf(module, index.node, "value[key]")];
      const test = all([
        hasKeyRules(index) ? testOf(module, index.key, keyOf(index)) : "true",
        index.acceptsUndefined && item !== "true" ? `(value[key] === undefined || ${item})` : item,
      ]);
      return demand(cover === "true" || test === "true" ? test : `${not(cover)} || ${test}`);
    }),
  ];
  const conjunction = (tests: Lines) =>
    tests.length < 2
      ? [`return ${tests[0] ?? "true"};`]
      : ["return (", ...indented(tests.map((test, index) => (index < tests.length - 1 ? `${test} &&` : test))), ");"];
  const first = objectTest(module, shape, true);
  if (!ofKeys.length) return conjunction([first, ...tests]);
  return [...demand(first), "for (const key of Object.keys(value)) {", ...indented(ofKeys), "}", ...conjunction(tests)];
}

function unionBodyOf(module: Module, members: readonly Node[]): Lines {
  const objects = members.filter(({ shape }) => shape.kind === "object");
  const tag = tagOf(objects, "value");
  if (!tag) return [`return ${anyOf(module, members, "value")};`];
  const others = members.filter((member) => !objects.includes(member));
  // Where the tag has told all but the other fields, a call would only test the object and the tag again.
  const restOf = (members: readonly Node[]) => {
    const [{ shape, rules }, other] = members as [Node & { shape: ObjectShape }, Node?];
    const own = shape.fields.find(({ name }) => name === tag.key)!;
    const isTold =
      !other &&
      !rules.length &&
      !module.isRecursive(shape) &&
      !shape.indexes.length &&
      !shape.rejectsUnknownKeys &&
      !shape.construction;
    const isBare =
      !own.acceptsUndefined &&
      !own.isOptional &&
      own.node.shape.kind === "literal" &&
      !own.node.rules.length &&
      isToldByFields(shape);
    return isTold && isBare
      ? all(
          fieldTestsOf(
            module,
            shape.fields.filter((field) => field !== own),
          ),
        )
      : anyOf(module, members, "value");
  };
  const cases = tag.cases.flatMap(({ values, members }) => [
    ...values.map((value) => `case ${module.literal(value)}:`),
    `  return ${restOf(members)};`,
  ]);
  return [
    ...(others.length ? [`if (${anyOf(module, others, "value")}) return true;`] : []),
    `if (typeof value !== "object" || value === null) return false;`,
    ...block(`switch (${module.read("value", tag.key)})`, [...cases, "default:", "  return false;"]),
  ];
}
