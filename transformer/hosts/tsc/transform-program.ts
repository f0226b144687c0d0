import type ts from "typescript";
import { classicCompiler } from "../../compiler/classic/compiler.js";
import { internalFile, internalOptions, type TypeScript } from "../../compiler/classic/internals.js";
import { ClassicProgram } from "../../compiler/classic/program.js";
import type { Compiler } from "../../compiler/compiler.js";
import { memo } from "../../model/memo.js";

import { describeRuns } from "../../model/processed.js";
import type { Compilation } from "../../pipeline/compilation.js";
import { hasMistake, type PluginEntry } from "../../pipeline/config.js";
import { Session } from "../../pipeline/session.js";
import { readSettings, type Settings } from "../../pipeline/settings.js";
import { announce } from "./announce.js";
import { BuilderLink } from "./builder.js";
import { patchProgram } from "./patch-program.js";
import { ProcessorWatcher } from "./processor-watcher.js";

/** What stays from one program of a project to the next. */
class Building {
  readonly compiler: Compiler;
  readonly session: Session;
  readonly watcher = new ProcessorWatcher();

  link: BuilderLink | undefined;
  /** By the compiler's options, which are read anew when a tsconfig changes. */
  readonly settings = new WeakMap<ts.CompilerOptions, Settings>();

  constructor(ts: TypeScript) {
    this.compiler = classicCompiler(ts);
    this.session = new Session(this.compiler);
  }
}

// ts-patch calls a bare function for each program. A host lives as long as its watch or build, and a session with it.
const buildings = new WeakMap<object, Map<string | undefined, Building>>();
// Another program transformer that makes a program has ts-patch run all the others on it, and then again on the result.
const TRANSFORMED = Symbol.for("ts-apt.transformed");

/** Gives the program that tsc goes on with: it has the generated files, checks annotations, and emits lowered text. */
export function transformProgram(
  ts: TypeScript,
  program: ts.Program,
  given: ts.CompilerHost | undefined,
  entry: PluginEntry,
  onCompiled?: (compilation: Compilation) => void,
): ts.Program {
  if (TRANSFORMED in program) return program;
  const options = program.getCompilerOptions();
  const { configFilePath, watch } = internalOptions(options);
  const host = given ?? ts.createCompilerHost(options);
  const files = program.getSourceFiles();
  const isService = files.some((file) => internalFile(file).scriptSnapshot);
  // A language service makes a new host for each program, and keeps its options.
  const projects = memo(buildings, isService ? options : host, () => new Map<string | undefined, Building>());
  const isFirst = !projects.has(configFilePath);
  const building = memo(projects, configFilePath, () => new Building(ts));
  const { compiler, session, watcher, settings } = building;
  const hasBuilder = !isService && files.some((file) => internalFile(file).version !== undefined);
  const link = hasBuilder ? (building.link ??= new BuilderLink(ts, session, host)) : undefined;
  link?.restore(options);
  const compilation = session.compile({
    program: new ClassicProgram(ts, program, host),
    settings: memo(settings, options, () => readSettings(compiler, configFilePath, entry)),
    mode: hasMistake(program.getConfigFileParsingDiagnostics()) ? "advise" : "write",
    isKept: hasBuilder || isService,
    // ts-node loads files one by one, and processors must see them all.
    allRoots: isService ? () => (configFilePath ? compiler.readConfig(configFilePath).fileNames : []) : undefined,
  });
  const { raw } = compilation.program as ClassicProgram;
  if (isService) {
    // The service releases each file of a program in the end, so it must have acquired the generated ones.
    for (const file of raw.getSourceFiles())
      if (!program.getSourceFile(file.fileName) && !internalFile(file).scriptSnapshot)
        host.getSourceFile(file.fileName, file.languageVersion);
  } // Like tsc's, a watch through ts-patch goes by its inputs alone once it runs.
  else link?.connect(compilation, isFirst || !watch || !!onCompiled);
  if (options.diagnostics || options.extendedDiagnostics) ts.sys.write(describeRuns(compilation.processed));
  if (watch && configFilePath) watcher.watch(compilation.processed.loadedFiles, configFilePath);
  const unseen = compilation.processed.written?.find((name) => raw.getSourceFile(name) && !program.getSourceFile(name));
  if (watch && isFirst && unseen) announce(unseen);
  onCompiled?.(compilation);
  const patched = patchProgram(ts, compilation, link);

  return Object.assign(patched, { [TRANSFORMED]: true });
}
