// Remembers, between builds, what was found in each file, and forgets it when the file or what it imports changes.
import path from "node:path";
import type * as ts from "../compiler/types.js";
import { CODES, type Finding } from "../model/findings.js";
import { declaresMembers } from "../model/generated-header.js";
import { hash } from "../model/hash.js";
import { memo } from "../model/memo.js";
import type { Options } from "../model/options.js";
import { relativePath, resolvePath } from "../model/paths.js";
import type { Edited, Processed } from "../model/processed.js";
import { findPackage, ownPackage, type Package } from "../read/packages.js";
import type { Reader } from "../read/reader.js";

export interface Entry {
  readonly version: string;
  /** The files that it imports. None for an installed file, which counts as global instead. */
  readonly imports: readonly string[];
  /** The part of it that other files can depend on. */
  readonly surface: string;
  /** The same with the bodies from which a type is inferred. While this holds, its declarations do. */
  readonly shape?: string;
  /** Whether a file can depend on it without importing it. */
  readonly isGlobal?: boolean;
  /** Stands for all that ts-apt changes in the file's output. */
  stamp?: string;
  /** The characters that its annotations add to the output. */
  weight?: number;
  findings?: readonly Finding[];
  /** For a builder of ts-apt's own: the steps that have left no error, as bits. */
  done?: number;
}

export interface Versions {
  versionOf(source: ts.SourceText): string;
  /** True where something else tells of changes to inferred types. Else a body counts, unless its type is written. */
  readonly ignoresBodies: boolean | "typed";
}

interface Saved {
  settings: string;
  layout: string;
  /** Imports are indexes into this list. */
  entries: [string, Omit<Entry, "imports"> & { imports: number[] }][];
}

const isInstalled = (program: ts.Program, fileName: string) =>
  fileName.includes("/node_modules/") || program.isDefaultLibrary(fileName);

