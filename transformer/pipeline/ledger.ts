// Remembers, between builds, what was found in each file, and forgets it when the file or what it imports changes.
import { createHash } from "node:crypto";
import path from "node:path";
import type ts from "typescript";
import type { Finding } from "../model/findings.js";
import type { Options } from "../model/options.js";
import type { Compiler } from "../read/nodes.js";
import { augmentsModules, internalOptions } from "../compiler/classic/internals.js";
import { relativePath } from "../read/modules.js";
import { findPackage, ownPackage } from "../read/packages.js";
import type { Reader } from "../read/reader.js";

export const hash = (text: string): string => createHash("sha256").update(text).digest("base64url").slice(0, 16);

export interface Entry {
  readonly version: string;
  /** The files that it imports. */
  readonly imports: string;
  /** The part of it that other files can depend on. */
  readonly surface: string;
  readonly isGlobal?: boolean;
  /** Stands for all that ts-apt changes in the file's output. */
  stamp?: string;
  findings?: readonly Finding[];
}

export interface Versions {
  versionOf(file: ts.SourceFile): string;
  /** True where the compiler's builder tells of changes to inferred types, so that function bodies need not count. */
  readonly ignoresBodies: boolean;
}

interface Saved {
  settings: string;
  entries: [string, Entry][];
}

export class Ledger {
  private settings: string | undefined;
  private entries = new Map<string, Entry>();

  get isEmpty(): boolean {
    return this.settings === undefined;
  }

  /** The same object for as long as nothing that the file depends on changes. */
  entryOf(file: ts.SourceFile): Entry {
    return this.entries.get(file.fileName)!;
  }

  /** Moves on to a new program. */
  advance(reader: Reader, settings: string, versions: Versions): void {
    const { ts, program, graph } = reader;
    const next = new Map<string, Entry>();
    const changed: ts.SourceFile[] = [];
    let affectsAll = settings !== this.settings;
    for (const file of program.getSourceFiles()) {
      const version = versions.versionOf(file);
      const imports = file.isDeclarationFile
        ? ""
        : graph
            .importsOf(file)
            .map(({ fileName }) => path.posix.basename(fileName))
            .join();
      const old = this.entries.get(file.fileName);
      if (old?.version === version && old.imports === imports) {
        next.set(file.fileName, old);
        continue;
      }
      const surface = versions.ignoresBodies && !file.isDeclarationFile ? hash(surfaceOf(ts, file)) : version;
      const isGlobal =
        (!ts.isExternalModule(file) && !file.fileName.endsWith(".json")) || augmentsModules(file) || undefined;
      next.set(file.fileName, { version, imports, surface, isGlobal });
      if (old?.surface === surface && old.imports === imports) continue;
      changed.push(file);
      affectsAll ||= !!isGlobal || !!old?.isGlobal;
    }
    for (const [fileName, { isGlobal }] of this.entries) affectsAll ||= !!isGlobal && !next.has(fileName);
    for (const { fileName } of affectsAll ? program.getSourceFiles() : graph.withImporters(changed)) {
      next.set(fileName, { ...next.get(fileName)!, stamp: undefined, findings: undefined });
    }
    [this.settings, this.entries] = [settings, next];
  }

  /** With names relative to `directory`, as the rest of a `.tsbuildinfo` has them. */
  save(directory: string): Saved {
    return {
      settings: this.settings ?? "",
      entries: [...this.entries].map(([fileName, entry]) => [relativePath(directory, fileName), entry]),
    };
  }

  /** Whatever cannot be understood is only a cache miss. */
  restore(directory: string, saved: unknown): void {
    const { settings, entries } = (saved ?? {}) as Partial<Saved>;
    const isEntry = (pair: [string, Entry] | null) =>
      typeof pair?.[0] === "string" && typeof pair[1]?.version === "string";
    if (typeof settings !== "string" || !Array.isArray(entries) || !entries.every(isEntry)) return;
    this.entries = new Map(
      entries.map(([name, entry]) => [path.resolve(directory, name).split(path.sep).join("/"), entry]),
    );
    this.settings = settings;
  }
}

/** The text without the bodies of top-level functions and methods, unless an annotation may stand in one. */
function surfaceOf(ts: Compiler, { text, statements }: ts.SourceFile): string {
  let [surface, copied] = ["", 0];
  for (const node of statements.flatMap((statement): readonly ts.Node[] =>
    ts.isClassDeclaration(statement) ? statement.members : [statement],
  )) {
    const body = ts.isFunctionLike(node) ? (node as ts.FunctionLikeDeclaration).body : undefined;
    if (!body || text.slice(body.pos, body.end).includes("@")) continue;
    surface += text.slice(copied, body.pos);
    copied = body.end;
  }
  return surface + text.slice(copied);
}

/** Changes with anything outside the files that can change a finding or a stamp. */
export function settingsKeyOf(options: Options, compilerOptions: ts.CompilerOptions): string {
  // These differ between runs of one project, and change nothing that ts-apt finds.
  const ignored = ["watch", "pretty", "noEmit", "tscBuild", "preserveWatchOutput", "listEmittedFiles"];
  const rest = Object.entries(compilerOptions).filter(([name]) => !ignored.includes(name));
  // It is part of each annotation type's id.
  const packageName = findPackage(
    path.dirname(path.resolve(internalOptions(compilerOptions).configFilePath ?? "tsconfig.json")),
  )?.name;
  return hash(JSON.stringify([ownPackage().manifest.version, packageName, options, rest]));
}
