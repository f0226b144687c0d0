/** The candidate that `name` is most likely a misspelling of. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = Math.max(1, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= limit || candidate === name) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < limit) [best, limit] = [candidate, distance];
  }
  return best;
}

export function didYouMean(name: string, candidates: Iterable<string>): string {
  const suggestion = nearest(name, candidates);
  return suggestion === undefined ? "" : ` Did you mean '${suggestion}'?`;
}

export const quoteAll = (names: readonly string[]): string => names.map((name) => `'${name}'`).join(", ");

/** Insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j]! + 1, row[j - 1]! + 1, previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j]!, twoBack[j - 2]! + 1);
      }
    }
    [twoBack, previous] = [previous, row];
  }
  return previous[b.length]!;
}

export const isIdentifier = (name: string): boolean => /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);

/** A name as the key of a property or member. */
export const asKey = (name: string): string => (isIdentifier(name) ? name : JSON.stringify(name));

/** Takes `"./src/user.ts#User.save"` apart. A `#` after a dot starts a private name. */
export function splitDeclarationName(name: string): { place: string; member: string[] } {
  const [, place = name, member] = /^(.*?[^.#/])#([^/]*)$/.exec(name) ?? [];
  return { place, member: member === undefined ? [] : member.split(".") };
}