export class Ledger {
  /** The files whose text or imports the last `advance` found changed. */
  touched: readonly string[] = [];
  /** Those of them in which an inferred type may have changed. */
  reshaped: readonly string[] = [];
  private settings: string | undefined;
  /** Stands for all that decides where the imports of an unchanged file lead. */
  private layout: string | undefined;
  private entries = new Map<string, Entry>();
  private readonly additions = new WeakMap<Edited, string>();
  private listed: { fileNames: readonly string[]; directories: string[]; key: string } | undefined;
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
    const layout = this.layoutOf(program);
    const before = this.entries;
    const next = new Map<string, Entry>();
    const [touched, changed, gone]: [string[], string[], string[]] = [[], [], []];
    let affectsAll = settings !== this.settings;
    let isSameGraph = layout === this.layout && !affectsAll;
    const isSameLayout = isSameGraph;
    for (const fileName of program.fileNames) {
      const old = before.get(fileName);
      const added = edited.get(fileName);
      const suffix = added ? memo(this.additions, added, () => ` ${hash(JSON.stringify(added.insertions))}`) : "";
      const version = versions.versionOf(program.sourceOf(fileName)!) + suffix;
      const isSameText = old?.version === version;
      const imports =
        isSameText && isSameLayout
          ? old.imports
          : isInstalled(program, fileName)
            ? []
            : reader.graph.importsOf(fileName);
      const isSameImports = imports === old?.imports || imports.join("\n") === old?.imports.join("\n");
      const entry =
        isSameText && isSameImports ? old : read(reader, fileName, version, imports, versions.ignoresBodies, added);
      next.set(fileName, entry);
      if (entry === old) continue;
      touched.push(fileName);
      isSameGraph &&= isSameImports;
      const isHidden = this.hidesMembers && declaresMembers(fileName);
      if (!isHidden && (old?.surface !== entry.surface || !isSameImports)) changed.push(fileName);
      affectsAll ||= !!old?.isGlobal && !entry.isGlobal;
    }
    for (const [fileName, { isGlobal, imports }] of isSameLayout ? [] : before) {
      if (next.has(fileName)) continue;
      gone.push(fileName);
      affectsAll ||= !!isGlobal;
      if (declaresMembers(fileName) && !this.hidesMembers && next.has(imports[0]!)) changed.push(imports[0]!);
    }
    [this.settings, this.layout, this.entries, this.touched] = [settings, layout, next, touched];
    const isChanged = new Set(changed);
    this.reshaped = touched.filter(
      (name) => !before.get(name)?.shape || before.get(name)!.shape !== next.get(name)!.shape || isChanged.has(name),
    );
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
        { ...entry, imports: entry.imports.flatMap((name) => indexes.get(name) ?? []) },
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
    [this.settings, this.layout] = [settings, layout];
  }

  private layoutOf({ fileNames }: ts.Program): string {
    const isSame =
      this.listed?.fileNames.length === fileNames.length &&
      this.listed.fileNames.every((name, index) => name === fileNames[index]);
    if (!isSame) {
      const directories = new Set(
        fileNames
          .map((fileName) => path.dirname(path.resolve(fileName)))
          .filter((name) => !/[/\\]node_modules[/\\]/.test(name)),
      );
      this.listed = { fileNames, directories: [...directories].sort(), key: hash(fileNames.toSorted().join("\n")) };
    }
    const packages = new Map<string, Package | undefined>();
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

const isFinding = (finding: Partial<Finding> | null) =>
  typeof finding?.message === "string" &&
  Object.hasOwn(CODES, finding.code!) &&
  typeof finding.span?.start === "number";

function read(
  { ts, program }: Reader,
  fileName: string,
  version: string,
  imports: readonly string[],
  ignoresBodies: Versions["ignoresBodies"],
  added: Edited | undefined,
): Entry {
  if (isInstalled(program, fileName)) return { version, imports, surface: version, isGlobal: true };
  if (fileName.endsWith(".json") || declaresMembers(fileName)) return { version, imports, surface: version };
  const file = program.getSourceFile(fileName)!;
  const augments = (node: ts.Node) =>
    ts.isModuleDeclaration(node) && (ts.isStringLiteral(node.name) || node.name.text === "global");
  const isGlobal =
    !ts.isExternalModule(file) || (/\bdeclare\b/.test(file.text) && file.statements.some(augments)) || undefined;
  if (!ignoresBodies || file.isDeclarationFile) return { version, imports, surface: version, isGlobal };
  const [whole, typed] = [surfaceOf(ts, file, ignoresBodies === "typed"), surfaceOf(ts, file, true)];
  const surface = hash(whole + membersIn(added));
  return { version, imports, surface, shape: typed === whole ? surface : hash(typed), isGlobal };
}

const membersIn = (added: Edited | undefined) =>
  added?.insertions.map((edit) => (edit.added?.isMember ? edit.text : "")).join("") ?? "";

/** The text without the bodies of top-level functions and methods, unless an annotation may stand in one. */
function surfaceOf(ts: ts.Compiler, { text, statements }: ts.SourceFile, needsType: boolean): string {
  let [surface, copied] = ["", 0];
  for (const node of statements.flatMap((statement): readonly ts.Node[] =>
    ts.isClassDeclaration(statement) ? statement.members : [statement],
  )) {
    const body = ts.isFunctionLike(node) ? (node as ts.FunctionLikeDeclaration).body : undefined;
    if (
      !body ||
      (needsType && !(node as ts.FunctionLikeDeclaration).type) ||
      text.slice(body.pos, body.end).includes("@")
    )
      continue;
    surface += text.slice(copied, body.pos);
    copied = body.end;
  }
  return surface + text.slice(copied);
}

/** Changes with anything outside the files that can change a finding or a stamp. */
export function settingsKeyOf({ ts, program }: Reader, options: Options): string {
  // It is part of each annotation type's id.
  const packageName = findPackage(path.dirname(path.resolve(program.configPath ?? "tsconfig.json")))?.name;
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
