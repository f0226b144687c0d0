import type { Span } from "./findings.js";

/** A tag in a doc comment. Offsets count within the file. */
export interface DocTag extends Span {
  /** May be qualified: `orm.Column`. */
  readonly name: string;
  readonly nameEnd: number;
  /** With its parentheses, and the margins of its lines blanked, so that offsets hold. */
  readonly argumentText?: string;
  /** The parenthesis after the name is never closed. */
  readonly isUnclosed?: boolean;
}

const NAME = /@([\p{ID_Start}$_][\p{ID_Continue}$]*(?:\.[\p{ID_Start}$_][\p{ID_Continue}$]*)*)/uy;
const FENCE = /`{3,}|~{3,}/y;

/** Tags of JSDoc and TSDoc. They keep their meaning, whatever is in scope under their names. */
export const STANDARD_TAGS: ReadonlySet<string> = new Set(
  (
    "alpha author beta category default defaultValue deprecated example experimental group hidden ignore internal " +
    "license module override param private privateRemarks protected public publicApi readonly remarks return " +
    "returns see since template throws typeParam usageNotes version"
  ).split(" "),
);

const blank = (text: string) => " ".repeat(text.length);

/** The comment's text with its delimiters and the stars in its margin turned into spaces. */
const withoutMargins = (comment: string) =>
  `   ${comment.slice(3, -2)}`.replace(/^ {3}\*+|(?<=[\r\n])[^\S\r\n]*\*+/g, blank);

/** The tags that start a line or follow another tag, outside code fences and examples. */
export function parseDocTags(text: string, comment: Span): DocTag[] {
  const body = withoutMargins(text.slice(comment.start, comment.end));
  const tags: DocTag[] = [];
  const lineEnd = /[\r\n]|$/g;
  let fence: string | undefined;
  let inExample = false;
  let at = 0;
  const skipSpaces = () => {
    while (at < body.length && /[^\S\r\n]/.test(body[at]!)) at++;
  };
  while (at < body.length) {
    skipSpaces();
    const marker = matchAt(FENCE, body, at)?.[0];
    lineEnd.lastIndex = at;
    if (fence) {
      if (marker?.startsWith(fence)) fence = undefined;
    } else if (marker) {
      // A marker that closes on its own line is inline code.
      if (!body.slice(at + marker.length, lineEnd.exec(body)!.index).includes(marker)) fence = marker;
    } else {
      for (let tag; (tag = readTag(body, at, comment.start)); skipSpaces()) {
        // Inside an example, a line that starts with a decorator is code.
        if (inExample && !STANDARD_TAGS.has(tag.name)) break;
        tags.push(tag);
        at = tag.isUnclosed ? body.length : tag.end - comment.start;
        inExample = tag.name === "example";
        if (inExample) fence = matchAt(/[^\S\r\n]*(`{3,}|~{3,})/y, body, at)?.[1];
      }
    }
    lineEnd.lastIndex = at;
    at = lineEnd.exec(body)!.index + 1;
  }
  return tags;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function readTag(body: string, start: number, offset: number): DocTag | undefined {
  const name = matchAt(NAME, body, start)?.[1];
  if (!name) return undefined;
  const nameEnd = start + 1 + name.length;
  const tag = { name, start: offset + start, nameEnd: offset + nameEnd, end: offset + nameEnd };
  // `@scope/package`, `@Input's` and `@Override,` are prose.
  if (body[nameEnd] !== "(") return /[\s@]/.test(body[nameEnd] ?? " ") ? tag : undefined;
  const end = findClosing(body, nameEnd);
  return end < 0 ? { ...tag, isUnclosed: true } : { ...tag, end: offset + end, argumentText: body.slice(nameEnd, end) };
}

/** The offset after the parenthesis that closes the one at `open`, or -1. */
function findClosing(body: string, open: number): number {
  const awaited: string[] = [];
  for (let at = open; at < body.length; at++) {
    const character = body[at]!;
    const innermost = awaited.at(-1);
    if (character === innermost) {
      awaited.pop();
      if (!awaited.length) return at + 1;
    } else if (innermost === '"' || innermost === "'" || innermost === "`") {
      if (character === "\\") at++;
      else if (innermost === "`" && body.startsWith("${", at)) {
        awaited.push("}");
        at++;
      }
    } else if (`"'\``.includes(character)) awaited.push(character);
    else if (character === "(") awaited.push(")");
    else if (character === "{") awaited.push("}");
    else if (body.startsWith("//", at)) while (at < body.length && body[at] !== "\n") at++;
  }
  return -1;
}

/** The prose after a tag, up to the next tag or paragraph, on one line. */
export function textAfter(text: string, comment: Span, tag: DocTag): string {
  const rest = withoutMargins(text.slice(comment.start, comment.end)).slice(tag.nameEnd - comment.start);
  return rest
    .split(/\n\s*(?:\n|@)/)[0]!
    .replace(/\s+/g, " ")
    .trim();
}

/** A comment's lines without delimiters and margins. */
export const commentText = (comment: string): string =>
  comment
    .slice(3, -2)
    .replace(/\r\n?/g, "\n")
    .replace(/^[^\S\n]*\*+ ?/gm, "")
    .replace(/[^\S\n]+$/gm, "")
    .trim();

/** The comment without some of its tags. Every line keeps its length, so positions in the file hold. */
export function withoutTags(text: string, comment: Span, tags: readonly Span[]): string {
  let marked = text.slice(comment.start, comment.end);
  for (const { start, end } of tags) {
    const [from, to] = [start - comment.start, end - comment.start];
    const tag = marked
      .slice(from, to)
      .replace(/(^|[\r\n][^\S\r\n]*\*?)([^\r\n]*)/g, (_, margin: string, rest: string) => {
        return margin + "\0".repeat(rest.length);
      });
    marked = marked.slice(0, from) + tag + marked.slice(to);
  }
  if (!/[^\s*\0]/.test(marked.slice(3, -2))) return marked.replace(/[^\r\n]/g, " ");
  return marked.replace(/[^\r\n]+/g, (line) => line.replace(/\0+ ?/g, "").padEnd(line.length));
}

/** The JSDoc tag for deprecation. As in TypeScript, it may follow prose, and punctuation may follow it. */
export function findDeprecatedTag(text: string, comment: Span): DocTag | undefined {
  const body = withoutMargins(text.slice(comment.start, comment.end));
  const prose = body.replace(/(`{3,}|~{3,})[^]*?(?:\1|$)|`[^`\n]*`/g, blank);
  const index = prose.search(/(?<=\s)@deprecated(?![\w$-])/);
  const [start, end] = [comment.start + index, comment.start + index + "@deprecated".length];
  return index < 0 ? undefined : { name: "deprecated", start, end, nameEnd: end };
}
