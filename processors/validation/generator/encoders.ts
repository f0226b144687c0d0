// The code of `encode`.
import { forEach, ifCovered } from "./checks.js";
import { dispatch, keysOf } from "./dispatch.js";
import {
  dataFieldsOf,
  declaredKeysOf,
  hasTextKeys,
  isPlain,
  membersOf,
  primitiveOf,
  type Node,
  type ObjectShape,
  type Shape,
} from "./model.js";
import { block, chain, type Lines, type Module } from "./module.js";
import { forItems, testOf } from "./tests.js";

export function encoded(module: Module, node: Node, value: string): string {
  const { shape } = node;
  if (isPlain(node)) return value;
  if (shape.kind === "date") return `${value}.toISOString()`;
  if (primitiveOf(shape)) return primitiveOf(shape) === "bigint" ? `String(${value})` : "null";
  const name = module.define("encode", shape, "value", "unknown", () => bodyOf(module, shape));
  if (module.isRecursive(shape)) return `${module.runtime("enter")}(run, 0, ${name}, ${value})`;
  return `${name}(${value}${module.needsRun(shape) ? ", run" : ""})`;
}

function bodyOf(module: Module, shape: Shape): Lines {
  const mapped = (pattern: string, code: string) => [
    `return Array.from(value as Iterable<any>${code === pattern ? "" : `, (${/item|entry/.test(code) ? pattern : ""}) => ${code}`});`,
  ];
  switch (shape.kind) {
    case "array":
    case "set":
      return mapped("item", encoded(module, shape.item, "item"));
    case "map": {
      const [key, item] = [encoded(module, shape.key, "entry[0]"), encoded(module, shape.item, "entry[1]")];
      if (!hasTextKeys(shape.key)) return mapped("entry", `[${key}, ${item}]`);
      return [
        "const json = {};",
        `for (const entry of value) ${module.runtime("put")}(json, ${key}, ${item});`,
        "return json;",
      ];
    }
    case "tuple":
      return [
        "const json: unknown[] = [];",
        ...forItems(shape.items, "value", (node, index) => [
          `json[${index}] = ${encoded(module, node, `value[${index}]`)};`,
        ]),
        "return json;",
      ];
    case "object":
      return objectBodyOf(module, shape);
    default:
      return dispatch(module, membersOf({ shape, rules: [] }), {
        side: "value",
        value: "value",
        among: (members) => {
          const returns = members.map((member) => [`return ${encoded(module, member, "value")};`]);
          if (new Set(returns.flat()).size === 1) return returns[0]!;
          const list = members.map(
            (member) => `[() => ${testOf(module, member, "value")}, ${module.literal(keysOf(member, "value"))}]`,
          );
          const branches = returns.map(
            (lines, index) => [index < members.length - 1 ? `member === ${index}` : undefined, lines] as const,
          );
          return [`const member = ${module.runtime("memberFor")}(value, [${list.join(", ")}]);`, ...chain(branches)];
        },
        none: (message) => [`throw new TypeError(${module.literal(`A value cannot be encoded. ${message}`)});`],
      });
  }
}

function objectBodyOf(module: Module, shape: ObjectShape): Lines {
  const fields = dataFieldsOf(shape);
  const written = fields.flatMap(({ name, jsonName, node, isOptional, acceptsUndefined }) => {
    const value = module.read("value", name);
    const lines = [module.write("json", jsonName, encoded(module, node, value))];
    return isOptional || acceptsUndefined ? block(`if (${value} !== undefined)`, lines) : lines;
  });
  const declared = declaredKeysOf(shape);
  const indexed = shape.indexes.flatMap((index) =>
    ifCovered(module, index, [`${module.runtime("put")}(json, key, ${encoded(module, index.node, "value[key]")});`]),
  );
  const isDeclared = () =>
    declared.length
      ? ` || ${module.constant("keys", `/* @__PURE__ */ new Set(${module.literal(declared)})`)}.has(key)`
      : "";
  const others = indexed.length ? [`if (value[key] === undefined${isDeclared()}) continue;`, ...indexed] : [];
  return ["const json: any = {};", ...written, ...forEach("const key of Object.keys(value)", others), "return json;"];
}
