import path from "node:path";
import type * as ts from "../../compiler/types.js";
import { hash } from "../../model/hash.js";
import type { Options } from "../../model/options.js";
import { findPackage, ownPackage } from "../../read/packages.js";
import type { Reader } from "../../read/reader.js";

/** Changes with anything outside the files that can change a finding or an output. */
export function settingsKeyOf({ ts, program, files }: Reader, options: Options): string {
  const folders = files.lasting("folders", () => {
    const names = [program.configPath ?? "tsconfig.json", ...program.fileNames];
    return [...new Set(names.filter((name) => !name.includes("/node_modules/")).map((name) => path.dirname(name)))];
  });
  // They give each file its module format, and each annotation type its id.
  const packages = new Set(folders.map((folder) => findPackage(path.resolve(folder), files.packages)));
  const manifests = [...packages].map((found) => JSON.stringify(found?.manifest)).sort();
  const versions = [ts.version, ownPackage().manifest.version];
  return hash(JSON.stringify([versions, manifests, options, relevantOptionsOf(program.options)]));
}

export function relevantOptionsOf(options: ts.CompilerOptions): unknown[] {
  // These differ between runs of one project, and change nothing that ts-apt finds.
  const ignored = [
    "watch",
    "pretty",
    "noEmit",
    "tscBuild",
    "preserveWatchOutput",
    "listEmittedFiles",
    "listFiles",
    "diagnostics",
    "extendedDiagnostics",
    "project",
  ];
  return Object.entries(options).filter(([name]) => !ignored.includes(name));
}
