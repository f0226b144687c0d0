// Most keystrokes fall into the body of a function whose type is written, and no processor can look into one of those.
// What was done for the file then holds, at other positions.
import type * as ts from "../../compiler/types.js";
import type { Span } from "../../model/findings.js";
import type { Edit } from "../../model/text-edits.js";
import { closedBodiesOf } from "../../read/bodies.js";
import type { FileWork } from "./memory.js";

export interface BodyEdit {
  /** The body, in the earlier text. */
  readonly span: Span;
  /** How much longer it has become. */
  readonly growth: number;
  /** The names that it has gained or lost. */
  readonly names: readonly string[];
}

const namesIn = (text: string) => new Set(text.match(/[\p{ID_Continue}$]+/gu));

/** Undefined unless all that tells `before` from the file lies within one such body. */
export function bodyEditOf(ts: ts.Compiler, before: string, file: ts.SourceFile): BodyEdit | undefined {
  const { text } = file;
  const growth = text.length - before.length;
  let first = 0;
  while (first < text.length && text[first] === before[first]) first++;
  const body = closedBodiesOf(ts, file, true).find(({ pos, end }) => pos < first && first < end);
  if (!body || !before.endsWith(text.slice(body.end - 1))) return undefined;
  const span = { start: body.pos, end: body.end - growth };
  const [old, now] = [namesIn(before.slice(span.start, span.end)), namesIn(text.slice(body.pos, body.end))];
  // A local class is offered, if it extends another.
  if (old.has("class") || now.has("class")) return undefined;
  return { span, growth, names: [...old, ...now].filter((name) => old.has(name) !== now.has(name)) };
}

/** The work as the processors would do it after the edit. Undefined if only they can tell. */
export function workAfter(work: FileWork, { span, growth, names }: BodyEdit): FileWork | undefined {
  const { insertions = [], wantedNames = [] } = work.edited ?? {};
  // A wrapper is made to fit its body. Its names, and those of added imports, avoid every name in the file.
  if (insertions.some(({ start }) => span.start <= start && start < span.end)) return undefined;
  const isAvoided = (name: string) =>
    name.includes("proceed$") || wantedNames.some((wanted) => name.startsWith(wanted));
  if (names.some(isAvoided)) return undefined;

  const shift = (position: number) => (position < span.end ? position : position + growth);
  const move = ({ start, end }: Span): Span => ({ start: shift(start), end: shift(end) });
  const moveEdit = (edit: Edit): Edit => ({
    ...edit,
    ...move(edit),
    added: edit.added && { ...edit.added, origin: move(edit.added.origin) },
  });
  return {
    ...work,
    deeds: work.deeds.map((deed) =>
      deed.finding?.span ? { ...deed, finding: { ...deed.finding, span: move(deed.finding.span) } } : deed,
    ),
    edited: work.edited && { ...work.edited, insertions: insertions.map(moveEdit) },
  };
}
