// TypeScript files as Node runs them. Each thread has its own state, and they share the cache on disk.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { readTextFile } from "../../compiler/text-file.js";
import type * as ts from "../../compiler/types.js";
import { mapCommentStart } from "../../model/map-comment.js";
import { memo } from "../../model/memo.js";
import { toSlashes } from "../../model/paths.js";
import { inlineMapOf, type Output, type SourceMap } from "../../model/tool-output.js";
import { nearestConfig } from "../../pipeline/config.js";
import type { CachedProject, Module } from "../../pipeline/tools/cached-project.js";
import type { Workspace } from "../../pipeline/tools/workspace.js";
import { findPackage, type Package } from "../../read/packages.js";
import { failure } from "../bundlers/options.js";
import { aliasTargetsOf } from "../runners/aliases.js";
import { cachedWorkspace, sharedCompilerFor, sourceAt, tell } from "../runners/workspaces.js";

/* eslint-disable @typescript-eslint/no-require-imports -- few programs have a script outside their project */
const foreign = () =>
  require("../../pipeline/tools/foreign-text.js") as typeof import("../../pipeline/tools/foreign-text.js");
/* eslint-enable @typescript-eslint/no-require-imports */

const workspaces = new Map<ts.ModuleFormat, Workspace<CachedProject>>();
const packages = new Map<string, Package | undefined>();
const imports = new Map<string, Module["imports"]>();

const workspaceFor = (format: ts.ModuleFormat) =>
  memo(workspaces, format, () =>
    cachedWorkspace(process.cwd(), process.env.TS_APT_TSCONFIG, {
      key: "register",
      target: { format, jsx: "compile" },
      readsCache: true,
    }),
  );

export const isSource = (fileName: string): boolean => /\.[cm]?tsx?$/.test(fileName);

/** By Node's rule. */
export function formatOf(fileName: string): ts.ModuleFormat {
  const letter = /\.([cm])ts$/.exec(fileName)?.[1];
  return (letter ? letter === "m" : findPackage(path.dirname(fileName), packages)?.manifest.type === "module")
    ? "esm"
    : "commonjs";
}

/** A file's JavaScript, with its map. Throws its errors. */
export function codeOf(fileName: string, format: ts.ModuleFormat): string {
  const workspace = workspaceFor(format);
  const text = readTextFile(fileName).text;
  const found = workspace.find(fileName, fs.readFileSync(fileName, "utf8"));
  const module = found?.project.moduleOf(found.fileName);
  if (module) {
    tell({ ...module, warnings: module.isFresh ? module.warnings : [] });
    imports.set(fileName, module.imports);
  }
  const { code, map } = module ?? compileAlone(workspace, toSlashes(fileName), text, format);
  // The text is on disk, and Node would only parse it for nothing.
  return `${code}\n${inlineMapOf({ ...map, sources: [pathToFileURL(fileName).href], sourcesContent: undefined })}`;
}

/** A script outside every project runs too, as long as it has no annotation. */
function compileAlone(
  workspace: Workspace<CachedProject>,
  fileName: string,
  text: string,
  format: ts.ModuleFormat,
): Output {
  const ts = sharedCompilerFor(path.dirname(fileName));
  const projects = () => workspace.all.map(({ live }) => live);
  if (foreign().mayHaveAnnotations(text) && foreign().annotationIn(ts, projects(), fileName, text))
    throw workspace.outsideError(fileName);
  const configPath = nearestConfig(path.dirname(fileName));
  const { experimentalDecorators, emitDecoratorMetadata, useDefineForClassFields, jsxImportSource } = configPath
    ? ts.readConfig(configPath).options
    : ({} as ts.CompilerOptions);
  const { code, map, errors } = ts.transpile(fileName.replace(/\.[cm]ts$/, ".ts"), text, {
    ...{
      experimentalDecorators,
      emitDecoratorMetadata,
      useDefineForClassFields,
      jsxImportSource,
      jsx: ts.JsxEmit.ReactJSX,
    },
    ...{ target: ts.ScriptTarget.ES2022, esModuleInterop: true, sourceMap: true },
    module: format === "esm" ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS,
  });
  if (errors.length) throw failure([ts.format(errors)]);
  return { code: code.slice(0, mapCommentStart(code)), map: JSON.parse(map!) as SourceMap };
}

/** The file that the compiler has found for an import, by the project's own options. */
export const importedFile = (specifier: string, importer: string): string | undefined => {
  const known = imports.get(importer);
  return known && Object.hasOwn(known, specifier) ? path.normalize(known[specifier]!) : undefined;
};

/** For a specifier that Node cannot resolve, and that the compiler has not seen. */
export function guessedFile(specifier: string, directory: string): string | undefined {
  const isPath = specifier.startsWith(".") || path.isAbsolute(specifier);
  const targets = isPath ? [path.resolve(directory, specifier)] : aliasTargetsOf(specifier, directory);
  const isFile = (name: string) => fs.statSync(name, { throwIfNoEntry: false })?.isFile();
  return targets
    .map((target) => sourceAt(target) ?? [target, `${target}.js`, `${target}/index.js`].find(isFile))
    .find(Boolean);
}

/** The inputs of the projects in the working directory. */
export function watchedFiles(): string[] {
  return workspaceFor(formatOf(path.resolve("main.ts"))).all.flatMap(({ fileNames }) => fileNames.map(path.normalize));
}
