// One file's JavaScript, as a test runner or bundler takes it.
import path from "node:path";
import { messageOf } from "../compiler/diagnostics.js";
import type * as ts from "../compiler/types.js";
import type { SourceMap } from "../lowering/source-maps.js";
import { mapCommentStart } from "../model/map-comment.js";
import type { Compilation } from "./compilation.js";
import { emitFiles } from "./emission.js";
import type { ScriptSettings } from "./lowered-program.js";

/** What a tool asks of its JavaScript. */
export interface ScriptTarget {
  readonly format: ts.ModuleFormat;
  readonly hidesFromCoverage?: boolean;
}

export interface Output {
  readonly code: string;
  readonly map: SourceMap;
}

/** The project's options, but for one JavaScript file with its map in the tool's module format. */
export function scriptSettingsOf(
  ts: ts.Compiler,
  { options, directory }: ts.Program,
  target: ScriptTarget,
): ScriptSettings {
  return {
    ...target,
    options: {
      esModuleInterop: options.esModuleInterop ?? true,
      jsx: target.format === "commonjs" && options.jsx === ts.JsxEmit.Preserve ? ts.JsxEmit.ReactJSX : options.jsx,
      rootDir: options.rootDir ?? (options.composite ? directory : undefined),
      // Never written to; it only keeps a JavaScript source from being its own output.
      outDir: path.posix.join(directory, "node_modules/.ts-apt"),
      ...{ sourceMap: true, inlineSources: true, inlineSourceMap: false, mapRoot: undefined, sourceRoot: undefined },
      ...{ emitBOM: false, removeComments: false, rewriteRelativeImportExtensions: false, outFile: undefined },
      ...{ emitDeclarationOnly: false, declaration: false, declarationMap: false, isolatedDeclarations: false },
      ...{ composite: false, incremental: false },
    },
  };
}

export function scriptOf(compilation: Compilation, fileName: string): Output {
  const {
    emitted: [script],
    diagnostics,
  } = emitFiles(compilation, [fileName], ["script"]);
  if (!script || diagnostics.length)
    throw new Error(diagnostics[0] ? messageOf(diagnostics[0]) : `'${fileName}' has no JavaScript.`);
  const map = { ...(JSON.parse(script.map!.text) as SourceMap), sources: [fileName], sourceRoot: undefined };
  return { code: script.text.slice(0, mapCommentStart(script.text)), map };
}
