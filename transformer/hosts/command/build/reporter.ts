// What tsc prints, in its words, since scripts and editors' problem matchers read it.
import { isErrorDiagnostic } from "../../../compiler/diagnostics.js";
import type * as ts from "../../../compiler/types.js";
import { groupBy } from "../../../model/memo.js";
import { relativePath } from "../../../model/paths.js";
import { describeRuns } from "../../../model/processed.js";
import { lastUpTo, lineStartsOf } from "../../../model/text-edits.js";
import type { BuildResult } from "../../../pipeline/building/builder.js";

const grey = (text: string) => `\x1b[90m${text}\x1b[0m`;

export class Reporter {
  constructor(
    private readonly ts: ts.Compiler,
    private options: ts.CompilerOptions,
  ) {}

  /** Takes in what a project's tsconfig says of printing. The command line has been laid over it. */
  follow(options: ts.CompilerOptions): void {
    this.options = options;
  }

  private get isPretty(): boolean {
    const { NO_COLOR, FORCE_COLOR } = process.env;
    return (this.options.pretty as boolean | undefined) ?? (!NO_COLOR && (!!FORCE_COLOR || !!process.stdout.isTTY));
  }

  write(text: string): void {
    if (text) process.stdout.write(text);
  }

  diagnostics(diagnostics: readonly ts.Diagnostic[]): void {
    if (diagnostics.length && !this.options.quiet) this.write(this.ts.format(diagnostics, this.isPretty));
  }

  status(message: string): void {
    const now = new Date();
    const [hour, minute, second] = [now.getHours() % 12 || 12, now.getMinutes(), now.getSeconds()].map((part) =>
      String(part).padStart(2, "0"),
    );
    const time = `${hour}:${minute}:${second} ${now.getHours() < 12 ? "AM" : "PM"}`;
    this.write(`${this.isPretty ? `[${grey(time)}]` : `${time} -`} ${message}\n\n`);
  }

  startWatchBuild(isFirst: boolean): void {
    const { preserveWatchOutput, diagnostics, extendedDiagnostics } = this.options;
    if (!preserveWatchOutput && !diagnostics && !extendedDiagnostics) this.write("\x1b[2J\x1b[3J\x1b[H");
    this.status(
      isFirst ? "Starting compilation in watch mode..." : "File change detected. Starting incremental compilation...",
    );
  }

  endWatchBuild(diagnostics: readonly ts.Diagnostic[]): void {
    const { length } = diagnostics.filter(isErrorDiagnostic);
    this.status(`Found ${length} error${length === 1 ? "" : "s"}. Watching for file changes.`);
  }

  summary(diagnostics: readonly ts.Diagnostic[]): void {
    const errors = diagnostics.filter(isErrorDiagnostic);
    if (!this.isPretty || !errors.length || this.options.quiet) return;
    const files = [
      ...groupBy(
        errors.filter(({ file }) => file),
        ({ file }) => file!.fileName,
      ),
    ].sort(([a], [b]) => (a < b ? -1 : 1));
    const placeOf = ([{ file, start }]: [ts.Diagnostic]) =>
      relativePath(".", file!.fileName) + grey(`:${lastUpTo(lineStartsOf(file!.text), start!) + 1}`);
    const places = files.map(([, found]) => ({ count: found.length, place: placeOf(found as [ts.Diagnostic]) }));
    const first = places[0]?.place;
    const sentence =
      errors.length === 1
        ? `Found 1 error${first ? ` in ${first}` : "."}`
        : places.length === 1
          ? `Found ${errors.length} errors in the same file, starting at: ${first}`
          : `Found ${errors.length} errors${first ? ` in ${places.length} files` : ""}.`;
    const rows = places.map(({ count, place }) => `${String(count).padStart("Errors".length)}  ${place}\n`);
    this.write(`\n${sentence}\n\n${places.length > 1 ? `Errors  Files\n${rows.join("")}\n` : ""}`);
  }

  /** What `--listEmittedFiles`, `--listFiles` and `--diagnostics` ask for. */
  details({ written, compilation }: BuildResult, options: ts.CompilerOptions, milliseconds: number): void {
    const fileNames = compilation?.program.fileNames ?? [];
    if (options.listEmittedFiles) this.write(written.map((fileName) => `TSFILE: ${fileName}\n`).join(""));
    if (options.listFiles) this.write(fileNames.map((fileName) => `${fileName}\n`).join(""));
    if (!options.diagnostics && !options.extendedDiagnostics) return;
    if (compilation) this.write(describeRuns(compilation.processed));
    const rows = {
      "Files:": fileNames.length,
      "Files written:": written.length,
      "Total time:": `${(milliseconds / 1000).toFixed(3)}s`,
    };
    this.write(
      Object.entries(rows)
        .map(([label, value]) => `${label.padEnd(15)}${String(value).padStart(8)}\n`)
        .join(""),
    );
  }
}
