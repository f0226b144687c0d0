const MAP_COMMENT = "//# sourceMappingURL=";

/** Where the comment that names the source map starts, or else the end. */
export function mapCommentStart(text: string): number {
  const start = text.lastIndexOf(MAP_COMMENT);
  return start >= 0 && !text.slice(start).includes("\n") ? start : text.length;
}
