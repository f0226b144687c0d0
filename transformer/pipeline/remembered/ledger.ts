// Remembers, between builds, what was found in each file, and forgets it when the file or what it imports changes.
import path from "node:path";
import type * as ts from "../../compiler/types.js";
import { CODES, type Finding } from "../../model/findings.js";
import { declaresMembers } from "../../model/generated-header.js";
import { hash } from "../../model/hash.js";
import { memo } from "../../model/memo.js";
import type { Options } from "../../model/options.js";
import { relativePath, resolvePath } from "../../model/paths.js";
import type { Edited, Processed } from "../../model/processed.js";
import { findPackage, ownPackage } from "../../read/packages.js";
import type { Reader } from "../../read/reader.js";
import { isInstalled, readEntry, type Entry, type Versions } from "./entry.js";

interface Saved {
  settings: string;
  layout: string;
  /** Imports are indexes into this list. */
  entries: [string, Omit<Entry, "imports"> & { imports: number[] }][];
}

/** The program that a ledger has last moved on to. */
interface Seen {
  readonly listed: unknown;
  readonly sources: readonly ts.SourceText[];
  readonly edited: Processed["edited"];
}

export class Ledger {
  /** The files whose text or imports the last `advance` found changed. */
  touched: readonly string[] = [];
  /** Those for which the program has another object, whatever its text. */
  replaced: readonly string[] = [];
  /** Those of the touched in which an inferred type may have changed. */
  reshaped: readonly string[] = [];
  private settings: string | undefined;
  /** Stands for all that decides where the imports of an unchanged file lead. */
  private layout: string | undefined;
  private entries = new Map<string, Entry>();
  private readonly additions = new WeakMap<Edited, string>();
  private listed: { fileNames: readonly string[]; directories: string[]; key: string } | undefined;
  private seen: Seen | undefined;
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

  /** Moves on to a new program. */
  advance(
    reader: Reader,
    settings: string,
    versions: Versions,
    edited: Processed["edited"],
  ): { affected: Set<string>; gone: string[]; isSameGraph: boolean } {
    const { program } = reader;
    const layout = this.layoutOf(reader);
    const { entries, seen } = this;
    const [touched, changed, gone]: [string[], string[], string[]] = [[], [], []];
    let affectsAll = settings !== this.settings;
    let isSameGraph = layout === this.layout && !affectsAll;
    const isSameLayout = isSameGraph;
    const reshaped: string[] = [];
    // Should this fail half way, nothing is taken for known.
    this.settings = this.seen = undefined;
    const mayDiffer =
      isSameLayout && seen?.listed === this.listed ? differing(program, edited, seen!) : program.fileNames;
    for (const fileName of mayDiffer) {
      const [old, source] = [entries.get(fileName), program.sourceOf(fileName)];
      if (!source) continue;
      const added = edited.get(fileName);
      const suffix = added ? memo(this.additions, added, () => ` ${hash(JSON.stringify(added.insertions))}`) : "";
      const version = versions.versionOf(source) + suffix;
      const isSameText = old?.version === version;
      const imports =
        isSameText && isSameLayout
          ? old.imports
          : isInstalled(program, fileName)
            ? []
            : reader.graph.importsOf(fileName);
      const isSameImports = imports === old?.imports || imports.join("\n") === old?.imports.join("\n");
      const entry =
        isSameText && isSameImports
          ? old
          : readEntry(reader, fileName, version, imports, versions.ignoresBodies, added);
      if (entry === old) continue;
      entries.set(fileName, entry);
      if (entry.shape && entry.shape === old?.shape) entry.erasures = old.erasures;
      touched.push(fileName);
      isSameGraph &&= isSameImports;
      const isHidden = this.hidesMembers && declaresMembers(fileName);
      const isChanged = !isHidden && (old?.surface !== entry.surface || !isSameImports);
      if (isChanged) changed.push(fileName);
      if (isChanged || !old?.shape || old.shape !== entry.shape) reshaped.push(fileName);
      affectsAll ||= !!old?.isGlobal && !entry.isGlobal;
    }
    const present = new Set(isSameLayout ? [] : program.fileNames);
    for (const [fileName, { isGlobal, imports }] of isSameLayout ? [] : entries) {
      if (present.has(fileName)) continue;
      entries.delete(fileName);
      gone.push(fileName);
      affectsAll ||= !!isGlobal;
      if (!declaresMembers(fileName) || this.hidesMembers || !present.has(imports[0]!)) continue;
      changed.push(imports[0]!);
      if (touched.includes(imports[0]!)) reshaped.push(imports[0]!);
    }
    [this.settings, this.layout, this.touched, this.reshaped] = [settings, layout, touched, [...new Set(reshaped)]];
    this.replaced = [...mayDiffer];
    this.seen = { listed: this.listed, sources: program.sources, edited };
    if (!isSameGraph) this.importers = undefined;
    const affected = affectsAll ? new Set(program.fileNames) : this.withDependents(changed);
    this.renew(affected);
    return { affected, gone, isSameGraph };
  }

