import fs from "node:fs";
import { differingFiles } from "../compiler/program.js";
import type * as ts from "../compiler/types.js";
import { internalFailure, type ProjectFinding } from "../model/findings.js";
import { declaresMembers } from "../model/generated-header.js";
import { resolvePath } from "../model/paths.js";
import type { Processed } from "../model/processed.js";
import { ManifestError } from "../processing/files/generated-directory.js";
import { builtInProcessorsOf, namedProcessorsOf, type ProcessorSource } from "../processing/loading/discovery.js";
import type { CompiledModules } from "../processing/loading/module-loader.js";
import { runtimeImportedBy } from "../read/packages.js";
import { Reader, ReaderCache } from "../read/reader.js";
import { Compilation } from "./compilation.js";
import { GeneratedState } from "./remembered/generated-state.js";
import { Ledger, type Following } from "./remembered/ledger.js";
import { ProcessingHistory } from "./remembered/processing-history.js";
import { settingsKeyOf } from "./remembered/settings-key.js";
import { rootDirOf, unknownAllowances, type Settings } from "./settings.js";

export interface CompileRequest extends Pick<Following, "wasSought"> {
  readonly program: ts.Program;
  readonly settings: Settings;
  /** `write` puts generated files on disk. `advise` only reads those that are there, and `memory` does not even that. */
  readonly mode: "write" | "memory" | "advise";
  /** Whether a later build may profit from what this one finds. */
  readonly isKept?: boolean;
  /** The project's files, for a program that may hold only some of them. */
  readonly allRoots?: () => readonly string[];
  /** To run after those that the options name. */
  readonly processors?: readonly ProcessorSource[];
}

const NOTHING = {
  edited: new Map(),
  loadedFiles: [],
  isUniversal: false,
  isRepeatable: true,
  generated: new Map(),
};

/** One project, across the builds of a process: read, process, and hand over to checking and emitting. */
export class Session {
  readonly ledger = new Ledger();
  private readonly state = new GeneratedState();
  private readonly history = new ProcessingHistory();
  private readonly cache: ReaderCache;
  private readonly compiled: CompiledModules = new Map();

  constructor(private readonly ts: ts.Compiler) {
    this.cache = new ReaderCache(ts);
  }

  /** For a later process, with names relative to `directory`. */
  save(directory: string): object {
    return { ...this.ledger.save(directory), processing: this.history.save(directory) };
  }

  /** Whatever cannot be understood is only a cache miss. */
  restore(directory: string, saved: unknown): void {
    this.ledger.restore(directory, saved);
    this.history.restore(directory, (saved as { processing?: unknown } | undefined)?.processing);
  }

  /** Without processors. */
  check(program: ts.Program, settings: Settings): Compilation {
    return finish(this.read(program), settings, { ...NOTHING, findings: [] });
  }

  compile(request: CompileRequest): Compilation {
    const { program, settings } = request;
    const reader = this.read(program);
    const unprocessed = (...findings: ProjectFinding[]) => finish(reader, settings, { ...NOTHING, findings });
    if (program.options.outFile) {
      const message =
        "ts-apt records annotations file by file, so it cannot work with 'outFile'. Use 'outDir' and a bundler.";
      return unprocessed({ code: "unsupportedSetUp", message });
    }
    try {
      // With a mistake in the options, generated files might seem stale that are not.
      return (!settings.findings.length && this.process(reader, request)) || unprocessed();
    } catch (error) {
      if (this.ts.isInterruption(error)) throw error;
      const { message, syscall } = error as NodeJS.ErrnoException;
      const isOfDisk = syscall !== undefined || error instanceof ManifestError;
      return unprocessed(
        isOfDisk
          ? { code: "fileRefused", message: `Cannot use generatedDir: ${message}.` }
          : internalFailure(error, "processing"),
      );
    }
  }

  private read(program: ts.Program): Reader {
    this.cache.files.packages.clear();
    return new Reader(this.ts, program, this.cache);
  }

  private process(initial: Reader, request: CompileRequest): Compilation | undefined {
    const { program, settings, mode, allRoots, processors = [] } = request;
    const { options, entryDirectory, projectDirectory } = settings;
    const sources = [
      ...initial.files.lasting(builtInProcessorsOf, () => builtInProcessorsOf(program)),
      ...namedProcessorsOf(options.processors, entryDirectory, projectDirectory),
      ...processors,
    ];
    const root =
      options.generatedDir === undefined
        ? resolvePath(rootDirOf(initial, projectDirectory), "generated")
        : resolvePath(entryDirectory, options.generatedDir);
    // Without processors there may still be files that they left behind.
    if (!sources.length && (mode !== "write" || allRoots || (this.state.isFresh && !fs.existsSync(root))))
      return undefined;

    const change = (reader: Reader, changes: ts.Changes) => {
      const changed = reader.program.with(changes);
      return changed === reader.program ? reader : new Reader(this.ts, changed, this.cache);
    };
    const found = this.state.find(initial, root, mode !== "memory");
    if (!sources.length && !found.generatedBefore.size) return undefined;
    const { result, reader } = this.history.run(
      {
        ...{ ...found, sources, projectDirectory, change },
        reader: change(initial, { texts: new Map(), roots: allRoots?.() }),
        options: options.processorOptions,
        compiled: this.compiled,
      },
      request.isKept ? settingsKeyOf(initial, options) : undefined,
      initial,
      { wasSought: request.wasSought },
    );
    const { outputs, edited, findings, loadedFiles, isUniversal, isRepeatable, runs } = result;
    const generated = outputs.files;
    const isComplete = result.isComplete && !lacksRuntime(initial);
    if (mode === "write" && isComplete) found.directory.commit(generated, outputs.pathsToSettle(found.generatedBefore));
    this.state.keep(found, generated, isComplete ? reader.program : undefined);
    const processed = {
      findings,
      edited,
      loadedFiles,
      isUniversal,
      isRepeatable,
      runs,
      generated,
      generatedDir: root,
      written: found.directory.written,
    };
    return finish(reader, settings, processed, hasOnlyOtherMembers(result.reader, reader) ? result.reader : reader);
  }
}

function finish(reader: Reader, settings: Settings, processed: Processed, annotationReader?: Reader): Compilation {
  const findings = [...settings.findings, ...unknownAllowances(settings, reader.program), ...processed.findings];
  return new Compilation(reader, settings.options, { ...processed, findings }, annotationReader);
}

const hasOnlyOtherMembers = ({ program: a }: Reader, { program: b }: Reader) =>
  a !== b && !!differingFiles(a, b)?.every(declaresMembers);

/** Whether the project imports ts-apt and cannot find it. No annotation is seen then, and nothing must seem stale. */
function lacksRuntime({ files, program }: Reader): boolean {
  return !files.usesRuntime && files.ownNames.some((name) => runtimeImportedBy(program.sourceOf(name)!.text));
}
