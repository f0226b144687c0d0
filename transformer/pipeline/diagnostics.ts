// Findings as the compiler's diagnostics.
import type ts from "typescript";
import { CODES, isError, type ProjectFinding, type Span } from "../model/findings.js";
import type { TextEdits } from "../model/text-edits.js";
import type { Compiler } from "../read/nodes.js";
import { errorDirectivesOf } from "../compiler/classic/internals.js";

export function toDiagnostic(
  ts: Compiler,
  finding: ProjectFinding,
  file: ts.SourceFile | undefined,
  warningsAsErrors: boolean,
): ts.Diagnostic {
  const { code, message, key, span, severity } = finding;
  const { Error, Warning, Message } = ts.DiagnosticCategory;
  return {
    file,
    start: file && span?.start,
    length: file && span && span.end - span.start,
    code: CODES[code],
    category:
      isError(finding) || (severity === "warning" && warningsAsErrors)
        ? Error
        : severity === "warning"
          ? Warning
          : Message,
    messageText: key ? `[${key}] ${message}` : message,
  };
}

export function withNote(diagnostic: ts.Diagnostic, note: string): ts.Diagnostic {
  const { messageText, category, code } = diagnostic;
  const head = typeof messageText === "string" ? { messageText, category, code } : messageText;
  return {
    ...diagnostic,
    messageText: {
      ...head,
      next: [...(head.next ?? []), { messageText: note, category, code }],
    },
  };
}

/** A file that processors added to, and the file as the user wrote it. */
export interface Edited {
  readonly edits: TextEdits;
  readonly original: ts.SourceFile;
}

export const addedBy = (processor: string): string => `This is in code that ${processor} adds for this declaration.`;

/** Moves a diagnostic, and what it refers to, from edited text back to the user's. */
export function restoreDiagnostic(
  diagnostic: ts.Diagnostic,
  editedOf: (file: ts.SourceFile) => Edited | undefined,
): ts.Diagnostic {
  const restore = <D extends ts.DiagnosticRelatedInformation>(part: D): { part: D; processor?: string } => {
    const edited = part.file && part.start !== undefined && editedOf(part.file);
    if (!edited) return { part };
    const { span, insertion } = edited.edits.restore({ start: part.start!, end: part.start! + part.length! });
    return {
      part: { ...part, file: edited.original, start: span.start, length: span.end - span.start },
      processor: insertion?.processor,
    };
  };
  const { part, processor } = restore(diagnostic);
  const restored = { ...part, relatedInformation: part.relatedInformation?.map((related) => restore(related).part) };
  return processor ? withNote(restored, addedBy(processor)) : restored;
}

/** The `@ts-ignore` or `@ts-expect-error` comment that applies to a position, by TypeScript's own rule. */
export function directiveFor(file: ts.SourceFile, position: number): Span | undefined {
  const directives = errorDirectivesOf(file);
  if (!directives.length) return undefined;
  const starts = file.getLineStarts();
  for (let line = file.getLineAndCharacterOfPosition(position).line - 1; line >= 0; line--) {
    const directive = directives.find(({ end }) => file.getLineAndCharacterOfPosition(end).line === line);
    if (directive || !/^\s*(\/\/.*)?\s*$/.test(file.text.slice(starts[line], starts[line + 1]))) return directive;
  }
  return undefined;
}

/** As tsc prints them. */
export function formatDiagnostics(
  ts: Compiler,
  diagnostics: readonly ts.Diagnostic[],
  pretty = false,
  directory = process.cwd(),
): string {
  const host = {
    getCurrentDirectory: () => directory,
    getCanonicalFileName: (name: string) => name,
    getNewLine: () => ts.sys.newLine,
  };
  if (!pretty) return ts.formatDiagnostics(diagnostics, host);
  return diagnostics
    .map((diagnostic) => ts.formatDiagnosticsWithColorAndContext([diagnostic], host) + ts.sys.newLine)
    .join("");
}
