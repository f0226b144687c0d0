// Remembers, between builds, what was found in each file, and forgets it when the file or what it can see changes.
import { differingFiles, isSameList } from "../../compiler/program.js";
import type * as ts from "../../compiler/types.js";
import { CODES, type Finding } from "../../model/findings.js";
import { declaresMembers } from "../../model/generated-header.js";
import { hash } from "../../model/hash.js";
import { memo } from "../../model/memo.js";
import { relativePath, resolvePath } from "../../model/paths.js";
import type { Edited, Processed } from "../../model/processed.js";
import type { Reader } from "../../read/reader.js";
import { dependenciesOf, readEntry, type Entry } from "./entry.js";

interface Saved {
  settings: string;
  /** In the program's order. Imports are indexes into this list. */
  entries: [string, Omit<Entry, "imports"> & { imports: number[] }][];
}

/** How a host follows its programs. */
export interface Following {
  /** From tsc's builder, which has versions of its own, and tells by itself when an inferred type changes. */
  readonly versionOf?: (source: ts.SourceText) => string;
  /** From a host that records its look-ups. Without it, any new file may be what an import has been missing. */
  readonly wasSought?: (fileName: string) => boolean;
}

/** What has happened between two programs. */
export interface Changes {
  /** The files that are new, or have another text or other imports. */
  readonly changed: readonly string[];
  readonly gone: readonly string[];
  /** Those that have changed their place among the others. */
  readonly moved: readonly string[];
  /** Those that can notice a change, and of which nothing is known any more. */
  readonly affected: ReadonlySet<string>;
  /** Those that were compared, since the program has other objects for them. */
  readonly compared: readonly string[];
  readonly isSameGraph: boolean;
}

export class Ledger {
  private settings: string | undefined;
  private entries = new Map<string, Entry>();
  private readonly versions = new WeakMap<ts.SourceText | Edited, string>();
  private seen: (Pick<ts.Program, "fileNames" | "rootNames" | "sources"> & Pick<Processed, "edited">) | undefined;
  private importers: Map<string, string[]> | undefined;

  /** With `hidesMembers`, the declarations of added members affect nothing, as they do not for processors. */
  constructor(private readonly hidesMembers = false) {}

  get isEmpty(): boolean {
    return this.settings === undefined;
  }

  /** The same object for as long as nothing that the file depends on changes. */
  entryOf(fileName: string): Entry {
    return this.entries.get(fileName)!;
  }

  /** Moves on to a new program. `settings` stands for all but the files. */
  advance(reader: Reader, settings: string, edited: Processed["edited"], following: Following = {}): Changes {
    const { program } = reader;
    const { entries: before, seen } = this;
    const isSameSettings = settings === this.settings;
    // Should this fail half way, nothing is taken for known.
    this.settings = this.seen = undefined;
    const isSameRoots = !!seen && isSameList(seen.rootNames, program.rootNames);
    const differing = isSameSettings && isSameRoots ? differingFiles(seen, program) : undefined;
    const compared = differing
      ? [...new Set([...differing, ...withOtherAdditions(seen!.edited, edited)])].filter((name) => before.has(name))
      : program.fileNames;
    const present = differing ? before : new Set(program.fileNames);
    const gone = differing ? [] : [...before.keys()].filter((name) => !present.has(name));
    const isNews = (name: string) =>
      !before.has(name) && !declaresMembers(name) && (following.wasSought?.(name) ?? true);
    const mayLeadElsewhere =
      !isSameSettings || gone.some((name) => this.importersOf(name).length) || compared.some(isNews);

    const entries = differing ? before : new Map<string, Entry>();
    const [changed, noticeable]: [string[], string[]] = [[], []];
    let affectsAll = !isSameSettings || gone.some((name) => before.get(name)!.isGlobal);
    let isSameGraph = isSameSettings && !gone.length;
    for (const fileName of compared) {
      const [old, added] = [before.get(fileName), edited.get(fileName)];
      // Whether the tsconfig lists a file, and how it was found, decide on errors and on whether it has outputs.
      const standing = following.versionOf ? "" : reader.files.standingOf(fileName);
      const version = this.versionOf(program.sourceOf(fileName)!, added, following) + standing;
      const imports = old?.version === version && !mayLeadElsewhere ? old.imports : dependenciesOf(reader, fileName);
      const isSameImports = !!old && isSameList(imports, old.imports);
      const isSame = old?.version === version && isSameImports;
      const entry = isSame ? old : readEntry(reader, fileName, { version, imports }, !following.versionOf, added);
      entries.set(fileName, entry);
      if (isSame) continue;
      changed.push(fileName);
      isSameGraph &&= isSameImports;
      affectsAll ||= !!old?.isGlobal && !entry.isGlobal;
      if (isSameImports && old?.surface === entry.surface) entry.erasures = old.erasures;
      else if (!this.hidesMembers || !declaresMembers(fileName)) noticeable.push(fileName);
    }
    for (const fileName of this.hidesMembers ? [] : gone.filter(declaresMembers))
      noticeable.push(
        ...before
          .get(fileName)!
          .imports.slice(0, 1)
          .filter((name) => present.has(name)),
      );

    const moved = differing ? [] : movedBetween([...before.keys()], program.fileNames);
    [this.settings, this.entries] = [settings, entries];
    this.seen = { fileNames: program.fileNames, rootNames: program.rootNames, sources: program.sources, edited };
    if (!isSameGraph) this.importers = undefined;
    const affected = affectsAll ? new Set(program.fileNames) : this.withDependents(noticeable);
    this.renew(affected);
    return { changed, gone, moved, affected, compared, isSameGraph };
  }

