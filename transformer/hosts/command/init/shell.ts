// A script of package.json as commands and words, with their places.

export interface Word {
  readonly start: number;
  readonly end: number;
  /** Without its quotes, if one pair encloses it whole. */
  readonly text: string;
  readonly quote: string;
}

const TOKEN = /(&&|\|\||[;|&()]|\n)|(?:\d?[<>]+&?\d?|"(?:[^"\\]|\\.)*"|'[^']*'|\\.|[^\s"';|&()])+/g;

export function commandsIn(script: string): Word[][] {
  const commands: Word[][] = [[]];
  for (const { index: start, 0: written, 1: operator } of script.matchAll(TOKEN)) {
    const quote = /^("(?:[^"\\]|\\.)*"|'[^']*')$/.test(written) ? written[0]! : "";
    if (operator) commands.push([]);
    else
      commands
        .at(-1)!
        .push({ start, end: start + written.length, quote, text: quote ? written.slice(1, -1) : written });
  }
  return commands.filter((words) => words.length);
}

/** `tsc` for `./node_modules/.bin/tsc` and `tsc@6`. */
export const programOf = ({ text }: Word): string =>
  text.replace(/^.*node_modules[/\\]\.bin[/\\]/, "").replace(/(?<=.)@.*/, "");

/** What follows a flag, after a space or an equals sign. */
export function valuesOf(words: readonly Word[], ...flags: string[]): string[] {
  return words.flatMap(({ text }, index) => {
    const [flag, value] = text.split(/=(.*)/) as [string, string?];
    return flags.includes(flag) ? (value?.replace(/^(["'])(.*)\1$/, "$2") ?? words[index + 1]?.text ?? []) : [];
  });
}
