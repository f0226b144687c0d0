// The code of `decode`. It checks JSON and builds the value in one pass; where there are issues, that is thrown away.
import {
  checkOf,
  fieldCheckOf,
  forEach,
  ifCovered,
  ifSound,
  keyCheckOf,
  NOTE_BROKEN,
  ruleChecksByKind,
  unknownKeyCheck,
  wrong,
} from "./checks.js";
import { kindOf } from "./choice.js";
import { dispatch, keysOf, messageOf } from "./dispatch.js";
import { encoded } from "./encoders.js";
import {
  dataFieldsOf,
  declaredKeysOf,
  hasTextKeys,
  isOwnJson,
  isPlain,
  isRequiredInJson,
  primitiveOf,
} from "./model.js";
import type { Field, Node, ObjectShape, Shape } from "./model.js";
import { block, not, type Lines, type Module } from "./module.js";
import { forItems, kindTest, lengthTest, shapeTest, testOf, unknownKeyTest } from "./tests.js";

/** The statements that check some JSON, and then the code of its value. */
function decoded(module: Module, node: Node, json: string, key: string): [Lines, string] {
  if (isPlain(node)) return [checkOf(module, node, json, key), json];
  return [[], `${module.runtime("enter")}(run, ${key}, ${decoderOf(module, node)}, ${json})`];
}

function into(module: Module, node: Node, json: string, key: string, store: (value: string) => string): Lines {
  const [lines, value] = decoded(module, node, json, key);
  return [...lines, store(value)];
}

/** The name of a function that decodes JSON where the run stands. */
export function decoderOf(module: Module, node: Node): string {
  const { shape, rules } = node;
  const define = (subject: Node | Shape, body: (name: string) => Lines) =>
    module.define("decode", subject, "json", "any", body);
  if (isOwnJson(shape)) {
    // Such JSON only needs to be copied, without its unknown keys.
    const copy = () =>
      isPlain(node) ? [] : [`if (${testOf(module, node, "json")}) return ${encoded(module, node, "json")};`];
    return define(node, () => [...copy(), ...checkOf(module, node, "json"), "return json;"]);
  }
  const isBig = primitiveOf(shape) === "bigint";
  const plain =
    shape.kind === "date"
      ? module.runtime("toDate")
      : isBig
        ? module.runtime("toBigInt")
        : define(shape, (name) => bodyOf(module, shape, name));
  if (!rules.length && shape.kind !== "literal") return plain;
  return define(node, () => {
    const { own, builtIn } = ruleChecksByKind(module, node);
    return [
      ...(own.length ? [NOTE_BROKEN] : []),
      `const value: any = ${plain}(json, run);`,
      "if (value === undefined) return value;",
      ...(shape.kind === "literal"
        ? [`if (${not(shapeTest(module, shape, "value"))}) return ${wrong(module, "json", messageOf(shape, "json"))};`]
        : []),
      ...builtIn,
      ...ifSound(own),
      "return value;",
    ];
  });
}

function bodyOf(module: Module, shape: Shape, name: string): Lines {
  const start = (test: string) => `if (${not(test)}) return ${wrong(module, "json", messageOf(shape, "json"))};`;
  const kind = kindOf(shape, "json");
  const ofKind = () => start(kind === "object" ? `${module.runtime("isRecord")}(json)` : kindTest(kind, "json"));
  const list = (made: string, lines: Lines) => [
    ofKind(),
    `const value = ${made};`,
    ...forEach("let index = 0; index < json.length; index++", lines),
    "return value;",
  ];
  switch (shape.kind) {
    case "array":
      return list(
        "[] as unknown[]",
        into(module, shape.item, "json[index]", "index", (item) => `value.push(${item});`),
      );
    case "set":
      return list(
        "new Set<unknown>()",
        into(module, shape.item, "json[index]", "index", (item) => `value.add(${item});`),
      );
    case "map": {
      if (!hasTextKeys(shape.key)) {
        const items = [shape.key, shape.item].map((node) => ({ node, isOptional: false, isRest: false }));
        const [, pair] = decoded(
          module,
          { shape: { kind: "tuple", items, name: `${shape.name}Entry` }, rules: [] },
          "json[index]",
          "index",
        );
        return list("new Map<unknown, unknown>()", [
          `const entry = ${pair};`,
          "if (entry) value.set(entry[0], entry[1]);",
        ]);
      }
      const lines = [
        ...checkOf(module, shape.key, "(key as any)", "key"),
        ...into(module, shape.item, "json[key]", "key", (item) => `value.set(key, ${item});`),
      ];
      return [
        ofKind(),
        "const value = new Map<unknown, unknown>();",
        ...forEach("const key of Object.keys(json)", lines),
        "return value;",
      ];
    }
    case "tuple": {
      const lines = forItems(shape.items, "json", (node, index) =>
        into(module, node, `json[${index}]`, index, (item) => `value[${index}] = ${item};`),
      );
      return [start(lengthTest(shape.items, "json")), "const value: unknown[] = [];", ...lines, "return value;"];
    }
    case "object":
      return [ofKind(), ...objectBodyOf(module, shape)];
    case "union":
      return dispatch(module, shape.members, {
        side: "json",
        value: "json",
        among: (members) => {
          const [only, other] = members as [Node, Node?];
          if (!other && kindOf(only.shape, "json") === "null") return [`return ${primitiveOf(only.shape)};`];
          if (!other) return [`return ${decoderOf(module, only)}(json, run);`];
          const all = members.map(
            (member) => `[${decoderOf(module, member)}, ${module.literal(keysOf(member, "json"))}]`,
          );
          return [`return ${module.runtime("bestOf")}(run, ${name}, json, [${all.join(", ")}]);`];
        },
        none: (message, key) => [
          `return ${key === undefined ? wrong(module, "json", message) : wrong(module, module.read("json", key), message, module.literal(key))};`,
        ],
      });
    default:
      // `undefined`, which is `null` in a JSON array.
      return [ofKind(), "return undefined;"];
  }
}

