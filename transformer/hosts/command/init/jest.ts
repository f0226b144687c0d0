// Jest: `ts-apt/jest` takes ts-jest's place, with its patterns and its tsconfig.
import { Node } from "ts-morph";
import { readSource } from "../../../compiler/text-file.js";
import { CodeConfig, UNKNOWN } from "./code-config.js";
import { valueOf } from "./json-edit.js";
import type { SetUp } from "./set-up.js";

const [TRANSFORM, RESOLVER, PATTERN] = ["ts-apt/jest", "ts-apt/jest/resolver", "\\.[cm]?tsx?$"];
/** ts-jest's options that ts-apt has no need of. */
const MOOT = ["diagnostics", "isolatedModules", "useESM"];
const KEYS = ["preset", "resolver", "transform", "globals", "projects"] as const;

type JestConfig = Partial<Record<(typeof KEYS)[number], unknown>>;

/** The transforms to set, by pattern; or why that cannot be done. */
function transformsFor({ preset, transform = {}, globals, projects }: JestConfig): Record<string, unknown> | string {
  if (projects !== undefined) return "it has projects";
  if ([preset, transform, globals].includes(UNKNOWN)) return "its settings are computed";
  if (typeof preset === "string" && !/^ts-jest($|\/presets\/(default|js-with-ts)(-esm)?(-legacy)?$)/.test(preset))
    return `it has the preset "${preset}"`;
  const replacement = (given: unknown) => {
    const own = (globals as Record<string, unknown> | undefined)?.["ts-jest"];
    if (given === UNKNOWN || own === UNKNOWN) return undefined;
    const { tsconfig, ...others } = { ...(own as object), ...(given as object) } as Record<string, unknown>;
    const isUnderstood =
      Object.keys(others).every((name) => MOOT.includes(name)) &&
      (tsconfig === undefined || typeof tsconfig === "string");
    return isUnderstood ? (tsconfig ? [TRANSFORM, { tsconfig }] : TRANSFORM) : undefined;
  };
  const transforms: Record<string, unknown> = {};
  for (const [pattern, value] of Object.entries(transform as object)) {
    const [tool, options] = [value as unknown].flat();
    if (tool === "ts-jest" || tool === "ts-jest/legacy") transforms[pattern] = replacement(options);
    else if (new RegExp(pattern).test("/a.ts") && !Object.keys(transforms).length)
      return "it compiles TypeScript with another tool";
  }
  if (!Object.keys(transforms).length)
    transforms[String(preset).includes("js-with-ts") ? "\\.[cm]?[jt]sx?$" : PATTERN] = replacement({});
  return Object.values(transforms).includes(undefined) ? "ts-jest has options that 'ts-apt/jest' lacks" : transforms;
}

function editJson(setUp: SetUp, fileName: string, keys: string[], config: JestConfig): string | undefined {
  const transforms = JSON.stringify(config).includes(`"${TRANSFORM}"`) ? {} : transformsFor(config);
  if (typeof transforms === "string") return transforms;
  for (const [pattern, value] of Object.entries(transforms))
    setUp.set(fileName, [...keys, "transform", pattern], value, [...keys, "transform"]);
  if (!config.resolver) setUp.set(fileName, [...keys, "resolver"], RESOLVER);
  return undefined;
}

function editCode(setUp: SetUp, fileName: string): string | undefined {
  const text = readSource(fileName) ?? "";
  if (text.includes(TRANSFORM)) return undefined;
  const config = new CodeConfig(fileName, text);
  const [object, second] = config.objects() ?? [];
  if (!object || second) return "its shape is unusual";
  const read = Object.fromEntries(KEYS.map((key) => [key, config.read(config.property(object, key))])) as JestConfig;
  const list = config.property(object, "transform");
  // `ts-jest config:init` writes this.
  const spreadsPreset =
    /createDefault(Esm)?Preset\(\)\.transform/.test(text) &&
    list !== UNKNOWN &&
    /^\{\s*\.\.\.\w+,?\s*\}$/.test(list?.getText() ?? "");
  const transforms = transformsFor(spreadsPreset ? { ...read, transform: {} } : read);
  if (typeof transforms === "string") return transforms;
  if (!list) config.prepend(object, config.entry("transform", transforms));
  for (const [pattern, value] of list !== UNKNOWN && Node.isObjectLiteralExpression(list)
    ? Object.entries(transforms)
    : []) {
    const known = spreadsPreset ? undefined : (config.property(list as typeof object, pattern) as Node | undefined);
    if (known) config.replace(known, config.print(value));
    else config.prepend(list as Node, config.entry(pattern, value));
  }
  if (!read.resolver) config.prepend(object, config.entry("resolver", RESOLVER));
  setUp.edit(fileName, `Added ts-apt to ${fileName}.`, () => config.toString());
  return undefined;
}

export function setUpJest(setUp: SetUp): void {
  const found = setUp.filesLike(/^jest(\.[\w-]+)*\.config(\.[\w-]+)*\.([cm]?[jt]s|json)$/);
  const manifest = setUp.pathOf("package.json");
  const isUsed = setUp.has("jest") || setUp.commandsOf("jest").length;
  const hasOwn = setUp.manifest.jest || (isUsed && !found.some((name) => /jest\.config\.\w+$/.test(name)));
  for (const fileName of new Set([
    ...(hasOwn ? [manifest] : []),
    ...found,
    ...setUp.namedBy("jest", "--config", "-c"),
  ])) {
    const problem =
      fileName === manifest
        ? editJson(setUp, fileName, ["jest"], setUp.manifest.jest ?? {})
        : fileName.endsWith(".json")
          ? editJson(setUp, fileName, [], valueOf(fileName))
          : editCode(setUp, fileName);
    const lines = `  transform: ${JSON.stringify({ [PATTERN]: TRANSFORM })},\n  resolver: "${RESOLVER}",`;
    if (problem)
      setUp.without.push(
        `Jest's configuration in ${fileName} is left alone, since ${problem}. For each project, it needs:\n\n${lines}`,
      );
  }
}
