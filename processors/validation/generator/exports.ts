// What a generated module exports for one type.
import { checkerOf } from "./checks.js";
import { decoderOf } from "./decoders.js";
import { encoded } from "./encoders.js";
import { jsonSchemaOf } from "./json-schema.js";
import { hasJsonForm, type Node } from "./model.js";
import type { Module } from "./module.js";
import { testOf } from "./tests.js";

export interface Root {
  readonly name: string;
  /** As code. */
  readonly type: string;
  readonly node: Node;
  /** JSON has no `undefined`, so at the top it is passed on as it is. */
  readonly acceptsUndefined: boolean;
}

/** JSON reads better so. As a string it costs the compiler nothing. */
const singleQuoted = (literal: string) =>
  `'${literal.slice(1, -1).replace(/\\.|'/g, (piece) => (piece === "'" ? "\\'" : piece === '\\"' ? '"' : piece))}'`;

export function exportsOf(module: Module, { name, type, node, acceptsUndefined }: Root): string[] {
  const runtime = (name: string) => module.runtime(name);
  const result = `${module.runtime("Result", true)}<${type}>`;
  const needsRun = module.needsRun(node.shape);
  const withRun = (code: string) => `(value: any, run: ${module.runtime("Run", true)}) => ${code}`;
  const declare = (head: string, code: string) => `export function ${head} {\n  return ${code};\n}`;
  const orUndefined = (value: string, then: string, code: string) =>
    acceptsUndefined ? `${value} === undefined ? ${then} : ${code}` : code;
  const code = testOf(module, node, "value");
  const own = () => `${module.define("test", node, "value", "boolean", () => [`return ${code};`])}(value)`;
  const test = needsRun
    ? `${runtime("holds")}(${withRun(code)}, value)`
    : /^[\w$]+\(value\)$/.test(code)
      ? code
      : own();
  const checker = needsRun ? withRun(`(${checkerOf(module, node)}(value, run), value)`) : checkerOf(module, node);
  const checks = [
    declare(
      `is${name}(value: unknown): value is ${type}`,
      acceptsUndefined ? `value === undefined || (${test})` : test,
    ),
    declare(
      `validate${name}(value: unknown): ${result}`,
      `is${name}(value) ? { value } : ${runtime(needsRun ? "running" : "explain")}(${checker}, value)`,
    ),
    declare(`assert${name}(value: unknown): ${type}`, `${runtime("valueOf")}(validate${name}(value))`),
  ];
  const schema = (kind: string, verbs: string[], more: string[] = []) => {
    const parts = [...verbs.map((verb) => verb + name), ...more].map((part) => `  ${part},`).join("\n");
    return `export const ${name}Schema: ${module.runtime(kind, true)}<${type}> = /* @__PURE__ */ ${runtime(kind.toLowerCase())}(\n${parts}\n);`;
  };
  if (!hasJsonForm(node.shape)) return [...checks, schema("Validator", ["is", "validate", "assert"])];
  const json = needsRun
    ? `${runtime("valueOf")}(${runtime("running")}(${withRun(encoded(module, node, "value"))}, value))`
    : encoded(module, node, "value");
  const jsonSchema = singleQuoted(
    module.literal(JSON.stringify(jsonSchemaOf(node, (shape) => module.isRecursive(shape)))),
  );
  return [
    ...checks,
    declare(
      `decode${name}(json: unknown): ${result}`,
      orUndefined("json", `{ value: undefined as ${type} }`, `${runtime("running")}(${decoderOf(module, node)}, json)`),
    ),
    declare(
      `encode${name}(value: ${type}): unknown`,
      orUndefined("value", "undefined", json === "null" ? "value ?? null" : json),
    ),
    schema("Codec", ["is", "validate", "assert", "decode", "encode"], [jsonSchema]),
  ];
}
