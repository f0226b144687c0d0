import { filterCompilerErrors, keyOfCompilerError } from "../../checks/compiler-errors.js";
import type * as ts from "../../compiler/types.js";
import { CODES } from "../../model/findings.js";
import type { Compilation } from "../../pipeline/compilation.js";
import { Session } from "../../pipeline/session.js";
import type { Settings } from "../../pipeline/settings.js";
import type { Reader } from "../../read/reader.js";

const DEPRECATED: number[] = [CODES.deprecation, CODES.removal];

/** Follows an editor from one program to the next. It runs processors for their messages, and writes nothing. */
export class EditorProject {
  private readonly session: Session;
  private current: { program: ts.Program; settings: Settings; plain: Compilation; processed?: Compilation } | undefined;
  private mayBeUniversal = true;

  constructor(ts: ts.Compiler) {
    this.session = new Session(ts);
  }

  /** Of the editor's own program, without processors. */
  readerOf(program: ts.Program, settings: Settings): Reader {
    return this.moveTo(program, settings).plain.reader;
  }

  /** Undefined for a file that is not the project's own. Without `processes`, the program is the editor's. */
  open(program: ts.Program, settings: Settings, fileName: string, processes: boolean): Compilation | undefined {
    const { session } = this;
    const current = this.moveTo(program, settings);
    const { files } = current.plain.reader;
    if (!files.isOwn(fileName)) return undefined;
    const file = program.getSourceFile(fileName)!;
    if (
      processes &&
      (this.mayBeUniversal || files.scan(file).candidates.size > 0 || /\b(extends|implements)\b/.test(file.text))
    ) {
      current.processed ??= session.compile({ program, settings, mode: "advise", isKept: true });
      this.mayBeUniversal = current.processed.processed.isUniversal;
    }
    const compilation =
      (processes && current.processed?.reader.files.isOwn(fileName) && current.processed) || current.plain;
    compilation.expect(() => [fileName]);
    return compilation;
  }

  private moveTo(program: ts.Program, settings: Settings) {
    if (this.current?.settings !== settings) this.mayBeUniversal = true;
    if (this.current?.program !== program || this.current.settings !== settings)
      this.current = { program, settings, plain: this.session.check(program, settings) };
    return this.current;
  }
}

/** ts-apt's own diagnostics in a file. A problem of the whole project has no place of its own, and must not go unseen. */
export const ownDiagnosticsOf = (compilation: Compilation, fileName: string): ts.Diagnostic[] => [
  ...compilation
    .projectDiagnostics()
    .map((diagnostic) => ({ ...diagnostic, file: compilation.program.sourceOf(fileName), start: 0, length: 0 })),
  ...compilation.diagnosticsOf(fileName).map((diagnostic) => ({
    ...diagnostic,
    reportsDeprecated: DEPRECATED.includes(diagnostic.code) || undefined,
    reportsUnnecessary: diagnostic.code === CODES.unused || undefined,
  })),
];

/** The editor's suggestions for a file, without those that annotations lift, or that a warning repeats. */
export function liftSuggestions(
  compilation: Compilation,
  fileName: string,
  suggestions: readonly ts.Diagnostic[],
): readonly ts.Diagnostic[] {
  if (!suggestions.length) return suggestions;
  const { annotationReader: reader, program, options, processed } = compilation;
  const file = program.getSourceFile(fileName)!;
  const warned = compilation.diagnosticsOf(fileName).filter(({ code }) => DEPRECATED.includes(code));
  // Added code may be all that reads a private member.
  const added = new Set(processed.edited.get(fileName)?.insertions.flatMap(({ text }) => text.split(/[^\w$#]+/)));
  const isSettled = (found: ts.Diagnostic) =>
    found.reportsDeprecated
      ? warned.some(({ start }) => start === found.start)
      : keyOfCompilerError(found) === "unused" && added.has(file.text.slice(found.start, found.start! + found.length!));
  reader.bind();
  return filterCompilerErrors(
    reader,
    file,
    options.lint,
    suggestions.filter((found) => !isSettled(found)),
  );
}

/** The compiler finds no use in a doc comment, and would remove the import. */
export const needsItsImports = ({ reader }: Compilation, fileName: string): boolean =>
  reader.uses.in(reader.program.getSourceFile(fileName)!).some((use) => use.candidate.tag && use.mentions.length);
