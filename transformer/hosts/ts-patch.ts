// `ts-apt/transformer`: the program transformer for ts-patch.
import path from "node:path";
import type ts from "typescript";
import { CODES } from "../model/findings.js";
import { parseOptions } from "../model/options.js";
import { Session } from "../pipeline/session.js";
import { readSettings, unsupportedCompiler } from "../pipeline/settings.js";
import { memo, type Compiler } from "../read/nodes.js";
import { internalOptions, isFromLanguageService, versionOf } from "../compiler/classic/internals.js";
import { connectToBuilder } from "./tsc/builder.js";
import { patchProgram } from "./tsc/patch-program.js";
import { ProcessorWatcher } from "./tsc/processor-watcher.js";

interface Extras {
  ts: Compiler;
  /** Only a source transformer gets this. */
  addDiagnostic?(diagnostic: ts.Diagnostic): void;
}

// ts-patch calls a bare function for each program. A host lives as long as its watch or build, and a session with it.
const sessions = new WeakMap<object, Map<string | undefined, { session: Session; watcher: ProcessorWatcher }>>();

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

  const { configFilePath, watch } = internalOptions(options);
  const compilerHost = host ?? ts.createCompilerHost(options);
  const files = program.getSourceFiles();
  const isService = files.some(isFromLanguageService);
  // A language service makes a new host for each program, and keeps its options.
  const projects = memo(sessions, isService ? options : compilerHost, () => new Map<string | undefined, never>());
  const { session, watcher } = memo(projects, configFilePath, () => ({
    session: new Session(ts),
    watcher: new ProcessorWatcher(),
  }));
  const compilation = session.compile({
    program,
    factory: { host: compilerHost, create: (request) => ts.createProgram(request) },
    settings: readSettings(ts, options, entry),
    mode: "write",
    allRoots: isService ? () => rootsOf(ts, configFilePath) : undefined,
  });
  if (isService) {
    // The service releases each file of a program in the end, so it must have acquired the generated ones.
    for (const file of compilation.program.getSourceFiles())
      if (!program.getSourceFile(file.fileName) && !isFromLanguageService(file))
        compilerHost.getSourceFile(file.fileName, file.languageVersion);
  } else if (files.some((file) => versionOf(file) !== undefined))
    connectToBuilder(compilation, session.ledger, compilerHost);
  if (watch && configFilePath) watcher.watch(compilation.processed.loadedFiles, configFilePath);
  return patchProgram(compilation);
}

const TRANSPILE_ONLY =
  "ts-apt reads annotations across files, so it cannot work in a transpile-only build, or with 'noResolve'. Turn 'transpileOnly' off, or use a ts-apt integration.";

const setUpError = (ts: Compiler, messageText: string, code: number = CODES.unsupportedSetUp): ts.Diagnostic => ({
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

/** ts-node loads files one by one, and processors must see them all. */
function rootsOf(ts: Compiler, configFilePath: string | undefined): string[] {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => {} };
  return (configFilePath && ts.getParsedCommandLineOfConfigFile(configFilePath, undefined, host)?.fileNames) || [];
}

export = Object.assign(transformer, { default: transformer });
