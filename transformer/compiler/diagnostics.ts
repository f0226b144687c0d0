/** A file's text, which a compiler can give without its tree. */
export interface SourceText {
  readonly fileName: string;
  readonly text: string;
}

export interface MessageChain {
  readonly messageText: string;
  readonly category: number;
  readonly code: number;
  readonly next?: readonly MessageChain[];
}

export interface Related {
  readonly file: SourceText | undefined;
  readonly start: number | undefined;
  readonly length: number | undefined;
  readonly category: number;
  readonly code: number;
  readonly messageText: string | MessageChain;
}

export interface Diagnostic extends Related {
  readonly relatedInformation?: readonly Related[];
  readonly reportsDeprecated?: unknown;
  readonly reportsUnnecessary?: unknown;
}

/** The same numbers in every compiler. */
export const CATEGORY = { warning: 0, error: 1, suggestion: 2, message: 3 } as const;

export const isErrorDiagnostic = ({ category }: Related): boolean => category === CATEGORY.error;

/** The whole message, each cause indented on a line of its own. */
export function messageOf({ messageText }: Pick<Related, "messageText">, newLine = "\n"): string {
  const flatten = ({ messageText, next = [] }: MessageChain, indent: string): string =>
    indent + messageText + next.map((cause) => newLine + flatten(cause, `${indent}  `)).join("");
  return typeof messageText === "string" ? messageText : flatten(messageText, "");
}

const compare = (a: string, b: string) => (a < b ? -1 : Number(a > b));

/** In tsc's order, and each once. */
export function sortDiagnostics<D extends Related>(diagnostics: readonly D[]): D[] {
  const order = (a: D, b: D) =>
    compare(a.file?.fileName ?? "", b.file?.fileName ?? "") ||
    (a.start ?? -1) - (b.start ?? -1) ||
    (a.length ?? -1) - (b.length ?? -1) ||
    a.code - b.code ||
    compare(messageOf(a), messageOf(b));
  return diagnostics.toSorted(order).filter((next, index, all) => !index || order(all[index - 1]!, next));
}
