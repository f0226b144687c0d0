// Findings as the compiler's diagnostics.
import { CATEGORY } from "../compiler/diagnostics.js";
import type * as ts from "../compiler/types.js";
import { CODES, isError, type ProjectFinding, type Span } from "../model/findings.js";
import { lastUpTo, lineStartsOf, type TextEdits } from "../model/text-edits.js";

export function toDiagnostic(
  finding: ProjectFinding,
  file: ts.SourceText | undefined,
  warningsAsErrors: boolean,
): ts.Diagnostic {
  const { code, message, key, span, severity } = finding;
  const isWarning = severity === "warning";
  return {
    file,
    start: file && span?.start,
    length: file && span && span.end - span.start,
    code: CODES[code],
    category:
      isError(finding) || (isWarning && warningsAsErrors)
        ? CATEGORY.error
        : isWarning
          ? CATEGORY.warning
          : CATEGORY.message,
    messageText: key ? `[${key}] ${message}` : message,
  };
}

export function withNote(diagnostic: ts.Diagnostic, note: string): ts.Diagnostic {
  const { messageText, category, code } = diagnostic;
  const head: ts.MessageChain = typeof messageText === "string" ? { messageText, category, code } : messageText;
  return {
    ...diagnostic,
    messageText: { ...head, next: [...(head.next ?? []), { messageText: note, category, code }] },
  };
}

export const addedBy = (processor: string): string => `This is in code that ${processor} adds for this declaration.`;

/** Moves a diagnostic, and what it refers to, to the user's text in `program`. `stepsTo` gives the edits made since. */
export function restoreDiagnostic(
  diagnostic: ts.Diagnostic,
  program: ts.Program,
  stepsTo: (fileName: string) => readonly TextEdits[],
): ts.Diagnostic {
  const restore = <D extends ts.Related>(part: D): { part: D; processor?: string } => {
    const file = part.file && program.sourceOf(part.file.fileName);
    if (!file || part.start === undefined) return { part };
    let span: Span = { start: part.start, end: part.start + part.length! };
    let processor: string | undefined;
    for (const step of stepsTo(file.fileName).toReversed()) ({ span, processor } = step.restore(span));
    return { part: { ...part, file, start: span.start, length: span.end - span.start }, processor };
  };
  const { part, processor } = restore(diagnostic);
  const restored = { ...part, relatedInformation: part.relatedInformation?.map((related) => restore(related).part) };
  return processor ? withNote(restored, addedBy(processor)) : restored;
}

/** The line with the `@ts-ignore` or `@ts-expect-error` comment that applies to a position, by TypeScript's own rule. */
export function directiveFor(text: string, position: number): Span | undefined {
  if (!text.includes("@ts-")) return undefined;
  const starts = lineStartsOf(text);
  for (let line = lastUpTo(starts, position) - 1; line >= 0; line--) {
    const span = { start: starts[line]!, end: starts[line + 1]! };
    const written = text.slice(span.start, span.end);
    if (/(\/\/\/?|\/\*+|^\s*\*+)\s*@ts-(expect-error|ignore)/.test(written)) return span;
    if (!/^\s*(\/\/.*)?\s*$/.test(written)) break;
  }
  return undefined;
}
