// The names that may be deprecated, by text and syntax alone. Only these are worth a question to the checker.
import type * as ts from "../compiler/types.js";
import { ListMemo, memo } from "../model/memo.js";
import { isRuntimeFile, type Files } from "./files.js";
import { ANY_MODULE, readText, readTree, type Found, type NameList } from "./deprecated-declarations.js";

export type DeprecableNames = Readonly<Record<NameList, ReadonlySet<string>>> &
  Readonly<Pick<Found, "hasAnnotatedSignature" | "hasAnnotatedMember">>;

const LISTS = ["free", "members", "keys", "ownMembers", "properties", "functions", "unflagged", "modules"] as const;
const GIVES_OTHER_NAME = /\bDeprecated\s+as\b|(?:[=:]|default)\s*(?:[\w$]+\.)*Deprecated\b/;
const EXPORT_LIST = /\bexport\s*(?:type\s*)?\{(?:[^}/]|\/\*[^]*?\*\/|\/)*?\}/g;
const RENAMED = /([^\s,{/]+)\s+as\s+([^\s,}/]+)/g;
const EXPORTED_WHOLE = /\bexport\s*(?:default\s+|=\s*)([\w$]+)\s*;?$/m;

/** What a file's text has told. */
interface Read {
  readonly found: Found;
  readonly isPlatform: boolean;
  readonly needsTree: boolean;
}

/** Collects the names of whole programs, and keeps those of each file while it is unchanged. */
export class DeprecableNameCache {
  private readonly aliasing = new ListMemo<ts.SourceText, boolean>();
  private readonly found = [false, true].map(() => new ListMemo<ts.SourceText, Found | undefined>());
  /** Most edits change no name, and then the union is the last program's. */
  private last: { found: unknown; names: DeprecableNames } | undefined;

  constructor(private readonly ts: ts.Compiler) {}

  /** `written` gives a file's text as the user wrote it. */
  collect(program: ts.Program, files: Files, written: (fileName: string) => ts.SourceText): DeprecableNames {
    const givesOtherName = (source: ts.SourceText) =>
      !program.isDefaultLibrary(source.fileName) &&
      source.text.includes("Deprecated") &&
      !isRuntimeFile(source) &&
      GIVES_OTHER_NAME.test(source.text);
    const isAliased = this.aliasing
      .of(program.sources, ({ fileName }) => givesOtherName(written(fileName)))
      .includes(true);
    const known = this.found[+isAliased]!;
    const texts = new Map<ts.SourceText, Read>();
    const read = (source: ts.SourceText) =>
      memo(texts, source, () => this.readText(program, files, source, written(source.fileName), isAliased));

    // The trees are asked for at once, since a busy compiler is slow to answer each.
    const waiting = known.unknownAmong(program.sources).filter((source) => read(source).needsTree);
    program.expectTrees(waiting.map(({ fileName }) => fileName));
    const found = known.of(program.sources, (source) =>
      this.complete(program, files, source.fileName, read(source), isAliased),
    );
    if (this.last?.found === found) return this.last.names;
    const parts = found.filter((part) => !!part);
    const lists = Object.fromEntries(
      LISTS.map((list) => [list, new Set(parts.flatMap((part) => part[list]))]),
    ) as Record<NameList, Set<string>>;
    const renamings = parts.flatMap((part) => part.renamings);
    for (const list of [lists.free, lists.functions, lists.unflagged])
      for (const name of list) for (const [from, to] of renamings) if (from === name) list.add(to);
    // An import may have given it the first of these names.
    for (const [, to] of renamings) lists.free.add(to);
    lists.free.add("default");
    if (lists.modules.has(ANY_MODULE)) lists.unflagged.add("default");
    const names = {
      ...lists,
      hasAnnotatedSignature: parts.some((part) => part.hasAnnotatedSignature),
      hasAnnotatedMember: parts.some((part) => part.hasAnnotatedMember),
    };
    this.last = { found, names };
    return names;
  }

  private readText(
    program: ts.Program,
    files: Files,
    source: ts.SourceText,
    written: ts.SourceText,
    isAliased: boolean,
  ): Read {
    const { fileName, text } = source;
    const found = {
      ...Object.fromEntries(LISTS.map((list) => [list, []])),
      renamings: [],
      hasAnnotatedSignature: false,
      hasAnnotatedMember: false,
    } as unknown as Found;
    const isLibrary = program.isDefaultLibrary(fileName);
    const mayBeAnnotated =
      !isLibrary &&
      !files.record(fileName) &&
      (isAliased ? written.text.includes("@") : /@(?:[\w$(]+\.?)?Deprecated\b/.test(written.text));
    if (!isLibrary) {
      for (const [list] of text.matchAll(EXPORT_LIST))
        for (const [, from, to] of list.matchAll(RENAMED)) found.renamings.push([from!, to!]);
      const whole = EXPORTED_WHOLE.exec(text)?.[1];
      if (whole) found.renamings.push([whole, "default"]);
    }
    const isPlatform = isLibrary || fileName.includes("/@types/node/");
    return { found, isPlatform, needsTree: mayBeAnnotated || !readText(text, found, { isLibrary, isPlatform }) };
  }

  private complete(
    program: ts.Program,
    files: Files,
    fileName: string,
    { found, isPlatform, needsTree }: Read,
    isAliased: boolean,
  ): Found | undefined {
    const file = needsTree && program.getSourceFile(fileName)!;
    if (file) readTree(this.ts, file, files.scan(file), found, { isAliased, isPlatform });
    if (isPlatform) found.properties = [];
    else found.ownMembers = found.keys = found.members;
    return found.renamings.length || LISTS.some((list) => found[list].length) ? found : undefined;
  }
}
