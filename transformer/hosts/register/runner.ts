// Sources as Node runs them. Each thread has its own state, and they share the cache on disk.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import vm from "node:vm";
import { readTextFile } from "../../compiler/text-file.js";
import type * as ts from "../../compiler/types.js";
import { memo } from "../../model/memo.js";
import { toSlashes } from "../../model/paths.js";
import { inlineMapOf, type Output } from "../../model/tool-output.js";
import type { CachedProject } from "../../pipeline/tools/cached-project.js";
import type { Workspace } from "../../pipeline/tools/workspace.js";
import { findPackage, ownPackage, type Package } from "../../read/packages.js";
import { cachedWorkspace, tell } from "../runners/workspaces.js";

/* eslint-disable @typescript-eslint/no-require-imports -- few runs need these */
const alone = () => require("../runners/alone.js") as typeof import("../runners/alone.js");
const coverage = () => require("./coverage.js") as typeof import("./coverage.js");
/* eslint-enable @typescript-eslint/no-require-imports */

const workspaces = new Map<ts.ModuleFormat, Workspace<CachedProject>>();
const packages = new Map<string, Package | undefined>();
const formats = new Map<string, ts.ModuleFormat>();
let isBusy = false;

/** What the compiler and the processors load meanwhile is theirs. */
export function whileBusy<T>(action: () => T): T {
  const before = isBusy;
  isBusy = true;
  try {
    return action();
  } finally {
    isBusy = before;
  }
}

/** By extension and package.json alone. */
function declaredFormatOf(fileName: string): ts.ModuleFormat {
  const letter = /\.([cm])[jt]s$/.exec(fileName)?.[1];
  const isModule = letter ? letter === "m" : findPackage(path.dirname(fileName), packages)?.manifest.type === "module";
  return isModule ? "esm" : "commonjs";
}

export function workspaceFor(fileName: string, format = declaredFormatOf(fileName)): Workspace<CachedProject> {
  const target = { format, jsx: "compile", isForNode: true, lacksRequire: true } as const;
  const adapt =
    process.env.NODE_V8_COVERAGE && parseInt(process.versions.node) < 24 ? coverage().padForCoverage : undefined;
  const create = () =>
    cachedWorkspace(process.cwd(), process.env.TS_APT_TSCONFIG, {
      key: `register ${!!adapt}`,
      target,
      readsCache: true,
      adapt,
    });
  return memo(workspaces, format, create);
}

export const isInstalled = (fileName: string): boolean =>
  fileName.includes(`${path.sep}node_modules${path.sep}`) ||
  fileName.startsWith(path.join(ownPackage().directory, "dist", path.sep));

/** TypeScript, and the JavaScript that a project compiles. */
export function isSource(fileName: string): boolean {
  if (/\.([cm]?ts|[jt]sx)$/.test(fileName)) return true;
  if (isBusy || !/\.[cm]?js$/.test(fileName) || isInstalled(fileName)) return false;
  return whileBusy(() =>
    workspaceFor(fileName)
      .around(fileName)
      .some((project) => project.nameOf(toSlashes(fileName))),
  );
}

/** As for Node, syntax that only an ES module can have makes a file one. */
export const formatOf = (fileName: string): ts.ModuleFormat =>
  memo(formats, fileName, () => {
    const declared = declaredFormatOf(fileName);
    const mayBeModule =
      declared === "commonjs" &&
      !/\.c[jt]s$/.test(fileName) &&
      /\bimport\s*\.\s*meta\b|\bawait\b/.test(fs.readFileSync(fileName, "utf8"));
    return mayBeModule && needsModule(outputOf(fileName, declared).code) ? "esm" : declared;
  });

function needsModule(code: string): boolean {
  try {
    vm.compileFunction(code.replace(/^#!.*/, ""));
    return false;
  } catch {
    return true;
  }
}

const outputs = new Map<string, Output & { text: string }>();

/** Throws the file's errors. */
function outputOf(fileName: string, format: ts.ModuleFormat): Output {
  const text = fs.readFileSync(fileName, "utf8");
  if (outputs.get(format + fileName)?.text !== text) outputs.delete(format + fileName);
  const compile = () => {
    const workspace = workspaceFor(fileName, format);
    const found = workspace.find(fileName, text);
    if (!found) return alone().compileAlone(workspace, toSlashes(fileName), readTextFile(fileName).text, format);
    const module = found.project.moduleOf(found.fileName);
    tell({ ...module, warnings: module.isFresh ? module.warnings : [] });
    return module;
  };
  return memo(outputs, format + fileName, () => ({ ...whileBusy(compile), text }));
}

/** A file's JavaScript, with its map. Throws its errors. */
export function codeOf(fileName: string, format = formatOf(fileName)): string {
  const { code, map } = outputOf(fileName, format);
  // The text is on disk, and Node would only parse it for nothing, unless it measures coverage.
  const sourcesContent = process.env.NODE_V8_COVERAGE ? map.sourcesContent : undefined;
  return `${code}\n${inlineMapOf({ ...map, sources: [pathToFileURL(fileName).href], sourcesContent })}`;
}

/** The inputs of the projects in the working directory. */
export const watchedFiles = (): string[] =>
  whileBusy(() => workspaceFor(path.resolve("main.ts")).all.flatMap(({ fileNames }) => fileNames.map(path.normalize)));
