// Where a file may use something deprecated, for a compiler that flags most uses itself. Text alone tells, so that most
// files need no tree. docs/architecture.md lists what that compiler passes over.
import type * as ts from "../compiler/types.js";
import type { Span } from "../model/findings.js";
import { ListMemo, memo } from "../model/memo.js";
import type { DeprecableNames } from "../read/deprecable-names.js";
import { ANY_MODULE } from "../read/deprecated-declarations.js";
import type { Reader } from "../read/reader.js";

const anyOf = (names: Iterable<string>) =>
  `(?:${
    [...names]
      .filter(Boolean)
      .map((name) => name.replace(/[^\w\u0080-\uffff]/g, "\\$&"))
      .join("|") || "(?!)"
  })`;

const wordsOf = (names: Iterable<string>) => `(?<![\\w$])${anyOf(names)}(?![\\w$])`;

/** Each match ends in the node that is meant. */
function patternsFor({ free, members, keys, ownMembers, properties, functions, unflagged, modules }: DeprecableNames) {
  const quoted = `["'\`]`;
  const patterns = [
    wordsOf([...unflagged].filter((name) => name !== "default")),
    // A property of a union, of which only one part may be deprecated.
    `\\.\\s*${anyOf(properties)}(?![\\w$])`,
    // A function inside a call of something else, as in `list.map(library.old)` and `old.call()`.
    `\\.\\s*${anyOf(functions)}(?=\\s*[,)])`,
    `${wordsOf(functions)}(?=\\s*[.[])`,
    // A key or an attribute, for the bound of a type parameter.
    `[{,/]\\s*${quoted}?${anyOf(keys)}(?=${quoted}?\\s*[:,}(])`,
    `\\s${anyOf(keys)}(?==["'{])`,
    `@(?:[\\w$]+\\.)*${anyOf(free)}(?![\\w$])`,
    `${quoted}${anyOf(modules)}(?=${quoted})`,
    ...(unflagged.has("default") ? [`\\bimport\\s+[\\w$]`, "\\bdefault(?=\\s+as\\b)", "\\.default\\b"] : []),
    ...(modules.has(ANY_MODULE) ? ["\\bimport\\b"] : []),
  ];
  const symbols = [...keys].flatMap((name) => /^\[.*?([\w$]+)\]$/.exec(name)?.[1] ?? []);
  const spelling = new RegExp(`=(?<=([\\w$]+)\\s*=)\\s*${quoted}${anyOf(ownMembers)}${quoted}`, "g");
  const strings = new RegExp(`${quoted}${anyOf(ownMembers)}${quoted}`);
  return {
    places: patterns.map((one) => new RegExp(one, "g")),
    members: new RegExp(
      `(?:^|[{;/]|\\b(?:readonly|[gs]et|static|public|protected|override|abstract|async|declare|accessor)\\s|\\)\\s|@[\\w$.]+\\s)[ \\t*]*["']?${anyOf(members)}["']?[ \\t]*[?!]?[ \\t]*(?:[(<:=;,)}]|$)`,
      "m",
    ),
    symbols,
    strings,
    spelling,
    constants: new ListMemo<ts.SourceText, string[] | undefined>(),
  };
}

const patterns = new WeakMap<DeprecableNames, ReturnType<typeof patternsFor>>();
const OWNER = /\b(?:class|interface)(?=\s)/g;
const KEY = /\[(?=\s*[^\s\]\d])/g;

const isInComment = (text: string, at: number) =>
  /^\s*(\*(?!.*\*\/)\s|\/\/)/.test(text.slice(text.lastIndexOf("\n", at) + 1, at + 1));

function endsOf(text: string, pattern: RegExp): number[] {
  const ends: number[] = [];
  for (const { index, 0: match } of text.matchAll(pattern))
    if (!isInComment(text, index + match.length - 1)) ends.push(index + match.length - 1);
  return ends;
}

export const occurrencesOf = (text: string, names: Iterable<string>): number[] =>
  endsOf(text, new RegExp(wordsOf(names), "g"));

export interface Places {
  /** What the compiler has flagged. */
  readonly hints: readonly Span[];
  /** What it passes over: positions in names, and in the heads of types that may override. */
  readonly others: readonly number[];
  /** Whether a key that is no literal may name something deprecated. */
  readonly asksKeys: boolean;
}

export class DeprecationPlaces {
  private readonly others = new Map<string, Places>();
  private readonly patterns: ReturnType<typeof patternsFor>;
  /** Finds a key that is a deprecated symbol, or a constant that holds a deprecated name. */
  private readonly namedKey: RegExp;

  constructor(private readonly reader: Reader) {
    const { deprecableNames, files, program } = reader;
    const { strings, spelling, symbols, constants } = (this.patterns = memo(patterns, deprecableNames, () =>
      patternsFor(deprecableNames),
    ));
    const constantsIn = ({ fileName, text }: ts.SourceText) =>
      files.isOwn(fileName) && strings.test(text)
        ? [...text.matchAll(spelling)].flatMap(([, name]) => name ?? [])
        : undefined;
    const names = constants.of(program.sources, constantsIn).flatMap((found) => found ?? []);
    this.namedKey = new RegExp(`\\[[^\\[\\]\\n]*${wordsOf([...symbols, ...names])}`);
  }

  /** Undefined if every place is to be asked about. */
  in(fileName: string): Places | undefined {
    const hints = this.reader.program.deprecationHints(fileName);
    return hints && { ...this.before(fileName), hints };
  }

  private asksKeys(fileName: string): boolean {
    const { text } = this.reader.program.sourceOf(fileName)!;
    return (
      this.reader.deprecableNames.hasAnnotatedMember || this.patterns.strings.test(text) || this.namedKey.test(text)
    );
  }

  /** These are known before the check has ended. */
  before(fileName: string): Places {
    return memo(this.others, fileName, () => {
      const { text } = this.reader.program.sourceOf(fileName)!;
      const { places, members } = this.patterns;
      const owners = /\b(extends|implements)\b/.test(text) && members.test(text) ? [OWNER] : [];
      const asksKeys = this.asksKeys(fileName);
      return {
        hints: [],
        asksKeys,
        others: [...places, ...owners, ...(asksKeys ? [KEY] : [])].flatMap((pattern) => endsOf(text, pattern)),
      };
    });
  }
}

const known = new WeakMap<Reader, DeprecationPlaces>();

/** Undefined for a compiler that flags nothing. */
export const placesOf = (reader: Reader): DeprecationPlaces | undefined =>
  reader.program.flagsDeprecations ? memo(known, reader, () => new DeprecationPlaces(reader)) : undefined;
