import { pathToFileURL } from "node:url";
import type * as lsp from "vscode-languageserver-protocol";
import { messageOf } from "../../../compiler/diagnostics.js";
import type * as ts from "../../../compiler/types.js";
import type { Span } from "../../../model/findings.js";
import { lastUpTo } from "../../../model/text-edits.js";

export const HINT = 4;
/** By a diagnostic's category. */
const SEVERITIES = [2, 1, HINT, 3] as const;
const [UNNECESSARY, DEPRECATED] = [1, 2] as const;

/** Converts places and diagnostics in one file between the protocol's form and ts-apt's. */
export class Document<File extends ts.SourceText = ts.SourceFile> {
  private readonly lineStarts: number[];

  constructor(
    readonly uri: string,
    readonly file: File,
  ) {
    this.lineStarts = [0, ...[...file.text.matchAll(/\r\n?|\n/g)].map((match) => match.index + match[0].length)];
  }

  offsetOf({ line, character }: lsp.Position): number {
    return Math.min((this.lineStarts[line] ?? Infinity) + character, this.file.text.length);
  }

  rangeOf({ start, end }: Span): lsp.Range {
    const positionOf = (offset: number, line = lastUpTo(this.lineStarts, offset)) => ({
      line,
      character: offset - this.lineStarts[line]!,
    });
    return { start: positionOf(start), end: positionOf(end) };
  }

  fromLsp({ range, code, message, severity = 1, tags = [] }: lsp.Diagnostic): ts.Diagnostic {
    const start = this.offsetOf(range.start);
    return {
      file: this.file,
      start,
      length: this.offsetOf(range.end) - start,
      code: Number(code),
      category: SEVERITIES.indexOf(severity),
      messageText: typeof message === "string" ? message : message.value,
      reportsDeprecated: tags.includes(DEPRECATED),
      reportsUnnecessary: tags.includes(UNNECESSARY),
    };
  }

  toLsp(diagnostic: ts.Diagnostic, source: string): lsp.Diagnostic {
    const { code, category, reportsDeprecated, reportsUnnecessary, relatedInformation } = diagnostic;
    const spanOf = ({ start = 0, length = 0 }: ts.Related) => ({ start, end: start + length });
    return {
      range: this.rangeOf(spanOf(diagnostic)),
      severity: SEVERITIES[category],
      code,
      source,
      message: messageOf(diagnostic),
      tags: [...(reportsDeprecated ? [DEPRECATED] : []), ...(reportsUnnecessary ? [UNNECESSARY] : [])],
      relatedInformation: relatedInformation?.map((related) => {
        const other = related.file ? new Document(pathToFileURL(related.file.fileName).href, related.file) : this;
        return { location: { uri: other.uri, range: other.rangeOf(spanOf(related)) }, message: messageOf(related) };
      }),
    };
  }
}