  /** Forgets what was found in some files. */
  renew(fileNames: Iterable<string>): void {
    for (const fileName of fileNames) {
      const { version, imports, surface, shape, isGlobal } = this.entryOf(fileName);
      this.entries.set(fileName, { version, imports, surface, shape, isGlobal });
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
      layout: this.layout ?? "",
      entries: [...this.entries].map(([fileName, entry]) => [
        relativePath(directory, fileName),
        { ...entry, erasures: undefined, imports: entry.imports.flatMap((name) => indexes.get(name) ?? []) },
      ]),
    };
  }

  /** Whatever cannot be understood is only a cache miss. */
  restore(directory: string, saved: unknown): void {
    const { settings, layout, entries } = (saved ?? {}) as Partial<Saved>;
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
    [this.settings, this.layout, this.seen] = [settings, layout, undefined];
  }

  private layoutOf({ program: { fileNames }, files: { packages } }: Reader): string {
    const isSame =
      this.listed?.fileNames === fileNames ||
      (this.listed?.fileNames.length === fileNames.length &&
        this.listed.fileNames.every((name, index) => name === fileNames[index]));
    if (!isSame) {
      const directories = new Set(
        fileNames
          .map((fileName) => path.dirname(path.resolve(fileName)))
          .filter((name) => !/[/\\]node_modules[/\\]/.test(name)),
      );
      this.listed = { fileNames, directories: [...directories].sort(), key: hash(fileNames.toSorted().join("\n")) };
    }
    const manifests = new Set(this.listed!.directories.map((directory) => findPackage(directory, packages)?.manifest));
    return hash(JSON.stringify([...manifests]) + this.listed!.key);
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

/** Of a program with the same list of files, those that are other objects, or have other additions. */
function differing({ sources, fileNames }: ts.Program, edited: Processed["edited"], seen: Seen): Set<string> {
  const found = new Set(fileNames.filter((_, index) => sources[index] !== seen.sources[index]));
  edited.forEach((added, fileName) => added === seen.edited.get(fileName) || found.add(fileName));
  seen.edited.forEach((_, fileName) => edited.has(fileName) || found.add(fileName));
  return found;
}

const isFinding = (finding: Partial<Finding> | null) =>
  typeof finding?.message === "string" &&
  Object.hasOwn(CODES, finding.code!) &&
  typeof finding.span?.start === "number";

/** Changes with anything outside the files that can change a finding or a stamp. */
export function settingsKeyOf({ ts, program, files }: Reader, options: Options): string {
  // It is part of each annotation type's id.
  const packageName = findPackage(
    path.dirname(path.resolve(program.configPath ?? "tsconfig.json")),
    files.packages,
  )?.name;
  return hash(
    JSON.stringify([
      ts.version,
      ownPackage().manifest.version,
      packageName,
      options,
      relevantOptionsOf(program.options),
    ]),
  );
}

export function relevantOptionsOf(options: ts.CompilerOptions): unknown[] {
  // These differ between runs of one project, and change nothing that ts-apt finds.
  const ignored = [
    "watch",
    "pretty",
    "noEmit",
    "tscBuild",
    "preserveWatchOutput",
    "listEmittedFiles",
    "listFiles",
    "diagnostics",
    "extendedDiagnostics",
    "project",
  ];
  return Object.entries(options).filter(([name]) => !ignored.includes(name));
}
