// --incremental, --watch and -b decide what to check and emit again by the versions of files and the text of their
// declarations. Neither shows a changed constant, default or retention, so ts-apt adds a stamp to each version.
import { createHash } from "node:crypto";
import path from "node:path";
import type ts from "typescript";
import { internalFile, internalOptions, internalProgram, type TypeScript } from "../../compiler/classic/internals.js";
import type { ClassicProgram } from "../../compiler/classic/program.js";
import type { SourceText } from "../../compiler/diagnostics.js";
import { stateOf } from "../../compiler/text-file.js";
import type { Compilation } from "../../pipeline/compilation.js";
import { statesOf } from "../../pipeline/remembered/inputs.js";
import type { Session } from "../../pipeline/session.js";

const BUILD_INFO_KEY = "tsApt";

const plainVersionOf = (version: string) => version.split("+", 1)[0]!;

const directoryOf = (ts: TypeScript, options: ts.CompilerOptions) =>
  path.dirname(path.resolve(ts.getTsBuildInfoEmitOutputFilePath(options) ?? "."));

/** Takes over what the last process has left in the `.tsbuildinfo`. */
export function restoreSession(
  ts: TypeScript,
  session: Session,
  options: ts.CompilerOptions,
  host: ts.CompilerHost,
): void {
  const buildInfo = ts.getTsBuildInfoEmitOutputFilePath(options);
  if (buildInfo && session.ledger.isEmpty)
    session.restore(directoryOf(ts, options), readSaved(host.readFile(buildInfo)));
}

/** A `.tsbuildinfo` without the mark that keeps `-b` from skipping its project, if nothing that tsc does not know has changed. */
export function withoutPendingMark(text: string): string {
  const { untracked } = (readSaved(text) ?? {}) as { untracked?: [string, string][] };
  const isSame = Array.isArray(untracked) && untracked.every((pair) => stateOf(String(pair?.[0])) === pair?.[1]);
  return isSame ? JSON.stringify({ ...(JSON.parse(text) as object), checkPending: undefined }) : text;
}

export function connectToBuilder(
  ts: TypeScript,
  compilation: Compilation,
  session: Session,
  host: ts.CompilerHost,
  onTakenIn?: () => void,
): void {
  const { ledger } = session;
  const { reader, processed } = compilation;
  const { raw, options, structure } = compilation.program as ClassicProgram;
  const program = internalProgram(raw);
  // A generated file gets the hash that a builder would give it, had it read it from disk.
  const hashOf = (text: string) => host.createHash?.(text) ?? createHash("sha256").update(text).digest("hex");
  const versionOf = (source: SourceText) =>
    plainVersionOf((internalFile(source as ts.SourceFile).version ??= hashOf(source.text)));
  const unknown = compilation.keepIn(ledger, { versionOf, ignoresBodies: true });

  // A watch makes no new program while every version is the one that it gave, and a processor may have changed.
  let isMarked = !internalOptions(options).watch || !processed.loadedFiles.length;
  // Any other file has its stamp from an earlier build.
  for (const fileName of new Set([...reader.files.ownNames.slice(0, 1), ...unknown, ...ledger.replaced])) {
    if (!reader.files.isOwn(fileName)) continue;
    const file = compilation.program.getSourceFile(fileName)!;
    const stamp = (ledger.entryOf(fileName).stamp ??= compilation.stampOf(fileName));
    const isAsBefore = stamp && internalFile(file).version!.endsWith(stamp);
    if (!isAsBefore) internalFile(file).version = stamp || !isMarked ? `${versionOf(file)}+${stamp}` : versionOf(file);
    isMarked = true;
  }

  // -b skips a project whose inputs are older than its outputs, before any plugin is loaded. A processor outside
  // those inputs, or a resource, is unknown to it, so the project is left marked as not yet checked.
  const isUntracked = (fileName: string) => !structure.roots.has(fileName) && !fileName.includes("/node_modules/");
  const completed = (info: { checkPending?: boolean }) => {
    const untracked = [...processed.loadedFiles, ...processed.generated.keys()].filter(isUntracked);
    const saved = options.incremental || options.composite ? session.save(directoryOf(ts, options)) : undefined;
    // `ts-apt build` reads the file before tsc does, and can look at those files itself.
    const states =
      untracked.length && processed.isRepeatable && !info.checkPending ? [...statesOf(untracked)] : undefined;
    return {
      ...info,
      ...(untracked.length && { checkPending: true }),
      [BUILD_INFO_KEY]: { ...saved, untracked: states },
    };
  };
  let getBuildInfo: (() => object) | undefined;
  Object.defineProperty(program, "getBuildInfo", {
    configurable: true,
    set: (value: () => object) => ((getBuildInfo = value), onTakenIn?.()),
    get: () => getBuildInfo && (() => completed(getBuildInfo!())),
  });
}

function readSaved(text: string | undefined): unknown {
  try {
    return text && (JSON.parse(text) as Record<string, unknown>)[BUILD_INFO_KEY];
  } catch {
    return undefined;
  }
}
