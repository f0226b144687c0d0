// --incremental, --watch and -b decide what to check and emit again by the versions of files and the text of their
// declarations. Neither shows a changed constant, default or retention, or a lost output, so ts-apt adds to each version.
import { createHash } from "node:crypto";
import path from "node:path";
import type ts from "typescript";
import { internalFile, internalOptions, internalProgram, type TypeScript } from "../../compiler/classic/internals.js";
import { tellLooksOf } from "../../compiler/classic/looking.js";
import type { ClassicProgram } from "../../compiler/classic/program.js";
import type { SourceText } from "../../compiler/diagnostics.js";
import { stateOf } from "../../compiler/text-file.js";
import { memo } from "../../model/memo.js";
import { resolvePath } from "../../model/paths.js";
import type { Compilation } from "../../pipeline/compilation.js";
import { Inputs } from "../../pipeline/remembered/inputs.js";
import { Outputs, type Written } from "../../pipeline/remembered/outputs.js";
import type { Session } from "../../pipeline/session.js";
import { BUILD_INFO_KEY, readSaved, type Saved } from "./build-info.js";

/** Up to this many more files, one lowered program for all that an edit can reach is cheaper than two. */
const FEW_FILES = 32;

const plainVersionOf = (version: string) => version.split("+", 1)[0]!;

/** Ties the programs of one project to tsc's builder. */
export class BuilderLink {
  private outputs = new Outputs();
  /** By source: how often its outputs were found damaged. */
  private repairs = new Map<string, number>();

  constructor(
    private readonly ts: TypeScript,
    private readonly session: Session,
    private readonly host: ts.CompilerHost,
  ) {}

  /** Takes over what the last process has left in the `.tsbuildinfo`. */
  restore(options: ts.CompilerOptions): void {
    const buildInfo = this.ts.getTsBuildInfoEmitOutputFilePath(options);
    if (!buildInfo || !this.session.ledger.isEmpty) return;
    const saved = readSaved(this.host.readFile(buildInfo));
    this.session.restore(this.directoryOf(options), saved);
    [this.outputs, this.repairs] = [new Outputs(saved.outputs), new Map(saved.repairs)];
  }

  /** Only with `checksOutputs` are those that have been changed or removed written again. */
  connect(compilation: Compilation, checksOutputs: boolean): void {
    const { ledger } = this.session;
    const { reader, processed } = compilation;
    const { raw, options } = compilation.program as ClassicProgram;
    // A generated file gets the hash that a builder would give it, had it read it from disk.
    const hashOf = (text: string) => this.host.createHash?.(text) ?? createHash("sha256").update(text).digest("hex");
    const versionOf = (source: SourceText) =>
      plainVersionOf((internalFile(source as ts.SourceFile).version ??= hashOf(source.text)));
    const { changed, compared } = compilation.keepIn(ledger, { versionOf });
    const damaged = options.noEmit || !checksOutputs ? [] : this.takeDamaged(compilation);
    const unknown = [...compilation.unknownNames, ...damaged];
    // An inferred type may have changed too.
    const reach = [...unknown, ...ledger.withDependents(changed)];
    compilation.expect(
      () => (reach.length <= 2 * unknown.length + FEW_FILES ? reach : unknown),
      () => reach,
    );
    // A watch makes no new program while every version is the one that it gave, and a processor may have changed.
    let needsMark = !!internalOptions(options).watch && processed.loadedFiles.length > 0;
    // Any other file has its stamp from an earlier build.
    for (const fileName of new Set([...reader.files.ownNames.slice(0, 1), ...unknown, ...compared])) {
      const isOwn = reader.files.isOwn(fileName);
      if (!isOwn && !this.repairs.has(fileName)) continue;
      const file = compilation.program.getSourceFile(fileName)!;
      const own = isOwn ? (ledger.entryOf(fileName).stamp ??= compilation.stampOf(fileName)) : "";
      const stamp = own + (this.repairs.get(fileName) ?? "");
      internalFile(file).version = stamp || needsMark ? `${versionOf(file)}+${stamp}` : versionOf(file);
      needsMark = false;
    }

    this.stampGlobals(compilation, versionOf);

    let getBuildInfo: (() => object) | undefined;
    Object.defineProperty(internalProgram(raw), "getBuildInfo", {
      configurable: true,
      set: (value: () => object) => (getBuildInfo = value),
      get: () => getBuildInfo && (() => this.completed(getBuildInfo!(), compilation)),
    });
  }

