import fs from "node:fs";
import type * as ts from "../compiler/types.js";
import { internalFailure, type ProjectFinding } from "../model/findings.js";
import { hasHeaderFor } from "../model/generated-header.js";
import { resolvePath } from "../model/paths.js";
import type { Processed } from "../model/processed.js";
import { GeneratedDirectory, ManifestError } from "../processing/files/generated-directory.js";
import { Listing } from "../processing/files/listing.js";
import { builtInProcessorsOf, namedProcessorsOf, type ProcessorSource } from "../processing/loading/discovery.js";
import type { CompiledModules } from "../processing/loading/module-loader.js";
import { Reader, ReaderCache } from "../read/reader.js";
import { Compilation } from "./compilation.js";
import { Ledger, settingsKeyOf } from "./ledger.js";
import { ProcessingHistory } from "./processing-history.js";
import { rootDirOf, unknownAllowances, type Settings } from "./settings.js";

export interface CompileRequest {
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
  origins: new Map(),
  loadedFiles: [],
  isUniversal: false,
  isRepeatable: true,
  generated: new Map(),
};

/** One project, across the builds of a process: read, process, and hand over to checking and emitting. */
export class Session {
  readonly ledger = new Ledger();
  private builds = 0;
  private generated: Processed["generated"] = new Map();
  private listing: Listing | undefined;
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
    return finish(new Reader(this.ts, program, this.cache), settings, { ...NOTHING, findings: [] });
  }

  compile(request: CompileRequest): Compilation {
    const { program, settings } = request;
    const reader = new Reader(this.ts, program, this.cache);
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
    if (!sources.length && (mode !== "write" || allRoots || !(this.builds || fs.existsSync(root)))) return undefined;

    const change = (reader: Reader, changes: ts.Changes) => {
      const changed = reader.program.with(changes);
      return changed === reader.program ? reader : new Reader(this.ts, changed, this.cache);
    };
    // In a later build, a host may not have noticed yet what the one before it wrote.
    const isFirst = this.builds++ === 0;
    const before = this.generated;
    if (this.listing?.root !== root) this.listing = new Listing(root);
    const directory = new GeneratedDirectory(this.listing, (fileName) => {
      const text = program.sourceOf(fileName)?.text;
      return isFirst || text === before.get(fileName) ? text : undefined;
    });
    if (mode !== "memory") directory.read();
    const generatedBefore = [...directory.generatedNames, ...leftOversOf(initial, directory)].map((name) =>
      directory.pathOf(name),
    );
    if (!sources.length && !generatedBefore.length) return undefined;
    const { result, reader } = this.history.run(
      {
        reader: change(initial, { texts: new Map(), roots: allRoots?.() }),
        sources,
        options: options.processorOptions,
        directory,
        projectDirectory,
        compiled: this.compiled,
        generatedBefore,
        change,
      },
      request.isKept ? settingsKeyOf(initial, options) : undefined,
      ({ sources: texts, isComplete, hasFailed, reader }, earlier) => {
        const removed = new Set(isComplete ? [...earlier].filter((name) => !texts.has(name)) : []);
        return change(hasFailed ? initial : reader, { texts, removed });
      },
    );
    const { outputs, edited, findings, loadedFiles, isUniversal, isRepeatable, runs } = result;
    const generated = new Map<string, string | Uint8Array>();
    outputs.files.forEach((content, name) => generated.set(directory.pathOf(name), content));
    if (mode === "write" && result.isComplete && !lacksRuntime(initial))
      directory.commit(outputs.files, outputs.resources);
    this.generated = generated;
    const { origins } = outputs;
    return finish(reader, settings, {
      findings,
      edited,
      origins,
      loadedFiles,
      isUniversal,
      isRepeatable,
      runs,
      generated,
      generatedDir: root,
    });
  }
}

function finish(reader: Reader, settings: Settings, processed: Processed): Compilation {
  const findings = [...settings.findings, ...unknownAllowances(settings, reader.program), ...processed.findings];
  return new Compilation(reader, settings.options, { ...processed, findings });
}

/** The names of generated sources that a build has removed, and that the host's program still has. */
function leftOversOf({ files, program }: Reader, { root, generatedNames }: GeneratedDirectory): string[] {
  const names = files.lasting(`within ${root}`, () =>
    program.fileNames.flatMap((fileName) => (fileName.startsWith(`${root}/`) ? fileName.slice(root.length + 1) : [])),
  );
  return names.filter(
    (name) => !generatedNames.has(name) && hasHeaderFor(name, program.sourceOf(`${root}/${name}`)!.text),
  );
}

/** Whether the project imports ts-apt and cannot find it. No annotation is seen then, and nothing must seem stale. */
function lacksRuntime({ files, program }: Reader): boolean {
  return (
    !files.usesRuntime &&
    files.ownNames.some((name) =>
      /\bfrom\s*["']ts-apt(\/(data|aspects|concurrent))?["']/.test(program.sourceOf(name)!.text),
    )
  );
}
