// What can be told of a file from its syntax alone. A result holds for as long as the parsed file does.
import type * as ts from "../compiler/types.js";
import { parseDocTags, STANDARD_TAGS, type DocTag } from "../model/doc-tags.js";
import type { Span } from "../model/findings.js";
import { memo } from "../model/memo.js";
import { isDeclarationName } from "../model/paths.js";
import { childrenOf, modifiersOf, nameNodeOf } from "./nodes.js";

export interface DocComment extends Span {
  readonly tags: readonly DocTag[];
}

/** A decorator or doc tag that may turn out to be an annotation. */
export type Candidate = (
  | { readonly decorator: ts.Decorator; readonly tag?: undefined }
  | { readonly decorator?: undefined; readonly tag: DocTag; readonly comment: DocComment; readonly isStray: boolean }
) & {
  /** The tree that it was found in. Where lowering has blanked it, that is not the tree of its holder. */
  readonly source: ts.SourceFile;
  /** Turns a position in `source` into one in the holder's file. A tag's spans have it added already. */
  readonly offset: number;
};

export const spanOfCandidate = ({ decorator, tag, source, offset }: Candidate): Span =>
  decorator ? { start: decorator.getStart(source) + offset, end: decorator.end + offset } : tag;

export interface Scan {
  /** In source order. A stray tag, which stands before no node, is kept under the node that encloses it. */
  readonly candidates: ReadonlyMap<ts.Node, readonly Candidate[]>;
  /** Comments that may have the JSDoc tag. Libraries have thousands, so they are parsed when a name leads there. */
  readonly deprecatedComments: ReadonlyMap<ts.Node, Span>;
}

export const EMPTY_SCAN: Scan = { candidates: new Map(), deprecatedComments: new Map() };

/** A tag can be an annotation if it is capitalised, as the built-in ones are, or names something in the file. */
const mayBeAnnotation = (ts: ts.Compiler, file: ts.SourceText, name: string) =>
  name[0] !== name[0]!.toLowerCase() || (!STANDARD_TAGS.has(name) && ts.mentionsName(file, name.split(".")[0]!));

const COMMENT = /\/\*[^]*?(?:\*\/|$)|\/\/.*/g;

const isInMargin = (text: string, index: number) => text[index - 2] === "*" && text[index - 1] === " ";

/** The places worth a look. Most files have none, and then no node is visited. */
function findMarks(ts: ts.Compiler, file: ts.SourceText): number[] {
  const marks: number[] = [];
  const { text } = file;
  const verdicts = new Map<string, boolean>();
  // A declaration file is mostly doc comments, whose lower-case tags often are names in it as well.
  const pattern = isDeclarationName(file.fileName) ? /@(deprecated|[A-Z])/g : /@([\w$\u0080-\uffff]*)/g;
  for (let match; (match = pattern.exec(text));) {
    const { index, 1: name } = match;
    // A standard tag's name may still be a decorator's, unless it follows the margin of a comment.
    const isWorthALook =
      name && STANDARD_TAGS.has(name)
        ? name === "deprecated" || !isInMargin(text, index)
        : !name || memo(verdicts, name, () => mayBeAnnotation(ts, file, name));
    if (isWorthALook) marks.push(index);
  }
  return marks;
}

/** False only if the file has no candidates. It takes no tree. */
export const mayHaveCandidates = (ts: ts.Compiler, file: ts.SourceText): boolean =>
  findMarks(ts, file).some((index) => !file.text.startsWith("@deprecated", index) || !isInMargin(file.text, index));

