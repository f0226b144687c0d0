import fs from "node:fs";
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

/** An installed package as Node finds it from `directory`, whatever its `exports` allow. */
export function findInstalled(name: string, directory: string): Package | undefined {
  for (const current of upwards(directory)) {
    const candidate = path.join(current, "node_modules", name);
    if (fs.existsSync(path.join(candidate, "package.json"))) return readPackage(fs.realpathSync(candidate));
  }
  return undefined;
}

const own = new Map<string, Package | undefined>();

/** This copy of ts-apt. */
export const ownPackage = (): Package => findPackage(__dirname, own)!;

/** The entries that applications and processors import, as files of this copy, without extension. */
export const OWN_ENTRIES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "ts-apt": "runtime",
    "ts-apt/processing": "transformer/processing/api",
    "ts-apt/data": "processors/data",
    "ts-apt/aspects": "processors/aspects",
    "ts-apt/concurrent": "processors/concurrent",
  }).map(([entry, directory]) => [entry, path.join(__dirname, "../..", directory, "index")]),
);

/** `@scope/name` for `@scope/name/file.js`. */
export const packageNameOf = (specifier: string): string => /^(@[^/]+\/)?[^/]*/.exec(specifier)![0];
