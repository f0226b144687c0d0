// Finds out whether a folder's project uses ts-apt, and which copy. It runs none of the project's code.
import fs from "node:fs";
import path from "node:path";
import { parse } from "jsonc-parser";

/** What `editorApi` in ts-apt's package.json must be at least. */
const NEEDED_API = 1;

export type Installation =
  /** `root` has the package in its `node_modules`. */
  | { readonly state: "ready" | "too old"; readonly root: string; readonly directory: string }
  | { readonly state: "missing"; readonly root: string };

type Json = Record<string, Record<string, unknown> | undefined>;

function readJson(fileName: string): Json | undefined {
  try {
    return parse(fs.readFileSync(fileName, "utf8")) as Json | undefined;
  } catch {
    return undefined;
  }
}

/** The nearest folder, from `start` upwards, that has `name`. */
function folderWith(name: string, start: string): string | undefined {
  if (fs.existsSync(path.join(start, name))) return start;
  return path.dirname(start) === start ? undefined : folderWith(name, path.dirname(start));
}

/** Also through what it extends or references. */
function hasEntry(configPath: string): boolean {
  const names = new Set([configPath]);
  for (const name of names) {
    const config = readJson(name) ?? readJson(`${name}.json`) ?? readJson(path.join(name, "tsconfig.json"));
    if (JSON.stringify(config?.compilerOptions?.plugins ?? "").includes('"ts-apt/')) return true;
    const isFolder = fs.statSync(name, { throwIfNoEntry: false })?.isDirectory();
    const from = isFolder ? name : path.dirname(name);
    const listed = config?.files && Array.isArray(config.references) ? config.references : [];
    for (const other of [
      config?.extends,
      ...listed.map((reference: Json | null) => reference?.path),
    ].flat() as unknown[]) {
      if (typeof other !== "string") continue;
      const holder = other.startsWith(".") ? undefined : folderWith(`node_modules/${other.split("/")[0]}`, from);
      names.add(holder ? path.join(holder, "node_modules", other) : path.resolve(from, other));
    }
  }
  return false;
}

/** Undefined unless the nearest tsconfig or package.json names ts-apt. */
export function installationFor(folder: string): Installation | undefined {
  const home = folderWith("tsconfig.json", folder) ?? folder;
  const owner = folderWith("package.json", home);
  const manifest = owner === undefined ? undefined : readJson(path.join(owner, "package.json"));
  const isListed = "ts-apt" in { ...manifest?.dependencies, ...manifest?.devDependencies };
  if (folder.split(path.sep).includes("node_modules")) return undefined;
  if (!isListed && !hasEntry(path.join(home, "tsconfig.json"))) return undefined;
  const root = folderWith("node_modules/ts-apt/package.json", home);
  // Under Yarn's Plug'n'Play, only Yarn's own tsserver can load a package.
  if (!root) return folderWith(".pnp.cjs", home) ? undefined : { state: "missing", root: owner ?? home };
  const directory = path.join(root, "node_modules/ts-apt");
  const isRecent = Number(readJson(path.join(directory, "package.json"))?.editorApi) >= NEEDED_API;
  return { state: isRecent ? "ready" : "too old", root, directory };
}
