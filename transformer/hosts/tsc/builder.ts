// --incremental, --watch and -b decide what to check and emit again by the versions of files and the text of their
// declarations. Neither shows a changed constant, default or retention, so ts-apt adds a stamp to each version.
import path from "node:path";
import type ts from "typescript";
import type { Compilation } from "../../pipeline/compilation.js";
import { hash, settingsKeyOf, type Ledger } from "../../pipeline/ledger.js";
import { internalOptions, internalProgram, setVersion, versionOf } from "../../compiler/classic/internals.js";

const BUILD_INFO_KEY = "tsApt";

const plainVersionOf = (file: ts.SourceFile) => versionOf(file)?.split("+")[0] ?? hash(file.text);

export function connectToBuilder(compilation: Compilation, ledger: Ledger, host: ts.CompilerHost): void {
  const { reader, processed } = compilation;
  const program = internalProgram(compilation.program);
  const options = program.getCompilerOptions();
  const buildInfo = reader.ts.getTsBuildInfoEmitOutputFilePath(options);
  const directory = path.dirname(path.resolve(buildInfo ?? "."));
  if (buildInfo && ledger.isEmpty) ledger.restore(directory, readSaved(host.readFile(buildInfo)));
  ledger.advance(reader, settingsKeyOf(compilation.options, options), {
    versionOf: plainVersionOf,
    ignoresBodies: true,
  });
  compilation.ledger = ledger;

  // A watch makes no new program while every version is the one that it gave, and a processor may have changed.
  let isMarked = !internalOptions(options).watch || !processed.loadedFiles.length;
  for (const file of reader.ownFiles()) {
    const stamp = (ledger.entryOf(file).stamp ??= compilation.stampOf(file));
    setVersion(file, stamp || !isMarked ? `${plainVersionOf(file)}+${stamp}` : plainVersionOf(file));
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