function objectBodyOf(module: Module, shape: ObjectShape): Lines {
  const { construction, indexes } = shape;
  const fields = dataFieldsOf(shape);
  const parameters = construction?.parameters ?? [];
  const target = construction ? "given" : "value";
  const sourceOf = ({ jsonName }: Field) => module.read("json", jsonName);
  const read = fields.flatMap((field) => {
    const key = module.literal(field.jsonName);
    const lines = into(module, field.node, sourceOf(field), key, (value) => module.write(target, field.name, value));
    if (!isRequiredInJson(field)) {
      const filled =
        !field.isOptional && !field.hasDefault ? [`else ${module.write(target, field.name, "undefined")}`] : [];
      return [...block(`if (${sourceOf(field)} !== undefined)`, lines), ...filled];
    }
    return field.node.shape.kind === "any"
      ? [`if (${sourceOf(field)} === undefined) ${wrong(module, "undefined", "", key)};`, ...lines]
      : lines;
  });
  const declared = declaredKeysOf(shape);
  const allowed = fields.map(({ jsonName }) => jsonName);
  const indexed = indexes.flatMap((index) => {
    const item = into(
      module,
      index.node,
      "json[key]",
      "key",
      (value) => `${module.runtime("put")}(${target}, key, ${value});`,
    );
    return ifCovered(module, index, [
      ...keyCheckOf(module, index),
      ...(index.acceptsUndefined ? block("if (json[key] !== undefined)", item) : item),
    ]);
  });
  const skip =
    indexed.length && declared.length
      ? [`if (${module.constant("keys", `/* @__PURE__ */ new Set(${module.literal(declared)})`)}.has(key)) continue;`]
      : [];
  const others = forEach("const key of Object.keys(json)", [
    ...unknownKeyCheck(module, unknownKeyTest(module, shape, allowed)),
    ...skip,
    ...indexed,
  ]);
  // An index signature holds for the declared fields too.
  const twice = indexes.flatMap((index) =>
    fields.flatMap(({ name, jsonName }) => {
      const value = module.read("value", name);
      const lines =
        primitiveOf(index.key.shape) === "string" && index.key.shape.kind !== "template"
          ? checkOf(module, index.node, value, module.literal(jsonName))
          : [];
      return lines.length ? block(`if (${value} !== undefined && run.issues.length === 0)`, lines) : [];
    }),
  );
  if (!construction) return ["const value: any = {};", ...read, ...others, ...twice, "return value;"];
  const taken = parameters.map((name) => (name === undefined ? "undefined" : module.read("given", name)));
  const isTaken = parameters.some(Boolean) ? `if (!${module.literal(parameters.filter(Boolean))}.includes(key)) ` : "";
  // A default is the class's own, and may still break a constraint.
  const defaults = fields.flatMap((field) => {
    const lines = field.hasDefault ? fieldCheckOf(module, field, field.jsonName) : [];
    return lines.length ? block(`if (${sourceOf(field)} === undefined)`, lines) : [];
  });
  return [
    NOTE_BROKEN,
    "const given: any = {};",
    ...read,
    ...others,
    "if (run.broken !== broken) return undefined;",
    `const value: any = new (${module.value(construction.element)} as any)(${taken.join(", ")});`,
    `for (const key of Object.keys(given)) ${isTaken}${module.runtime("put")}(value, key, given[key]);`,
    ...defaults,
    ...twice,
    ...shape.fields.flatMap((field) => (field.isDerived ? fieldCheckOf(module, field, field.jsonName) : [])),
    "return value;",
  ];
}
