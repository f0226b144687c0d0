import fs from "node:fs";
import path from "node:path";
import type ts from "typescript";
import { internalFailure, type ProjectFinding } from "../model/findings.js";
import { builtInProcessorsOf, namedProcessorsOf, type ProcessorSource } from "../processing/loading/discovery.js";
import { GeneratedDirectory, ManifestError } from "../processing/files/generated-directory.js";
import type { CompiledModules } from "../processing/loading/module-loader.js";
import type { Compiler } from "../read/nodes.js";
import { Reader, SyntaxCache } from "../read/reader.js";
import { Compilation } from "./compilation.js";
import { Ledger } from "./ledger.js";
import { overlay, type Changes, type ParsedFiles, type ProgramFactory } from "../compiler/classic/overlay.js";
import { rootDirOf, toSlashes, type Settings } from "./settings.js";

export interface CompileRequest {
  readonly program: ts.Program;
  readonly factory: ProgramFactory;
  readonly settings: Settings;
  /**
   * `write` puts generated files on disk, and `memory` does not. `advise` only collects what processors report, and
   * leaves the program as it is.
   */
  readonly mode: "write" | "memory" | "advise";
  /** As tsconfig has them, if the program's differ. */
  readonly compilerOptions?: ts.CompilerOptions;
  /** The project's files, for a program that may hold only some of them. */
  readonly allRoots?: () => readonly string[];
  /** To run after those that the options name. */
  readonly processors?: readonly ProcessorSource[];
}

function unprocessed(reader: Reader, { options, findings }: Settings, ...more: ProjectFinding[]): Compilation {
  const nothing = { edited: new Map(), origins: new Map(), loadedFiles: [], isUniversal: false, generated: new Map() };
  return new Compilation(reader, options, { ...nothing, findings: [...findings, ...more] });
}

/** One project, across the builds of a process: read, process, and hand over to checking and emitting. */
export class Session {
  readonly ledger = new Ledger();
  private builds = 0;
  private readonly syntax = new SyntaxCache();
  private readonly compiled: CompiledModules = new Map();
  private readonly parsed: ParsedFiles = new Map();

  constructor(private readonly ts: Compiler) {}

  /** Without processors. */
  check(program: ts.Program, settings: Settings): Compilation {
    return unprocessed(new Reader(this.ts, program, this.syntax), settings);
  }

  compile(request: CompileRequest): Compilation {
    const { program, settings, compilerOptions } = request;
    const reader = new Reader(this.ts, program, this.syntax, compilerOptions);
    if (program.getCompilerOptions().outFile) {
      const message =
        "ts-apt records annotations file by file, so it cannot work with 'outFile'. Use 'outDir' and a bundler.";
      return unprocessed(reader, settings, { code: "unsupportedSetUp", message });
    }
    try {
      // With a mistake in the options, generated files might seem stale that are not.
      return (!settings.findings.length && this.process(reader, request)) || unprocessed(reader, settings);
    } catch (error) {
      const { message, syscall } = error as NodeJS.ErrnoException;
      const isOfDisk = syscall !== undefined || error instanceof ManifestError;
      const finding: ProjectFinding = isOfDisk
        ? { code: "fileRefused", message: `Cannot use generatedDir: ${message}.` }
        : internalFailure(error, "processing");
      return unprocessed(reader, settings, finding);
    }
  }

  private process(initial: Reader, request: CompileRequest): Compilation | undefined {
    const { program, factory, settings, mode, compilerOptions, allRoots, processors = [] } = request;
    const { ts } = this;
    const { options, entryDirectory, projectDirectory } = settings;
    const sources = [
      ...builtInProcessorsOf(program),
      ...namedProcessorsOf(options.processors, entryDirectory, projectDirectory),
      ...processors,
    ];
    const rootDir = rootDirOf(initial, projectDirectory);
    const root = toSlashes(
      options.generatedDir === undefined
        ? path.join(rootDir, "generated")
        : path.resolve(entryDirectory, options.generatedDir),
    );
    // Without processors there may still be files that they left behind.
    if (!sources.length && (mode !== "write" || allRoots || !fs.existsSync(root))) return undefined;

    const change = (reader: Reader, changes: Changes) => {
      const changed = overlay(ts, reader.program, factory, changes, this.parsed);
      return changed === reader.program ? reader : new Reader(ts, changed, this.syntax, compilerOptions);
    };
    // In a later build, a host may not have noticed yet what the one before it wrote.
    const isFirst = this.builds++ === 0;
    const directory = new GeneratedDirectory(root, (fileName) =>
      isFirst ? program.getSourceFile(fileName)?.text : undefined,
    );
    if (mode !== "memory") directory.read();
    if (!sources.length && !directory.generatedNames().length) return undefined;
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- a project without processors does not pay for them
    const { runProcessors } =
      require("../processing/rounds/rounds.js") as typeof import("../processing/rounds/rounds.js");
    const result = runProcessors({
      reader: change(initial, { texts: new Map(), roots: allRoots?.() }),
      sources,
      options: options.processorOptions,
      directory,
      projectDirectory,
      rootDir,
      host: mode === "memory" ? factory.host : ts.sys,
      compiled: this.compiled,
      extend: (reader, texts) => change(reader, { texts }),
    });
    const { outputs, edits, findings, loadedFiles, isUniversal } = result;
    const generated = new Map([...outputs.files].map(([name, content]) => [directory.pathOf(name), content]));
    const edited = new Map(
      [...edits].map(([fileName, text]) => [
        fileName,
        { edits: text, original: result.reader.program.getSourceFile(fileName)! },
      ]),
    );
    const processed = { findings, edited, origins: outputs.origins, loadedFiles, isUniversal, generated };
    if (mode === "advise") return new Compilation(initial, options, processed);

    const earlier = directory.generatedNames().map((name) => directory.pathOf(name));
    if (mode === "write" && result.isComplete) directory.commit(outputs.files, outputs.resources);
    // Declarations of added members leave the program, since the members themselves are in it.
    const removed = new Set(
      earlier.filter((fileName) => !result.sources.has(fileName) && (result.isComplete || generated.has(fileName))),
    );
    const texts = new Map([...result.sources, ...[...edits].map(([fileName, { text }]) => [fileName, text] as const)]);
    const reader = change(result.hasFailed ? initial : result.reader, { texts, removed });
    for (const fileName of this.parsed.keys()) if (!texts.has(fileName)) this.parsed.delete(fileName);
    return new Compilation(reader, options, processed);
  }
}
