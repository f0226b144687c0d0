// A program's errors and suggestions. Each program has one checker for them, so further cores get programs of their own.
import os from "node:os";
import type ts from "typescript";
import { groupBy } from "../../model/memo.js";
import { isDeclarationName } from "../../model/paths.js";
import type { Diagnostic } from "../diagnostics.js";
import type { Program } from "../program.js";
import type { sync } from "./client.js";
import type { NativeCompiler } from "./compiler.js";

const MOST_CHECKERS = 4;
/** In characters of source. Less than this is checked before another checker has started. */
const WORTH_A_CHECKER = 300_000;
const USING = /\busing\s+[\w$]+\s*(=|:|of\b)/;

interface Checked extends Pick<Program, "options" | "fileNames" | "sourceOf" | "isUnchecked"> {
  readonly raw: sync.Program;
  /** Further programs on the same parsed files. */
  twins(count: number): readonly sync.Program[];
  convert(diagnostics: readonly sync.Diagnostic[]): Diagnostic[];
}

/** Files that one checker is at work on. */
interface Share {
  readonly raw: sync.Program;
  readonly fileNames: readonly string[];
}

export class Check {
  private readonly errors = new Map<string, Diagnostic[]>();
  private readonly suggested = new Map<string, Diagnostic[]>();
  private shares: readonly Share[] = [];
  private isSplit = false;

  constructor(
    private readonly ts: NativeCompiler,
    private readonly program: Checked,
  ) {}

  start(fileNames: readonly string[]): void {
    this.collect();
    const runs = this.split(fileNames.filter((fileName) => !this.errors.has(fileName)));
    const programs = [this.program.raw, ...(runs.length > 1 ? this.program.twins(runs.length - 1) : [])];
    this.isSplit ||= runs.length > 1;
    this.shares = runs.map((run, index) => ({ raw: programs[index]!, fileNames: run }));
    for (const { raw, fileNames } of this.shares) this.ts.sendAhead(raw.getSemanticDiagnostics.gen(fileNames));
  }

  errorsOf(fileName: string): readonly Diagnostic[] {
    this.collect();
    if (!this.errors.has(fileName)) this.start([fileName]);
    this.collect();
    return this.errors.get(fileName)!;
  }

  suggestionsOf(fileName: string): readonly Diagnostic[] {
    this.collect();
    if (!this.suggested.has(fileName))
      this.sortInto(this.suggested, [fileName], this.program.raw.getSuggestionDiagnostics([fileName]));
    return this.suggested.get(fileName)!;
  }

  /** For these the compiler checks all remaining files, with one checker. So it is asked only if a global type can be missing. */
  globalErrors(): readonly Diagnostic[] {
    const { program } = this;
    this.collect();
    const has = (library: string) => program.fileNames.some((name) => name.endsWith(`/lib.${library}.d.ts`));
    const disposes = (fileName: string) => !isDeclarationName(fileName) && USING.test(program.sourceOf(fileName)!.text);
    const isWhole = !this.isSplit && program.fileNames.every((fileName) => this.errors.has(fileName));
    const mayLack = () => !has("es2018") || (!has("esnext.disposable") && [...this.errors.keys()].some(disposes));
    return isWhole || mayLack() ? program.convert(program.raw.getGlobalDiagnostics()) : [];
  }

  /** Waits for the check that is under way. Suggestions cost next to nothing after it, but only from the same checker. */
  private collect(): void {
    const { shares } = this;
    this.shares = [];
    const asked = shares.map(({ raw, fileNames }) => {
      this.sortInto(this.errors, fileNames, raw.getSemanticDiagnostics(fileNames));
      const sources = fileNames.filter((fileName) => !isDeclarationName(fileName));
      if (sources.length) this.ts.sendAhead(raw.getSuggestionDiagnostics.gen(sources));
      return { raw, sources };
    });
    for (const { raw, sources } of asked)
      if (sources.length) this.sortInto(this.suggested, sources, raw.getSuggestionDiagnostics(sources));
  }

  /** Runs of neighbouring files, which need the same types, of about one size. */
  private split(fileNames: readonly string[]): (readonly string[])[] {
    const { program } = this;
    if (fileNames.length < 2) return fileNames.length ? [fileNames] : [];
    const sizes = fileNames.map((fileName) =>
      program.isUnchecked(fileName) ? 0 : program.sourceOf(fileName)!.text.length,
    );
    const total = sizes.reduce((sum, size) => sum + size, 1);
    const count = checkersFor(program.options, total);
    let before = 0;
    const runOf = (index: number) => Math.floor((((before += sizes[index]!) - sizes[index]! / 2) * count) / total);
    return [...groupBy(fileNames.keys(), runOf).values()].map((run) => run.map((index) => fileNames[index]!));
  }

  private sortInto(
    known: Map<string, Diagnostic[]>,
    fileNames: readonly string[],
    found: readonly sync.Diagnostic[],
  ): void {
    const byFile = groupBy(this.program.convert(found), ({ file }) => file?.fileName ?? fileNames[0]);
    for (const fileName of fileNames) known.set(fileName, byFile.get(fileName) ?? []);
  }
}

/** On two cores, the emit and ts-apt's own work keep the second one busy. */
function checkersFor({ checkers, singleThreaded }: ts.CompilerOptions, size: number): number {
  if (singleThreaded) return 1;
  if (typeof checkers === "number") return checkers;
  const cores = os.availableParallelism();
  return cores <= 2 ? 1 : Math.min(cores, MOST_CHECKERS, Math.ceil(size / WORTH_A_CHECKER));
}