export function scanFile(ts: ts.Compiler, file: ts.SourceFile): Scan {
  const marks = findMarks(ts, file);
  if (!marks.length) return EMPTY_SCAN;
  const { text } = file;
  const candidates = new Map<ts.Node, Candidate[]>();
  const deprecatedComments = new Map<ts.Node, Span>();
  const add = (node: ts.Node, candidate: Candidate) => memo(candidates, node, () => []).push(candidate);
  const here = { source: file, offset: 0 };
  let next = 0;

  /** Reads the doc comments between two offsets, where only trivia and punctuation stand. */
  const readComments = (start: number, end: number, owner: ts.Node, isStray: boolean) => {
    if (!(marks[next]! < end)) return;
    for (const { index, 0: written } of text.slice(start, end).matchAll(COMMENT)) {
      const span = { start: start + index, end: start + index + written.length };
      while (marks[next]! < span.start) next++;
      if (!(marks[next]! < span.end)) continue;
      let hasDeprecated = false;
      let hasOthers = false;
      for (; marks[next]! < span.end; next++) {
        if (text.startsWith("@deprecated", marks[next])) hasDeprecated = true;
        else hasOthers = true;
      }
      if (!text.startsWith("/**", span.start) || !text.startsWith("*/", span.end - 2)) continue;
      if (!hasOthers && start > 0) {
        if (!isStray) deprecatedComments.set(owner, span);
        continue;
      }
      const comment = { ...span, tags: parseDocTags(text, span) };
      const isOfModule = start === 0 && comment.tags.some((tag) => tag.name === "module");
      const node = isOfModule ? file : owner;
      if (hasDeprecated && (isOfModule || !isStray)) deprecatedComments.set(node, span);
      for (const tag of comment.tags) {
        if (mayBeAnnotation(ts, file, tag.name)) add(node, { tag, comment, isStray: isStray && !isOfModule, ...here });
      }
    }
    while (marks[next]! < end) next++;
  };

  const enter = (node: ts.Node, start: number, parent: ts.Node): void => {
    // A comment after a decorator or modifier still belongs to the declaration.
    const isInHead = modifiersOf(parent).length > 0 && (ts.isModifierLike(node) || nameNodeOf(parent) === node);
    if (node.kind !== ts.SyntaxKind.JsxText) readComments(node.pos, start, isInHead ? parent : node, false);
    if (ts.isDecorator(node)) add(parent, { decorator: node, ...here });
  };

  // Depth first, only into nodes that hold a mark, and without recursion: expressions can be thousands deep.
  const stack = [{ node: file as ts.Node, children: childrenOf(ts, file), index: 0, end: 0 }];
  for (let frame; (frame = stack.at(-1)) && next < marks.length;) {
    let child = frame.children[frame.index++];
    for (; child && child.end <= marks[next]!; child = frame.children[frame.index++]) frame.end = child.end;
    const name = nameNodeOf(frame.node);
    const isHead = !!child && !!name && child.pos <= name.pos;
    if (!ts.isToken(frame.node)) readComments(frame.end, child?.pos ?? frame.node.end, frame.node, !isHead);
    if (!child) {
      while (marks[next]! < frame.node.end) next++;
      stack.pop();
      continue;
    }
    frame.end = child.end;
    if (!(marks[next]! < child.end)) continue;
    const start = child.getStart(file);
    enter(child, start, frame.node);
    if (marks[next]! < child.end) stack.push({ node: child, children: childrenOf(ts, child), index: 0, end: start });
  }
  return { candidates, deprecatedComments };
}

/** The doc comment that documents a node, if any. */
export function docCommentOf(ts: ts.Compiler, node: ts.Node): Span | undefined {
  const { text } = node.getSourceFile();
  const heads = [node, ...modifiersOf(node).slice(1), ...(modifiersOf(node).length ? [nameNodeOf(node) ?? node] : [])];
  const range = heads
    .flatMap(({ pos }) => [
      ...(ts.getTrailingCommentRanges(text, pos) ?? []),
      ...(ts.getLeadingCommentRanges(text, pos) ?? []),
    ])
    .findLast(({ pos }) => text.startsWith("/**", pos) && text[pos + 3] !== "/");
  return range && { start: range.pos, end: range.end };
}
