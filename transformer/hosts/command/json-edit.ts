import { createScanner, type Node } from "jsonc-parser";

// The token kind; jsonc-parser declares it in a const enum, which has no value at run time.
const COMMA = 5;

/** Adds an item at the end of an object or array, and changes no other character. */
export function append(text: string, container: Node, item: string): string {
  const close = container.offset + container.length - 1;
  const last = container.children?.at(-1);
  const lastEnd = last ? last.offset + last.length : container.offset + 1;
  const scanner = createScanner(text, true);
  scanner.setPosition(lastEnd);
  const hasTrailingComma = (scanner.scan() as number) === COMMA;
  // After any comments, which keep their lines.
  const end = text.slice(0, close).trimEnd().length;
  const isMultiline = text.slice(end, close).includes("\n");
  const indentAt = (offset: number) => /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", offset - 1) + 1))![0];
  const isOnOwnLine = last && text.slice(container.offset, last.offset).includes("\n");
  const indent = isOnOwnLine ? indentAt(last.offset) : indentAt(close) + (/^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ");
  const gap = isMultiline
    ? (text.includes("\r\n") ? "\r\n" : "\n") + indent
    : last || container.type === "object"
      ? " "
      : "";
  const padding = !last && end === close && container.type === "object" ? " " : "";
  return (
    text.slice(0, lastEnd) +
    (last && !hasTrailingComma ? "," : "") +
    text.slice(lastEnd, end) +
    gap +
    item +
    (hasTrailingComma ? "," : "") +
    padding +
    text.slice(end)
  );
}
