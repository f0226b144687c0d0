// The plugin's entry in a tsconfig, or in one that it extends.
import { createRequire } from "node:module";
import fs from "node:fs";
import path from "node:path";
import { readSource } from "../compiler/text-file.js";
import type * as ts from "../compiler/types.js";
import { isPluginEntry } from "../model/options.js";
import { resolvePath, toSlashes, upwards } from "../model/paths.js";
import { findInstalled } from "../read/packages.js";

export type PluginEntry = Readonly<Record<string, unknown>>;

interface Written {
  extends?: unknown;
  include?: unknown;
  files?: unknown;
  contentMappers?: unknown;
  compilerOptions?: { plugins?: unknown; paths?: Record<string, string[]>; baseUrl?: string; rootDir?: string };
}

/** What ts-apt reads from one tsconfig by itself. */
export interface ConfigFile
  extends Pick<Written, "include" | "files" | "contentMappers">, NonNullable<Written["compilerOptions"]> {
  readonly path: string;
}

export const nearestConfig = (directory: string): string | undefined =>
  [...upwards(directory)].map((above) => resolvePath(above, "tsconfig.json")).find((name) => fs.existsSync(name));

/** The file that `extends` names; undefined if there is none. */
export function resolveExtended(name: string, from: string): string | undefined {
  const { tsconfig } = (!name.startsWith(".") && findInstalled(name, path.dirname(from))?.manifest) || {};
  for (const candidate of [
    name,
    `${name}.json`,
    `${name}/${typeof tsconfig === "string" ? tsconfig : "tsconfig.json"}`,
  ]) {
    // A relative path is tried first by itself, since Node remembers what it has resolved.
    const beside = resolvePath(path.dirname(from), candidate);
    if (/^[./]/.test(name) && fs.statSync(beside, { throwIfNoEntry: false })?.isFile()) return beside;
    try {
      const resolved = createRequire(from).resolve(candidate);
      if (!/\.[cm]?js$/.test(resolved)) return toSlashes(resolved);
    } catch {
      // The next spelling may do.
    }
  }
  return undefined;
}

/** A tsconfig and all that it extends, each before those that it overrides. */
export function configChainOf(ts: Pick<ts.Compiler, "readJson">, configPath: string): ConfigFile[] {
  const chain: ConfigFile[] = [];
  const visit = (fileName: string | undefined) => {
    if (fileName === undefined || chain.some(({ path }) => path === fileName)) return;
    const written = (ts.readJson(fileName) ?? {}) as Written;
    chain.push({
      ...written.compilerOptions,
      path: fileName,
      include: written.include,
      files: written.files,
      contentMappers: written.contentMappers,
    });
    for (const name of [written.extends].flat().toReversed())
      if (typeof name === "string") visit(resolveExtended(name, fileName));
  };
  visit(resolvePath(configPath));
  return chain;
}

/** The entries in a tsconfig's `plugins`, whatever stands there. */
const pluginsIn = (plugins: unknown): PluginEntry[] =>
  (Array.isArray(plugins) ? (plugins as (PluginEntry | null)[]) : []).filter((plugin) => !!plugin);

export const entryAmong = (plugins: unknown): PluginEntry | undefined => pluginsIn(plugins).find(isPluginEntry);

export const othersAmong = (plugins: unknown): PluginEntry[] => pluginsIn(plugins).filter((one) => !isPluginEntry(one));

/** The tsconfig whose list of plugins counts, and ts-apt's entry in that list. */
export function findEntry(
  ts: Pick<ts.Compiler, "readJson">,
  configPath: string,
): { home?: string; entry?: PluginEntry } {
  const home = configChainOf(ts, configPath).find(({ plugins }) => plugins !== undefined);
  return { home: home?.path, entry: entryAmong(home?.plugins) };
}

/** The directories from which `include` starts. */
export function includedRootsOf(chain: readonly ConfigFile[]): string[] {
  const own = path.posix.dirname(chain[0]!.path);
  const home = chain.find(({ include }) => Array.isArray(include));
  if (!home) return chain.some(({ files }) => files) ? [] : [own];
  return (home.include as unknown[]).flatMap((pattern) =>
    typeof pattern === "string"
      ? resolvePath(path.dirname(home.path), pattern.replace("${configDir}", own).replace(/[^/]*[*?].*/, ""))
      : [],
  );
}

const NO_INPUTS = 18003;

/** From a tsconfig with a mistake in it, generated files might seem stale that are not. */
export const hasMistake = (errors: readonly ts.Diagnostic[]): boolean => errors.some(({ code }) => code !== NO_INPUTS);

/** What is left of such a tsconfig may send outputs anywhere. */
export const hasSyntaxError = (errors: readonly ts.Diagnostic[]): boolean => errors.some(({ code }) => code < 2000);

/** The tsconfigs of the projects that one references. */
export function referencesOf(configPath: string): string[] {
  // Most have none, and then no parser is loaded.
  const { references } = ((readSource(configPath)?.includes('"references"') && readJson(configPath)) || {}) as {
    references?: unknown;
  };
  return (Array.isArray(references) ? (references as { path?: unknown }[]) : []).flatMap((reference) => {
    if (typeof reference?.path !== "string") return [];
    return resolvePath(
      path.dirname(configPath),
      reference.path,
      reference.path.endsWith(".json") ? "" : "tsconfig.json",
    );
  });
}

/** A JSON file with comments, without a compiler. Undefined if it cannot be read. */
export function readJson(fileName: string): unknown {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a build has its compiler for this
  const { parse } = require("jsonc-parser") as typeof import("jsonc-parser");
  return parse(readSource(fileName) ?? "", [], { allowTrailingComma: true });
}
