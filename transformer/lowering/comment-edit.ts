import type ts from "typescript";
import type { Span } from "../model/findings.js";
import type { Compiler } from "../read/nodes.js";

/** Text that takes the place of a comment, with the same line lengths. */
export interface Replacement extends Span {
  readonly text: string;
}

/**
 * The printer copies comments from the file's text by position. So the text is swapped while a file is printed, which
 * is after a source map has taken its copy.
 */
export function replaceCommentsWhilePrinting(
  ts: Compiler,
  context: ts.TransformationContext,
  replacementsFor: (file: ts.SourceFile) => readonly Replacement[],
): void {
  const emit = context.onEmitNode;
  context.enableEmitNotification(ts.SyntaxKind.SourceFile);
  context.onEmitNode = (hint, node, callback) => {
    const replacements = ts.isSourceFile(node) ? replacementsFor(ts.getOriginalNode(node) as ts.SourceFile) : [];
    if (!replacements.length) return emit(hint, node, callback);
    const file = node as ts.SourceFile;
    const original = file.text;
    let text = "";
    for (const { start, end, text: comment } of replacements.toSorted((a, b) => a.start - b.start)) {
      if (start >= text.length) text += original.slice(text.length, start) + comment.slice(0, end - start);
    }
    file.text = text + original.slice(text.length);
    try {
      emit(hint, node, callback);
    } finally {
      file.text = original;
    }
  };
}
