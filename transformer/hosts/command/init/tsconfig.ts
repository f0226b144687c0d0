// The plugin's entry in a tsconfig.
import fs from "node:fs";
import path from "node:path";
import { findNodeAtLocation, getNodeValue } from "jsonc-parser";
import { isPluginEntry, PLUGIN_ENTRY, PLUGIN_ENTRY_TEXT } from "../../../model/options.js";
import { relativePath, resolvePath } from "../../../model/paths.js";
import { configChainOf, includedRootsOf, readJson, resolveExtended } from "../../../pipeline/config.js";
import { append, expectType, parseJson, valueOf } from "./json-edit.js";

interface Config {
  extends?: string | string[];
  compilerOptions?: { plugins?: unknown[] };
}

export function withPlugin(fileName: string, original: string): string {
  let text = original;
  for (let next; (next = nextEdit(fileName, text)) !== undefined;) text = next;
  return text;
}

/** The text one step nearer to having the whole entry; undefined when it has it. */
function nextEdit(fileName: string, text: string): string | undefined {
  const root = parseJson(fileName, text);
  const options = findNodeAtLocation(root, ["compilerOptions"]);
  const plugins =
    options && findNodeAtLocation(expectType(fileName, options, "object", '"compilerOptions"'), ["plugins"]);
  if (!plugins) {
    // A list of plugins replaces the inherited one, so that one's entries come along.
    const inherited = inheritedPlugins(fileName, new Set()) ?? [];
    if (inherited.some(isPluginEntry)) return undefined;
    const property = `"plugins": [${[...inherited.map((plugin) => JSON.stringify(plugin)), entryFor(fileName)].join(", ")}]`;
    return options ? append(text, options, property) : append(text, root, `"compilerOptions": { ${property} }`);
  }
  const entry = expectType(fileName, plugins, "array", '"plugins"').children!.find((node) =>
    isPluginEntry(getNodeValue(node)),
  );
  if (!entry) return append(text, plugins, entryFor(fileName));
  for (const [key, value] of Object.entries(PLUGIN_ENTRY)) {
    const node = findNodeAtLocation(entry, [key]);
    if (!node) return append(text, entry, `"${key}": ${JSON.stringify(value)}`);
    if (node.value !== value)
      return text.slice(0, node.offset) + JSON.stringify(value) + text.slice(node.offset + node.length);
  }
  return undefined;
}

function inheritedPlugins(fileName: string, seen: Set<string>): unknown[] | undefined {
  for (const name of [valueOf<Config>(fileName).extends ?? []].flat().toReversed()) {
    const base = resolveExtended(name, path.resolve(fileName));
    if (!base)
      throw new Error(
        `'${path.resolve(fileName)}' extends '${name}', which cannot be found. Install or correct it first.`,
      );
    if (seen.has(base)) continue;
    const plugins = valueOf<Config>(base).compilerOptions?.plugins ?? inheritedPlugins(base, seen.add(base));
    if (plugins) return plugins;
  }
  return undefined;
}

/** A new entry names `generatedDir` where the default would lie outside `include`, or differ between tsconfigs. */
function entryFor(fileName: string): string {
  const chain = configChainOf({ readJson }, fileName);
  const home = resolvePath(path.dirname(fileName));
  const roots = includedRootsOf(chain).filter((root) => fs.statSync(root, { throwIfNoEntry: false })?.isDirectory());
  const isIncluded = (folder: string) => roots.some((root) => `${folder}/`.startsWith(`${root}/`));
  const rooted = chain.find(({ rootDir }) => rootDir !== undefined);
  const rootDir = rooted && resolvePath(path.dirname(rooted.path), rooted.rootDir!.replace("${configDir}", home));
  const folder = [`${home}/src`, ...roots].find((name) => fs.existsSync(name) && isIncluded(name));
  if (!folder || (rootDir ? rootDir !== home && isIncluded(rootDir) : folder === home)) return PLUGIN_ENTRY_TEXT;
  return PLUGIN_ENTRY_TEXT.replace(
    / }$/,
    () => `, "generatedDir": ${JSON.stringify(relativePath(home, `${folder}/generated`))} }`,
  );
}
