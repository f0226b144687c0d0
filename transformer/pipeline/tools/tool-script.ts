// One file, as a test runner or bundler takes it.
import path from "node:path";
import type * as ts from "../../compiler/types.js";
import { afterEdits, mapOfEdits } from "../../lowering/source-maps.js";
import { mapCommentStart } from "../../model/map-comment.js";
import { insertion, TextEdits } from "../../model/text-edits.js";
import type { Output, SourceMap } from "../../model/tool-output.js";
import type { Compilation } from "../compilation.js";
import { emitFiles } from "../emission.js";
import type { ScriptSettings } from "../lowered-program.js";
import { needsCompiler } from "./needs-compiler.js";

/** What a tool asks of its JavaScript. */
export interface ScriptTarget {
  readonly format: ts.ModuleFormat;
  readonly hidesFromCoverage?: boolean;
  /** `compile` where Node runs the result, and `preserve` where the tool has settings of its own. Else as in tsconfig. */
  readonly jsx?: "compile" | "preserve";
  /** Whether Node runs the result as it is. */
  readonly isForNode?: boolean;
  /** Whether `require` is missing in its ES modules. */
  readonly lacksRequire?: boolean;
  /** Whether it may ask for declarations too. */
  readonly declarations?: boolean;
}

/** The project's options, but for one JavaScript file with its map in the tool's module format. */
export function scriptSettingsOf(
  ts: ts.Compiler,
  { options, directory }: ts.Program,
  target: ScriptTarget,
): ScriptSettings {
  const { Preserve, ReactNative, ReactJSX } = ts.JsxEmit;
  const isLeftIn = options.jsx === Preserve || options.jsx === ReactNative;
  return {
    ...target,
    options: {
      esModuleInterop: options.esModuleInterop ?? true,
      jsx: target.jsx === "preserve" ? Preserve : target.jsx && isLeftIn ? ReactJSX : options.jsx,
      // A file that the tool compiles by itself may import one.
      preserveConstEnums: target.jsx === "preserve" || target.isForNode || options.preserveConstEnums,
      ...(target.isForNode && isNewest(ts, options) && { target: ts.ScriptTarget.ES2022 }),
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

/** No Node has all the syntax of `esnext`, such as decorators. Every other target's it has. */
const isNewest = (ts: ts.Compiler, { target, module }: ts.CompilerOptions) =>
  target === undefined ? module === ts.ModuleKind.NodeNext : target === ts.ScriptTarget.ESNext;

function emitOne(
  compilation: Compilation,
  fileName: string,
  part: ts.EmitPart,
): { code: string; map: string | undefined } {
  const { emitted, diagnostics } = emitFiles(compilation, [fileName], [part]);
  const [output] = emitted;
  if (!output || diagnostics.length)
    throw new Error(compilation.reader.ts.format(diagnostics).trim() || `'${fileName}' has no output.`);
  return { code: output.text.slice(0, mapCommentStart(output.text)), map: output.map?.text };
}

/** For `import name = require("…")` in an ES module, as tsc does it. */
const CREATE_REQUIRE = `import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url); `;

export function scriptOf(compilation: Compilation, fileName: string): Output {
  const emitted = emitOne(compilation, fileName, "script");
  const map = { ...(JSON.parse(emitted.map!) as SourceMap), sources: [fileName], sourceRoot: undefined } as SourceMap;
  const { format, lacksRequire } = compilation.scriptSettings as ScriptTarget;
  const needsRequire =
    format === "esm" &&
    lacksRequire &&
    /\bimport\s+[\w$]+\s*=\s*require\b/.test(compilation.program.sourceOf(fileName)!.text);
  if (!needsRequire || !/= require\(/.test(emitted.code) || /\bconst require\b/.test(emitted.code))
    return { code: emitted.code, map };
  const edits = new TextEdits(emitted.code, [insertion(/^(#!.*\n)?/.exec(emitted.code)![0].length, CREATE_REQUIRE)]);
  return { code: edits.text, map: afterEdits(map, edits) };
}

export const declarationsOf = (compilation: Compilation, fileName: string): string =>
  emitOne(compilation, fileName, "declarations").code;

/** For a tool with a compiler of its own. Undefined if the file needs nothing. */
export function loweredOf(
  compilation: Compilation,
  fileName: string,
): (Output & { isJavaScript: boolean }) | undefined {
  const lowered = compilation.loweredFor(fileName);
  if (needsCompiler(lowered.reader, lowered.reader.program.getSourceFile(fileName)!))
    return { ...scriptOf(compilation, fileName), isJavaScript: true };
  const steps = lowered.stepsTo(fileName, "script");
  return steps.length ? { code: steps.at(-1)!.text, map: mapOfEdits(fileName, steps), isJavaScript: false } : undefined;
}
