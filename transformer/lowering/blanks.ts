// The text that the compiler checks: the user's, with blanks where the annotations were.
import type * as ts from "../compiler/types.js";
import { retentionOf } from "../model/annotations.js";
import { withoutTags, type DocTag } from "../model/doc-tags.js";
import type { Span } from "../model/findings.js";
import { memo } from "../model/memo.js";
import { blankOf, lastUpTo, type Edit, type TextEdits } from "../model/text-edits.js";
import { childrenOf } from "../read/nodes.js";
import { separatorsFor } from "../read/places.js";
import type { Reader } from "../read/reader.js";
import { spanOfCandidate, type Candidate, type DocComment, type Scan } from "../read/scan.js";

/** Of each candidate in a file, whether it goes: a decorator that is an annotation, valid or not, or a SOURCE one's tag. */
export function erasuresOf({ files, uses }: Reader, file: ts.SourceFile): boolean[] {
  return [...files.scan(file).candidates].flatMap(([holder, candidates]) =>
    candidates.map((candidate) => {
      const type = uses.identify(candidate, holder)?.type;
      return !!type && (!!candidate.decorator || (!file.isDeclarationFile && retentionOf(type) === "SOURCE"));
    }),
  );
}

/** It takes no checker. */
export function blanksOf({ ts, files }: Reader, file: ts.SourceFile, erasures: readonly boolean[]): Edit[] {
  const edits: Edit[] = [];
  const erasedTags = new Map<DocComment, DocTag[]>();
  let index = 0;
  for (const [holder, candidates] of files.scan(file).candidates) {
    const spans: Span[] = [];
    for (const candidate of candidates) {
      if (!erasures[index++]) continue;
      if (candidate.decorator) spans.push(spanOfCandidate(candidate));
      else memo(erasedTags, candidate.comment, () => []).push(candidate.tag);
    }
    for (const span of spans) edits.push({ ...span, text: blankOf(file.text.slice(span.start, span.end)) });
    if (spans.length) edits.push(...separatorsFor(ts, holder, file));
  }
  for (const [{ start, end }, tags] of erasedTags)
    edits.push({ start, end, text: withoutTags(file.text, { start, end }, tags) });
  return edits;
}

/**
 * The scan of a file with blanks, as if its annotations were still in it: the candidates of the user's text, each
 * under the node of the blanked tree that stands for its holder.
 */
export function liftScan(
  ts: ts.Compiler,
  original: { file: ts.SourceFile; scan: Scan },
  edits: TextEdits,
  blanked: { file: ts.SourceFile; scan: Scan },
): Scan {
  const candidates = new Map<ts.Node, Candidate[]>();
  const find = nodeFinder(ts, blanked.file);
  for (const [holder, written] of original.scan.candidates) {
    const twin = ts.isSourceFile(holder)
      ? blanked.file
      : find(holder.kind, edits.forward(holder.getStart(original.file)), edits.forward(holder.end - 1));
    // Without a twin, the code around it is broken.
    if (twin)
      candidates.set(
        twin,
        written.map((candidate) => moved(candidate, edits)),
      );
  }
  for (const [holder, found] of blanked.scan.candidates) {
    const added = found.filter((candidate) => edits.locate(spanOfCandidate(candidate).start).edit);
    if (added.length) memo(candidates, holder, () => []).push(...added);
  }
  return { candidates, deprecatedComments: blanked.scan.deprecatedComments };
}

function moved(candidate: Candidate, edits: TextEdits): Candidate {
  const start = candidate.decorator ? candidate.decorator.end - 1 : candidate.tag.start;
  const offset = edits.forward(start) - start;
  if (!offset) return candidate;
  if (candidate.decorator) return { ...candidate, offset };
  const shift = <S extends Span>(span: S): S => ({ ...span, start: span.start + offset, end: span.end + offset });
  const tag = { ...shift(candidate.tag), nameEnd: candidate.tag.nameEnd + offset };
  return { ...candidate, offset, tag, comment: shift(candidate.comment) };
}

/** Finds the innermost node of a kind that holds two positions. */
function nodeFinder(ts: ts.Compiler, file: ts.SourceFile) {
  const known = new Map<ts.Node, { children: ts.Node[]; starts: number[] }>();
  const read = (node: ts.Node) => {
    const children = childrenOf(ts, node);
    return { children, starts: children.map(({ pos }) => pos) };
  };
  return (kind: ts.SyntaxKind, first: number, last: number): ts.Node | undefined => {
    let found: ts.Node | undefined;
    for (let node: ts.Node | undefined = file; node && last < node.end;) {
      if (node.kind === kind) found = node;
      const outer: ts.Node = node;
      const { children, starts } = memo(known, outer, () => read(outer));
      node = children[lastUpTo(starts, first)];
    }
    return found;
  };
}
