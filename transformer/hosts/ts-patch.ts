// `ts-apt/transformer`: the program transformer for ts-patch.
import path from "node:path";
import type ts from "typescript";
import type { TypeScript } from "../compiler/classic/internals.js";
import { unsupportedCompiler } from "../compiler/versions.js";
import { CODES } from "../model/findings.js";
import { parseOptions } from "../model/options.js";
import { transformProgram } from "./tsc/transform-program.js";

interface Extras {
  ts: TypeScript;
  /** Only a source transformer gets this. */
  addDiagnostic?(diagnostic: ts.Diagnostic): void;
}

/** Checks annotations, runs processors, and records or erases annotations in what the program emits. */
function transformer(
  program: ts.Program,
  host: ts.CompilerHost | undefined,
  entry: Record<string, unknown>,
  extras?: Extras,
): unknown {
  if (!extras) return asSourceTransformer(host as object, entry as unknown as Extras);
  const { ts } = extras;
  // After `ts-patch install` this runs inside tsserver too, where `ts-apt/editor` does the work.
  if (/tsserver/.test(path.basename(process.argv[1] ?? ""))) return program;
  const options = program.getCompilerOptions();
  const refusal = unsupportedCompiler(ts.version) ?? (options.noResolve ? TRANSPILE_ONLY : undefined);
  if (refusal) {
    const diagnostics = program.getOptionsDiagnostics.bind(program);
    return Object.assign(program, { getOptionsDiagnostics: () => [...diagnostics(), setUpError(ts, refusal)] });
  }
  return transformProgram(ts, program, host, entry);
}

const TRANSPILE_ONLY =
  "ts-apt reads annotations across files, so it cannot work in a transpile-only build, or with 'noResolve'. Turn 'transpileOnly' off, or use a ts-apt integration.";

const setUpError = (ts: TypeScript, messageText: string, code: number = CODES.unsupportedSetUp): ts.Diagnostic => ({
  file: undefined,
  start: undefined,
  length: undefined,
  category: ts.DiagnosticCategory.Error,
  code,
  messageText,
});

/** Without `transformProgram`, ts-patch calls `(program, entry, extras)`. All that can be done then is to say so. */
function asSourceTransformer(entry: object, extras: Extras): ts.TransformerFactory<ts.SourceFile> {
  for (const problem of parseOptions({ ...entry, transform: "ts-apt/transformer" }).problems) {
    extras.addDiagnostic?.(setUpError(extras.ts, problem, CODES.invalidOption));
  }
  return () => (file) => file;
}

export = Object.assign(transformer, { default: transformer });
