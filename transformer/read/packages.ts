import fs from "node:fs";
import Module from "node:module";
import path from "node:path";
import { memo } from "../model/memo.js";
import { upwards } from "../model/paths.js";

export interface Package {
  readonly directory: string;
  readonly name: string | undefined;
  readonly manifest: Readonly<Record<string, unknown>>;
}

/** The package in `directory`, if its package.json can be read. */
function readPackage(directory: string): Package | undefined {
  const fileName = path.join(directory, "package.json");
  if (!fs.existsSync(fileName)) return undefined;
  try {
    const text = fs.readFileSync(fileName, "utf8").replace(/^\uFEFF/, "");
    const manifest = { ...(JSON.parse(text) as Record<string, unknown>) };
    return { directory, manifest, name: typeof manifest.name === "string" ? manifest.name : undefined };
  } catch {
    return undefined;
  }
}

/** The nearest package at or above `directory`. */
export function findPackage(directory: string, cache = new Map<string, Package | undefined>()): Package | undefined {
  const parent = path.dirname(directory);
  return memo(
    cache,
    directory,
    () => readPackage(directory) ?? (parent === directory ? undefined : findPackage(parent, cache)),
  );
}

interface PlugAndPlay {
  resolveToUnqualified(name: string, issuer: string): string | null;
}

/** Yarn's Plug'n'Play has no `node_modules`. */
function findThroughYarn(name: string, directory: string): Package | undefined {
  try {
    const api = (Module as { findPnpApi?(from: string): PlugAndPlay | null }).findPnpApi?.(`${directory}/`);
    const found = api?.resolveToUnqualified(name, `${directory}/`);
    return found ? readPackage(path.resolve(found)) : undefined;
  } catch {
    return undefined;
  }
}

/** An installed package as Node finds it from `directory`, whatever its `exports` allow. */
export function findInstalled(name: string, directory: string): Package | undefined {
  for (const current of upwards(directory)) {
    const candidate = path.join(current, "node_modules", name);
    if (fs.existsSync(path.join(candidate, "package.json"))) return readPackage(fs.realpathSync(candidate));
  }
  return findThroughYarn(name, path.resolve(directory));
}

const own = new Map<string, Package | undefined>();

/** This copy of ts-apt. */
export const ownPackage = (): Package => findPackage(__dirname, own)!;

/** The package with only what applications load. Its entries are those of `ts-apt`, but for the tools. */
export const RUNTIME_PACKAGE = "ts-apt-runtime";

const RUNTIME_ENTRIES = {
  "": "runtime",
  "/data": "processors/data",
  "/aspects": "processors/aspects",
  "/concurrent": "processors/concurrent",
  "/validation": "processors/validation",
};

/** The entries that applications and processors import, as files of this copy, without extension. */
export const OWN_ENTRIES: ReadonlyMap<string, string> = new Map(
  [
    ["ts-apt/processing", "transformer/processing/api"] as const,
    ...Object.entries(RUNTIME_ENTRIES).flatMap(([entry, directory]) =>
      ["ts-apt", RUNTIME_PACKAGE].map((name) => [name + entry, directory] as const),
    ),
  ].map(([entry, directory]) => [entry, path.join(__dirname, "../..", directory, "index")]),
);

export const isMainEntry = (specifier: string | undefined): boolean =>
  specifier === "ts-apt" || specifier === RUNTIME_PACKAGE;

/** The package from which a text imports the runtime, if it does. */
export function runtimeImportedBy(text: string): string | undefined {
  const names = [
    ...text.matchAll(
      /\b(?:from|import|require)\s*\(?\s*["'](ts-apt(?:-runtime)?)(?:\/(?:data|aspects|concurrent|validation))?["']/g,
    ),
  ].map(([, name]) => name);
  return names.includes(RUNTIME_PACKAGE) ? RUNTIME_PACKAGE : names[0];
}

/** `@scope/name` for `@scope/name/file.js`. */
export const packageNameOf = (specifier: string): string => /^(@[^/]+\/)?[^/]*/.exec(specifier)![0];