  /** Forgets what was found in some files. */
  renew(fileNames: Iterable<string>): void {
    for (const fileName of fileNames) {
      const { version, imports, surface, isGlobal } = this.entryOf(fileName);
      this.entries.set(fileName, { version, imports, surface, isGlobal });
    }
  }

  /** Some files, and all that can depend on one of them. */
  withDependents(fileNames: Iterable<string>): Set<string> {
    const found = new Set(fileNames);
    for (const fileName of found) {
      const entry = this.entries.get(fileName);
      if (entry?.isGlobal) return new Set(this.entries.keys());
      // It adds to the class in the file that it imports first.
      if (entry?.imports.length && !this.hidesMembers && declaresMembers(fileName)) found.add(entry.imports[0]!);
      for (const importer of this.importersOf(fileName)) found.add(importer);
    }
    return found;
  }

  /** With names relative to `directory`, as the rest of a `.tsbuildinfo` has them. */
  save(directory: string): Saved {
    const indexes = new Map([...this.entries.keys()].map((fileName, index) => [fileName, index]));
    return {
      settings: this.settings ?? "",

      entries: [...this.entries].map(([fileName, entry]) => [
        relativePath(directory, fileName),
        { ...entry, erasures: undefined, imports: entry.imports.flatMap((name) => indexes.get(name) ?? []) },
      ]),
    };
  }

  /** Whatever cannot be understood is only a cache miss. */
  restore(directory: string, saved: unknown): void {
    const { settings, entries } = (saved ?? {}) as Partial<Saved>;
    const isEntry = (pair: Saved["entries"][number] | null) =>
      typeof pair?.[0] === "string" &&
      typeof pair[1]?.version === "string" &&
      Array.isArray(pair[1].imports) &&
      pair[1].imports.every((index) => entries![index]) &&
      (pair[1].findings === undefined || (Array.isArray(pair[1].findings) && pair[1].findings.every(isFinding)));
    if (typeof settings !== "string" || !Array.isArray(entries) || !entries.every(isEntry)) return;
    const names = entries.map(([name]) => resolvePath(directory, name));
    this.entries = new Map(
      entries.map(([, entry], at) => [names[at]!, { ...entry, imports: entry.imports.map((index) => names[index]!) }]),
    );
    [this.settings, this.seen, this.importers] = [settings, undefined, undefined];
  }

  private versionOf(source: ts.SourceText, added: Edited | undefined, { versionOf }: Following): string {
    const own = versionOf?.(source) ?? memo(this.versions, source, () => hash(source.text));
    return added ? `${own} ${memo(this.versions, added, () => hash(JSON.stringify(added.insertions)))}` : own;
  }

  private importersOf(fileName: string): readonly string[] {
    if (!this.importers) {
      this.importers = new Map();
      for (const [importer, { imports }] of this.entries)
        for (const name of imports) memo(this.importers, name, () => []).push(importer);
    }
    return this.importers.get(fileName) ?? [];
  }
}

const withOtherAdditions = (a: Processed["edited"], b: Processed["edited"]) =>
  [...a.keys(), ...b.keys()].filter((fileName) => a.get(fileName) !== b.get(fileName));

/** Of the files in both lists, some without which the rest are in the same order. */
function movedBetween(before: readonly string[], now: readonly string[]): string[] {
  const places = new Map(before.map((fileName, place) => [fileName, place]));
  const shared = now.filter((fileName) => places.has(fileName) && !declaresMembers(fileName));
  const fallingBack = (fileNames: readonly string[], sign: number) => {
    let furthest = -Infinity;
    return fileNames.filter(
      (name) => (furthest = Math.max(furthest, sign * places.get(name)!)) > sign * places.get(name)!,
    );
  };
  const [later, earlier] = [fallingBack(shared, 1), fallingBack(shared.toReversed(), -1)];
  return later.length < earlier.length ? later : earlier;
}

const isFinding = (finding: Partial<Finding> | null) =>
  typeof finding?.message === "string" &&
  Object.hasOwn(CODES, finding.code!) &&
  typeof finding.span?.start === "number";
