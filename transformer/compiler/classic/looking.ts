import path from "node:path";
import type ts from "typescript";
import { resolvePath, upwards } from "../../model/paths.js";
import type { Look, OnLook } from "../looks.js";
import { internalFile, matchingWith, resolutionsOf, type TypeScript } from "./internals.js";

const LOOKS = {
  readFile: "text",
  fileExists: "file",
  directoryExists: "folder",
  getDirectories: "listing",
  realpath: "link",
} as const satisfies Record<string, Look>;

/** A host like `host`, or a system, that tells of each look at the disk. */
export function looking<H extends ts.ModuleResolutionHost>(ts: TypeScript, host: H, onLook: OnLook | undefined): H {
  if (!onLook) return host;
  const told = Object.entries(LOOKS).map(([method, look]) => {
    const ask = host[method as keyof typeof LOOKS]?.bind(host);
    return [method, ask && ((name: string) => (onLook(look, name), ask(name)))] as const;
  });
  const readDirectory = matchingWith(ts, (folder) => onLook("listing", folder));
  return { ...host, ...Object.fromEntries(told), readDirectory };
}

/** Tells, after the event, what a program that tsc has made has read or missed, its roots and the default library aside. */
export function tellLooksOf(program: ts.Program, files: readonly ts.SourceFile[], onLook: OnLook): void {
  const roots = new Set(program.getRootFileNames());
  for (const file of files) {
    if (!roots.has(file.fileName) && !program.isSourceFileDefaultLibrary(file)) onLook("text", file.fileName);
    for (const manifest of internalFile(file).packageJsonLocations ?? []) onLook("text", manifest);
  }
  for (const { failedLookupLocations = [], affectingLocations = [], ...found } of resolutionsOf(program)) {
    const { originalPath, resolvedFileName } = found.resolvedModule ?? found.resolvedTypeReferenceDirective ?? {};
    for (const name of failedLookupLocations) onLook("file", name);
    for (const name of affectingLocations) onLook("text", name);
    if (resolvedFileName) onLook("file", resolvedFileName);
    if (originalPath) onLook("link", originalPath);
  }
  const { types, typeRoots, configFilePath } = program.getCompilerOptions();
  if (types && !types.includes("*")) return;
  const above = [...upwards(path.dirname(configFilePath as string))];
  for (const root of typeRoots ?? above.map((folder) => resolvePath(folder, "node_modules/@types")))
    onLook("listing", root);
}