  /** Notes each output that reaches the disk. */
  noting(write: ts.WriteFileCallback): ts.WriteFileCallback {
    return (fileName, text, hasMark, onError, sources, data) => {
      const before = stateOf(fileName);
      write(fileName, text, hasMark, onError, sources, data);
      if (!sources?.length) return;
      const written = memo(this.outputs, sources[0]!.fileName, (): Written => ({}));
      // The builder passes over declarations that it has written before, whatever has become of them.
      const isSkipped = !!data && "skippedDtsWrite" in data && data.skippedDtsWrite;
      if (isSkipped && written[fileName]?.[1] !== before)
        this.host.writeFile(fileName, text, hasMark, onError, sources);
      const state = stateOf(fileName);
      if (state !== before) written[fileName] = ["", state];
    };
  }

  /** tsc overlooks a file that stops declaring globals. So their number goes into the version of one that all files see. */
  private stampGlobals({ program, reader }: Compilation, versionOf: (source: SourceText) => string): void {
    const { ts } = this;
    const sources = program.sources as ts.SourceFile[];
    const isGlobal = (file: ts.SourceFile) =>
      (!ts.isExternalModule(file) && !file.fileName.endsWith(".json")) ||
      internalFile(file).moduleAugmentations.some(ts.isIdentifier);
    const count = sources.filter((file) => isGlobal(file) && reader.files.isOwn(file.fileName)).length;
    const library = sources.find(({ fileName }) => program.isDefaultLibrary(fileName));
    if (library) internalFile(library).version = versionOf(library) + (count ? `+${count}` : "");
  }

  private takeDamaged({ program }: Compilation): string[] {
    for (const known of [this.outputs, this.repairs])
      for (const fileName of known.keys()) if (!program.sourceOf(fileName)) known.delete(fileName);
    const damaged = this.outputs.damaged();
    for (const fileName of damaged) {
      this.outputs.delete(fileName);
      this.repairs.set(fileName, (this.repairs.get(fileName) ?? 0) + 1);
    }
    return damaged;
  }

  private completed(info: { checkPending?: boolean }, { program, processed, reader }: Compilation): object {
    const { raw, options, structure, methods } = program as ClassicProgram;
    // tsc does not record these, such as a reference to a missing file, and would skip the project the next time.
    const hasErrors = raw.getSourceFiles().some((file) => methods.getProgramDiagnostics(file).length);
    const others = [...processed.loadedFiles, ...processed.generated.keys()].filter(
      (name) => !structure.roots.has(name),
    );
    const inputs = options.tscBuild && processed.isRepeatable ? new Inputs() : undefined;
    if (inputs) {
      tellLooksOf(raw, program.sources as ts.SourceFile[], inputs.note);
      for (const fileName of others) inputs.note("text", fileName);
      for (const directory of reader.files.packages.keys()) inputs.note("text", resolvePath(directory, "package.json"));
    }
    const saved: Saved = {
      ...((options.incremental || options.composite) && this.session.save(this.directoryOf(options))),
      ...{
        outputs: [...this.outputs],
        repairs: [...this.repairs],
        inputs: inputs?.save(),
        isUnchecked: info.checkPending,
      },
    };
    // `tspc -b` skips a project before any plugin is loaded. One that has inputs which tsc does not know is therefore
    // left marked as not yet checked. `ts-apt build` looks at them itself.
    const isPending = others.some((name) => !name.includes("/node_modules/"));
    return {
      ...info,
      ...(isPending && { checkPending: true }),
      ...(hasErrors && { errors: true }),
      [BUILD_INFO_KEY]: saved,
    };
  }

  private directoryOf(options: ts.CompilerOptions): string {
    return path.dirname(path.resolve(this.ts.getTsBuildInfoEmitOutputFilePath(options) ?? "."));
  }
}
