import type { Span } from "./findings.js";

/** Text that a processor adds to a source file. */
export interface Insertion {
  readonly position: number;
  readonly text: string;
  readonly processor: string;
  /** The element on whose account it was added. */
  readonly origin: Span;
}

/** A source file with insertions, and the way back to the user's positions. */
export class TextEdits {
  readonly text: string;
  private readonly insertions: readonly Insertion[];

  /** Insertions at one position keep their order. */
  constructor(
    readonly original: string,
    insertions: readonly Insertion[],
  ) {
    this.insertions = insertions.toSorted((a, b) => a.position - b.position);
    let [text, copied] = ["", 0];
    for (const insertion of this.insertions) {
      text += original.slice(copied, insertion.position) + insertion.text;
      copied = insertion.position;
    }
    this.text = text + original.slice(copied);
  }

  /** The original position, and the insertion if `position` lies in one. */
  locate(position: number): { position: number; insertion?: Insertion } {
    let shift = 0;
    for (const insertion of this.insertions) {
      const start = insertion.position + shift;
      if (position < start) break;
      if (position < start + insertion.text.length) return { position: insertion.position, insertion };
      shift += insertion.text.length;
    }
    return { position: position - shift };
  }

  /** The last insertion that starts at or before a position of the edited text. */
  insertionBefore(edited: number): Insertion {
    const { position, insertion } = this.locate(edited);
    return insertion ?? this.insertions.findLast((other) => other.position <= position) ?? this.insertions[0]!;
  }

  /** Whether inserted code mentions a name. */
  mentions(name: string): boolean {
    return this.insertions.some(({ text }) => text.split(/[^\w$#]+/).includes(name));
  }

  /** A span of the edited text in the original. One in inserted text leads to the insertion's origin. */
  restore({ start, end }: Span): { span: Span; insertion?: Insertion } {
    const { position, insertion } = this.locate(start);
    if (insertion) return { span: insertion.origin, insertion };
    const last = this.locate(Math.max(start, end - 1));
    return { span: { start: position, end: end === start ? position : last.position + (last.insertion ? 0 : 1) } };
  }
}
