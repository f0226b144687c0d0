// --incremental, --watch and -b decide what to check and emit again by the versions of files and the text of their
// declarations. Neither shows a changed constant, default or retention, so ts-apt adds a stamp to each version.
import { createHash } from "node:crypto";
import path from "node:path";
import type ts from "typescript";
import { internalFile, internalOptions, internalProgram, type TypeScript } from "../../compiler/classic/internals.js";
import type { ClassicProgram } from "../../compiler/classic/program.js";
import type { SourceText } from "../../compiler/diagnostics.js";
import type { Compilation } from "../../pipeline/compilation.js";
import type { Ledger } from "../../pipeline/ledger.js";

const BUILD_INFO_KEY = "tsApt";

const plainVersionOf = (source: SourceText) => {
  const { version } = internalFile(source as ts.SourceFile);
  const end = version!.indexOf("+");
  return end < 0 ? version! : version!.slice(0, end);
};

export function connectToBuilder(
  ts: TypeScript,
  compilation: Compilation,
  ledger: Ledger,
  host: ts.CompilerHost,
): void {
  const { reader, processed } = compilation;
  const { raw, options } = compilation.program as ClassicProgram;
  const program = internalProgram(raw);
  const buildInfo = ts.getTsBuildInfoEmitOutputFilePath(options);
  const directory = path.dirname(path.resolve(buildInfo ?? "."));
  if (buildInfo && ledger.isEmpty) ledger.restore(directory, readSaved(host.readFile(buildInfo)));
  // A generated file gets the hash that a builder would give it, had it read it from disk.
  for (const file of raw.getSourceFiles())
    internalFile(file).version ??= host.createHash?.(file.text) ?? createHash("sha256").update(file.text).digest("hex");
  compilation.keepIn(ledger, { versionOf: plainVersionOf, ignoresBodies: true });

  // A watch makes no new program while every version is the one that it gave, and a processor may have changed.
  let isMarked = !internalOptions(options).watch || !processed.loadedFiles.length;
  for (const fileName of reader.files.ownNames) {
    const file = compilation.program.getSourceFile(fileName)!;
    const stamp = (ledger.entryOf(fileName).stamp ??= compilation.stampOf(fileName));
    internalFile(file).version = stamp || !isMarked ? `${plainVersionOf(file)}+${stamp}` : plainVersionOf(file);
    isMarked = true;
  }

  // -b skips a project whose inputs are older than its outputs, before any plugin is loaded. A processor outside
  // those inputs, or a resource, is unknown to it, so the project is left marked as not yet checked.
  const roots = new Set(program.getRootFileNames());
  const isUntracked = (fileName: string) => !roots.has(fileName) && !fileName.includes("/node_modules/");
  const staysPending = processed.loadedFiles.some(isUntracked) || [...processed.generated.keys()].some(isUntracked);
  let getBuildInfo: (() => object) | undefined;
  Object.defineProperty(program, "getBuildInfo", {
    configurable: true,
    set: (value: () => object) => (getBuildInfo = value),
    get: () =>
      getBuildInfo &&
      (() => ({
        ...getBuildInfo!(),
        ...(staysPending && { checkPending: true }),
        [BUILD_INFO_KEY]: options.incremental || options.composite ? ledger.save(directory) : undefined,
      })),
  });
}

function readSaved(text: string | undefined): unknown {
  try {
    return text && (JSON.parse(text) as Record<string, unknown>)[BUILD_INFO_KEY];
  } catch {
    return undefined;
  }
}
