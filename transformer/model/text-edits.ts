import type { Span } from "./findings.js";

/** Text in the place of a span, which may be empty. */
export interface Edit extends Span {
  readonly text: string;
  /** Set for code that a processor adds: its name, and the element on whose account it does. */
  readonly added?: { readonly processor: string; readonly origin: Span; readonly isMember: boolean };
  /** What takes the place of `text` in the JavaScript, where that is only there to be checked. */
  readonly script?: string;
}

export const insertion = (position: number, text: string): Edit => ({ start: position, end: position, text });

/** Spaces of the same length, with the line breaks kept. */
export const blankOf = (text: string): string =>
  /[\r\n\u2028\u2029]/.test(text) ? text.replace(/[^\r\n\u2028\u2029]/g, " ") : " ".repeat(text.length);

/** The index of the last of some rising numbers that is not above `limit`, or -1. */
export function lastUpTo(numbers: readonly number[], limit: number): number {
  let [low, high] = [-1, numbers.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (numbers[middle]! <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}

export const lineStartsOf = (text: string): number[] => [
  0,
  ...[...text.matchAll(/\r\n|[\r\n\u2028\u2029]/g)].map((match) => match.index + match[0].length),
];

/** A text with edits, and the ways between its positions and the original's. */
export class TextEdits {
  readonly text: string;
  /** Only those that move what follows them. A blank needs no mapping. */
  private readonly moving: Edit[] = [];
  private readonly starts: number[] = [];
  private readonly editedStarts: number[] = [];

  /** The edits must not overlap. Insertions at one position keep their order. */
  constructor(
    readonly original: string,
    readonly edits: readonly Edit[],
  ) {
    let [text, copied] = ["", 0];
    for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
      text += original.slice(copied, edit.start);
      if (edit.text.length !== edit.end - edit.start) {
        this.moving.push(edit);
        this.starts.push(edit.start);
        this.editedStarts.push(text.length);
      }
      text += edit.text;
      copied = edit.end;
    }
    this.text = text + original.slice(copied);
  }

  /** The original position, and the edit if `position` lies in its text. */
  locate(position: number): { position: number; edit?: Edit; isAtStart?: boolean } {
    const index = lastUpTo(this.editedStarts, position);
    const edit = this.moving[index];
    if (!edit) return { position };
    const within = position - this.editedStarts[index]!;
    return within < edit.text.length
      ? { position: edit.start, edit, isAtStart: within === 0 }
      : { position: edit.end + within - edit.text.length };
  }

  /** Where a character of the original is in the edited text. */
  forward(position: number): number {
    const index = lastUpTo(this.starts, position);
    const edit = this.moving[index];
    if (!edit) return position;
    return this.editedStarts[index]! + (position < edit.end ? 0 : edit.text.length + position - edit.end);
  }

  /** Where the text of an insertion starts. */
  startOf(edit: Edit): number {
    return this.editedStarts[this.moving.indexOf(edit)]!;
  }

  /** The last edit that starts at or before a position of the edited text, or else the first. */
  editBefore(position: number): Edit {
    return this.moving[Math.max(0, lastUpTo(this.editedStarts, position))]!;
  }

  /** A span of the edited text in the original. One in a processor's code leads to that code's origin. */
  restore({ start, end }: Span): { span: Span; processor?: string } {
    const { position, edit } = this.locate(start);
    if (edit?.added) return { span: edit.added.origin, processor: edit.added.processor };
    const last = this.locate(Math.max(start, end - 1));
    return { span: { start: position, end: end === start ? position : last.position + (last.edit ? 0 : 1) } };
  }
}
