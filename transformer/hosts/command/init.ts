import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import {
  findNodeAtLocation,
  getNodeValue,
  parseTree,
  printParseErrorCode,
  type Node,
  type ParseError,
} from "jsonc-parser";
import { isPluginEntry, PLUGIN_ENTRY, PLUGIN_ENTRY_TEXT } from "../../model/options.js";
import { findInstalled } from "../../read/packages.js";
import { append } from "./json-edit.js";
import { readTextFile } from "../../compiler/text-file.js";

interface Config {
  extends?: string | string[];
  files?: unknown[];
  references?: { path: string }[];
  compilerOptions?: { plugins?: unknown[] };
}

/** Adds the plugin to a tsconfig. Returns whether the project can build with it now. */
export function init(project: string, print: (line: string) => void): boolean {
  const configPath = configAt(project);
  if (!fs.existsSync(configPath))
    throw new Error(`There is no '${configPath}'. Create one with 'npx tsc --init', or give its path.`);
  const { files, references = [] } = valueOf(configPath);
  // A tsconfig that only lists other projects compiles nothing itself.
  const targets =
    files?.length === 0 && references.length
      ? references.map((reference) => configAt(path.join(path.dirname(configPath), reference.path)))
      : [configPath];
  for (const target of targets)
    print(addPlugin(target) ? `Added ts-apt to ${target}.` : `${target} has ts-apt already.`);
  const advice = adviceOnVersions(path.dirname(path.resolve(configPath)));
  for (const line of advice ?? ["Build with: npx tspc"]) print(line);
  return !advice;
}

const configAt = (project: string) =>
  fs.statSync(project, { throwIfNoEntry: false })?.isDirectory() ? path.join(project, "tsconfig.json") : project;

function parse(fileName: string, text: string): Node {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  const [error] = errors;
  if (error)
    throw new Error(
      `'${fileName}' is not valid JSON: ${printParseErrorCode(error.error)} in line ${text.slice(0, error.offset).split("\n").length}.`,
    );
  return expectType(fileName, root!, "object", "Its content");
}

function expectType(fileName: string, node: Node, type: "object" | "array", what: string): Node {
  if (node.type !== type) throw new Error(`'${fileName}' cannot be changed. ${what} must be an ${type}.`);
  return node;
}

/** TypeScript takes a file without a value as an empty configuration. */
const withRoot = (text: string) =>
  parseTree(text) ? text : `${text}${text && !text.endsWith("\n") ? "\n" : ""}{\n}\n`;

const valueOf = (fileName: string) => getNodeValue(parse(fileName, withRoot(readTextFile(fileName).text))) as Config;

function addPlugin(fileName: string): boolean {
  const file = readTextFile(fileName);
  let text = withRoot(file.text);
  for (let next; (next = nextEdit(fileName, text)) !== undefined;) text = next;
  if (text === withRoot(file.text)) return false;
  const target = fs.realpathSync(fileName);
  const temporary = `${target}.${process.pid}.tmp`;
  fs.writeFileSync(temporary, file.encode(text), { mode: fs.statSync(target).mode });
  fs.renameSync(temporary, target);
  return true;
}

/** The text one step nearer to having the whole entry; undefined when it has it. */
function nextEdit(fileName: string, text: string): string | undefined {
  const root = parse(fileName, text);
  const options = findNodeAtLocation(root, ["compilerOptions"]);
  const plugins =
    options && findNodeAtLocation(expectType(fileName, options, "object", '"compilerOptions"'), ["plugins"]);
  if (!plugins) {
    // A list of plugins replaces the inherited one, so that one's entries come along.
    const inherited = inheritedPlugins(fileName, new Set()) ?? [];
    if (inherited.some(isPluginEntry)) return undefined;
    const property = `"plugins": [${[...inherited.map((plugin) => JSON.stringify(plugin)), PLUGIN_ENTRY_TEXT].join(", ")}]`;
    return options ? append(text, options, property) : append(text, root, `"compilerOptions": { ${property} }`);
  }
  const entry = expectType(fileName, plugins, "array", '"plugins"').children!.find((node) =>
    isPluginEntry(getNodeValue(node)),
  );
  if (!entry) return append(text, plugins, PLUGIN_ENTRY_TEXT);
  for (const [key, value] of Object.entries(PLUGIN_ENTRY)) {
    const node = findNodeAtLocation(entry, [key]);
    if (!node) return append(text, entry, `"${key}": ${JSON.stringify(value)}`);
    if (node.value !== value)
      return text.slice(0, node.offset) + JSON.stringify(value) + text.slice(node.offset + node.length);
  }
  return undefined;
}

function inheritedPlugins(fileName: string, seen: Set<string>): unknown[] | undefined {
  for (const name of [valueOf(fileName).extends ?? []].flat().toReversed()) {
    const base = resolveExtended(name, path.resolve(fileName));
    if (seen.has(base)) continue;
    const plugins = valueOf(base).compilerOptions?.plugins ?? inheritedPlugins(base, seen.add(base));
    if (plugins) return plugins;
  }
  return undefined;
}

function resolveExtended(name: string, from: string): string {
  for (const candidate of [name, `${name}.json`, `${name}/tsconfig.json`]) {
    try {
      const resolved = createRequire(from).resolve(candidate);
      if (!/\.[cm]?js$/.test(resolved)) return resolved;
    } catch {
      // The next spelling may do.
    }
  }
  throw new Error(`'${from}' extends '${name}', which cannot be found. Install or correct it first.`);
}

/** Undefined if the installed versions work together. */
function adviceOnVersions(directory: string): string[] | undefined {
  const versionOf = (name: string) => findInstalled(name, directory)?.manifest.version as string | undefined;
  const [typescript, patch] = [versionOf("typescript"), versionOf("ts-patch")];
  if (typescript && parseInt(typescript) >= 7) {
    return [
      `This project is on TypeScript ${typescript}, which has no API for plugins that change the output.`,
      "Install TypeScript 6 beside it: 6 builds with ts-apt, and 7 still type-checks.",
      "",
      "  npm install --save-dev typescript@6 typescript7@npm:typescript@7 ts-patch@4",
      "  npx tspc",
      "  node node_modules/typescript7/bin/tsc --noEmit",
    ];
  }
  const isOld = !!typescript?.startsWith("5.9.");
  const install = (problem: string, packages: string) => [
    problem,
    "",
    `  npm install --save-dev ${packages}`,
    "  npx tspc",
  ];
  if (!isOld && !typescript?.startsWith("6.")) {
    return install(
      `ts-apt needs TypeScript 5.9 or 6, and ${typescript ?? "none"} is installed.`,
      "typescript@6 ts-patch@4",
    );
  }
  const wanted = isOld ? "3.3" : "4";
  if (patch?.startsWith(`${wanted}.`)) return undefined;
  return install(
    `TypeScript ${typescript} needs ts-patch ${wanted}, and ${patch ?? "none"} is installed.`,
    `ts-patch@${wanted}`,
  );
}
