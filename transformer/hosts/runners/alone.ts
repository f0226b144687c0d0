// A file outside every project runs too, as long as it has no annotation.
import path from "node:path";
import type * as ts from "../../compiler/types.js";
import { mapCommentStart } from "../../model/map-comment.js";
import type { Output, SourceMap } from "../../model/tool-output.js";
import type { CachedProject } from "../../pipeline/tools/cached-project.js";
import { annotationIn, mayHaveAnnotations } from "../../pipeline/tools/foreign-text.js";
import type { Workspace } from "../../pipeline/tools/workspace.js";
import { failure } from "../bundlers/options.js";
import { sharedCompilerFor } from "./workspaces.js";

export function compileAlone(
  workspace: Workspace<CachedProject>,
  fileName: string,
  text: string,
  format: ts.ModuleFormat,
): Output & { ts: ts.Compiler } {
  const isInstalled = fileName.includes("/node_modules/");
  const [configPath] = workspace.configsFor(isInstalled ? fileName.replace(/\/node_modules\/.*/, "/file") : fileName);
  const ts = sharedCompilerFor(path.dirname(configPath ?? fileName));
  const projects = () => workspace.all.map(({ live }) => live);
  // An installed package's JavaScript has been built already.
  const isBuilt = isInstalled && /\.[cm]?js$/.test(fileName);
  if (!isBuilt && mayHaveAnnotations(text) && annotationIn(ts, projects(), fileName, text))
    throw workspace.outsideError(fileName);
  const options = configPath ? ts.readConfig(configPath).options : {};
  const {
    experimentalDecorators,
    emitDecoratorMetadata,
    useDefineForClassFields,
    verbatimModuleSyntax,
    jsxImportSource,
    jsxFactory,
    jsxFragmentFactory,
  } = options;
  const isOld = options.target !== undefined && options.target < ts.ScriptTarget.ES2022;
  const { code, map, errors } = ts.transpile(fileName.replace(/\.[cm]([jt]s)$/, ".$1"), text, {
    ...{ experimentalDecorators, emitDecoratorMetadata, jsxImportSource, jsxFactory, jsxFragmentFactory },
    ...{
      useDefineForClassFields: useDefineForClassFields ?? !isOld,
      verbatimModuleSyntax: format === "esm" && verbatimModuleSyntax,
    },
    ...{ target: ts.ScriptTarget.ES2022, esModuleInterop: true, sourceMap: true, allowJs: true },
    jsx: options.jsx === ts.JsxEmit.React ? options.jsx : ts.JsxEmit.ReactJSX,
    module: format === "esm" ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS,
  });
  if (errors.length) throw failure([ts.format(errors)]);
  return {
    ts,
    code: code.slice(0, mapCommentStart(code)),
    map: { ...(JSON.parse(map!) as SourceMap), sources: [fileName] },
  };
}
