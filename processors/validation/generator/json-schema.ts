// The JSON Schema of a node's JSON form.
import type { JsonSchema } from "../schema.js";
import { BIGINT } from "../values.js";
import { BUILT_IN, valuesOf } from "./constraints.js";
import { dataFieldsOf, hasTextKeys, isRequiredInJson, jsonOf, leastLengthOf, primitiveOf } from "./model.js";
import type { Item, Node, ObjectShape, Shape } from "./model.js";

const NUMBER = "[+-]?(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:[eE][+-]?\\d+)?";
const NUMBER_KEY = "^(?:0|-?[1-9]\\d*|-?(?:0|[1-9]\\d*)\\.\\d*[1-9])$";

const escaped = (text: string) => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");

function patternOf({ texts, holes }: Shape & { kind: "template" }): string {
  const parts = holes.map((hole, index) => {
    const next = escaped(texts[index + 1]!);
    if (index === holes.length - 1)
      return { string: "[\\s\\S]*", number: NUMBER, bigint: "-?(?:0|[1-9]\\d*)" }[hole] + next;
    if (!next) return hole === "string" ? "[\\s\\S]" : "\\d";
    return { string: `(?:(?!${next})[\\s\\S])*`, number: NUMBER, bigint: "-?(?:0|[1-9]\\d*)" }[hole] + next;
  });
  return `^${escaped(texts[0]!)}${parts.join("")}$`;
}

export function jsonSchemaOf(root: Node, isRecursive: (shape: Shape) => boolean): JsonSchema {
  const names = new Map<Shape, string>();
  const definitions = new Map<string, JsonSchema>();

  function of({ shape, rules }: Node, isRoot = false): JsonSchema {
    const isShared = isRecursive(shape) || (!isRoot && shape.kind === "object" && shape.isNamed);
    const schema = { ...(isShared && !(isRoot && !rules.length) ? referenceTo(shape) : content(shape)) };
    // No keyword speaks of the number in a string, or of the present time.
    for (const rule of primitiveOf(shape) === "bigint" ? [] : rules) {
      const keywords = rule.check ? {} : (BUILT_IN[rule.code]!.keywords?.(valuesOf(rule), shape) ?? {});
      const isTaken = Object.keys(keywords).some((keyword) => keyword !== "type" && keyword in schema);
      if (schema.$ref && Object.keys(keywords).length) schema.type = content(shape).type;
      if (isTaken) schema.allOf = [...((schema.allOf as JsonSchema[] | undefined) ?? []), keywords];
      else Object.assign(schema, keywords);
    }
    return schema;
  }

  function referenceTo(shape: Shape): JsonSchema {
    if (shape === root.shape && !root.rules.length) return { $ref: "#" };
    if (!names.has(shape)) {
      let name = shape.name!.replace(/\W/g, "_");
      while (definitions.has(name)) name += "_";
      names.set(shape, name);
      definitions.set(name, {}).set(name, content(shape));
    }
    return { $ref: `#/$defs/${names.get(shape)}` };
  }

  function content(shape: Shape): JsonSchema {
    switch (shape.kind) {
      case "never":
        return { not: {} };
      case "present":
        return { not: { type: "null" } };
      case "reference":
        return { anyOf: [{ type: "object" }, { type: "array" }] };
      case "primitive":
        return shape.type === "bigint"
          ? { type: "string", pattern: BIGINT.source }
          : { type: shape.type === "undefined" ? "null" : shape.type };
      case "literal": {
        const values = shape.values.map(jsonOf);
        return { type: typeof values[0], ...(values.length > 1 ? { enum: values } : { const: values[0] }) };
      }
      case "template":
        return { type: "string", pattern: patternOf(shape) };
      case "date":
        return { type: "string", format: "date-time" };
      case "array":
      case "set":
        return { type: "array", items: of(shape.item) };
      case "map":
        return hasTextKeys(shape.key)
          ? { type: "object", ...namesBy(shape.key), additionalProperties: of(shape.item) }
          : {
              type: "array",
              items: tuple([shape.key, shape.item].map((node) => ({ node, isOptional: false, isRest: false }))),
            };
      case "tuple":
        return tuple(shape.items);
      case "union":
        return { anyOf: shape.members.map((member) => of(member)) };
      case "object":
        return object(shape);
      default:
        return {};
    }
  }

  const namesBy = (key: Node) => (key.rules.length || key.shape.kind !== "primitive" ? { propertyNames: of(key) } : {});

  /** JSON Schema cannot say what follows a rest item, so there each item may be any of those. */
  function tuple(items: readonly Item[]): JsonSchema {
    const rest = items.findIndex(({ isRest }) => isRest);
    const [first, others] = [items.slice(0, rest < 0 ? undefined : rest), rest < 0 ? [] : items.slice(rest)].map(
      (list) => list.map(({ node }) => of(node)),
    );
    const minItems = leastLengthOf(items);
    return {
      type: "array",
      ...(first!.length && { prefixItems: first }),
      items: others!.length > 1 ? { anyOf: others } : (others![0] ?? false),
      minItems,
    };
  }

  function object(shape: ObjectShape): JsonSchema {
    const fields = dataFieldsOf(shape);
    const general = shape.indexes.find(
      ({ key }) => key.shape.kind !== "template" && primitiveOf(key.shape) !== "number",
    );
    const patterned = shape.indexes.filter((index) => index !== general);
    const required = fields.filter(isRequiredInJson).map(({ jsonName }) => jsonName);
    const properties = fields.map(
      ({ jsonName, node, description }) => [jsonName, { ...of(node), ...(description && { description }) }] as const,
    );
    const patterns = patterned.map(
      ({ key, node }) => [key.shape.kind === "template" ? patternOf(key.shape) : NUMBER_KEY, of(node)] as const,
    );
    return {
      type: "object",
      ...(properties.length && { properties: Object.fromEntries(properties) }),
      ...(required.length && { required }),
      ...(patterns.length && { patternProperties: Object.fromEntries(patterns) }),
      ...(general
        ? { ...(!fields.length && namesBy(general.key)), additionalProperties: of(general.node) }
        : shape.rejectsUnknownKeys && { additionalProperties: false }),
    };
  }

  const schema = of(root, true);
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    ...schema,
    ...(definitions.size && { $defs: Object.fromEntries(definitions) }),
  };
}
