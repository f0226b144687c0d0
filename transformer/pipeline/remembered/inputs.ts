import fs from "node:fs";
import path from "node:path";
import { stateOf } from "../../compiler/text-file.js";
import { resolvePath } from "../../model/paths.js";
import { findPackage } from "../../read/packages.js";
import type { Compilation } from "../compilation.js";

const isFolder = (name: string) => name.endsWith("/");
const isInstalled = (name: string) => name.includes("/node_modules/");

/** What a build has read from disk, each in the state in which it was. A folder's name ends in a slash. */
export class Inputs {
  constructor(readonly states: ReadonlyMap<string, string>) {}

  /** `before` has the states from before the build, so that an edit during it is not missed. */
  static of(
    { program, processed }: Compilation,
    others: readonly string[],
    before: ReadonlyMap<string, string>,
  ): Inputs {
    const { loadedFiles, generated, generatedDir } = processed;
    const sources = program.fileNames.filter((fileName) => !program.isDefaultLibrary(fileName));
    const packages = new Map<string, undefined>();
    const folders = new Set([...others.slice(0, 1), ...sources.filter((name) => !isInstalled(name))].map(path.dirname));
    const manifests = [...folders].flatMap((folder) => findPackage(folder, packages) ?? []);
    const names = [...others, ...manifests.map(({ directory }) => resolvePath(directory, "package.json")), ...sources];
    const isOurDoing = (name: string) =>
      generated.has(name) ||
      (isFolder(name) &&
        generated.size > 0 &&
        (name.startsWith(`${generatedDir}/`) || (generatedDir!.startsWith(name) && !before.has(`${generatedDir}/`))));
    const stateNow = (name: string) => (isOurDoing(name) ? undefined : before.get(name)) ?? inputStateOf(name);
    return new Inputs(new Map([...names, ...loadedFiles, ...generated.keys()].map((name) => [name, stateNow(name)])));
  }

  /** Installed files aside. */
  get fileNames(): string[] {
    return [...this.states.keys()].filter((name) => !isInstalled(name) && !isFolder(name));
  }

  /** Those in which a new file would count. */
  get folders(): string[] {
    return [...this.states.keys()].flatMap((name) => (isFolder(name) ? name.slice(0, -1) : []));
  }

  changed(names: Iterable<string> = this.states.keys()): string[] {
    return [...names].filter((name) => this.states.has(name) && inputStateOf(name) !== this.states.get(name));
  }
}

/** Of a folder, the names in it that a program could take in: tests and tools write other files there. */
function inputStateOf(name: string): string {
  if (!isFolder(name)) return stateOf(name);
  const mayCount = (entry: fs.Dirent) =>
    entry.name[0] !== "." && (!entry.isFile() || /\.([cm]?[jt]sx?|json)$/.test(entry.name));
  const entries = fs.existsSync(name) ? fs.readdirSync(name, { withFileTypes: true }) : [];
  return entries.flatMap((entry) => (mayCount(entry) ? entry.name : [])).join("/");
}

export const statesOf = (names: Iterable<string>): Map<string, string> =>
  new Map([...names].map((name) => [name, inputStateOf(name)]));
