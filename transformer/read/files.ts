import { BUILT_IN_NAMES } from "../../runtime/built-in-records.js";
import type * as ts from "../compiler/types.js";
import type { ProjectFinding } from "../model/findings.js";
import { declaresMembers, isGenerated } from "../model/generated-header.js";
import { ListMemo, memo } from "../model/memo.js";
import { isDeclarationName } from "../model/paths.js";
import { RecordError } from "../model/record-text.js";
import type { Package } from "./packages.js";
import { indexRecord, recordFinding, type IndexedRecord } from "./record-index.js";
import { mayHaveCandidates, scanFile, type Scan } from "./scan.js";

/** Opens each file of ts-apt's runtime whose declarations the compiler treats specially, in any copy of it. */
const RUNTIME_MARK = "/*! ts-apt runtime */";

export const isRuntimeFile = (file: ts.SourceText): boolean => file.text.startsWith(RUNTIME_MARK);

const BUILT_IN_TAG = new RegExp(`@(${BUILT_IN_NAMES.join("|")})\\b`);
const RUNTIME_CALL = /\b(annotation|reflect|lambda)\s*[(<?/]/;
/** Finds each import or export that gives one of them another name. */
const RUNTIME_RENAMED =
  /\b(annotation|reflect|lambda)["']?\s+as\s+[\w$]+\s*[,}/]|\b(export\s+default|(import\s+[\w$]+|export)\s*=)\s*([\w$]+\.)*(annotation|reflect|lambda)\b/;

/** What holds for programs with the same files and imports, while only the code in those files changes. */
interface Layout {
  sources: readonly ts.SourceText[];
  readonly owned: Map<string, boolean>;
  readonly facts: Map<unknown, unknown>;
}

/** Whether one text in the place of another leaves the layout as it is. */
const isAlike = (a: ts.SourceText, b: ts.SourceText) =>
  a === b ||
  ((!isDeclarationName(a.fileName) || (declaresMembers(a.fileName) && isGenerated(a.text))) &&
    isGenerated(a.text) === isGenerated(b.text) &&
    isRuntimeFile(a) === isRuntimeFile(b));

/** What is known of files without a checker. It outlives programs, which share their unchanged files. */
export class FileCache {
  /** By their text. On TypeScript 7 a parse is a request, and many tags are alike. */
  readonly tagArguments = new Map<string, ts.SourceFile>();
  readonly scans = new WeakMap<ts.SourceFile, Scan>();
  readonly records = new WeakMap<ts.SourceText, IndexedRecord | RecordError | undefined>();
  readonly marked = new WeakMap<ts.SourceText, boolean>();
  readonly renaming = new ListMemo<ts.SourceText, boolean>();
  readonly broken = new WeakMap<ts.SourceText, boolean>();
  readonly layouts = new WeakMap<readonly string[], Layout>();
  /** By directory. It is read from disk, so it is to be cleared for each build. */
  readonly packages = new Map<string, Package | undefined>();
}

/** The scan of a file whose annotations are blanks, with those put back; undefined for any other file. */
export type Lift = (file: ts.SourceFile, scan: Scan) => Scan | undefined;

/** The files of one program: whose they are, and what their text and syntax tell. */
export class Files {
  private readonly scans = new Map<ts.SourceFile, Scan>();
  private roots: Set<string> | undefined;
  private readonly deprecating = new Map<string, boolean>();
  private isRuntimeRenamed: boolean | undefined;
  private laidOut: Layout | undefined;

  constructor(
    private readonly ts: ts.Compiler,
    private readonly program: ts.Program,
    private readonly cache: FileCache,
    private readonly lift?: Lift,
    /** The program without blanks. */
    private readonly original?: ts.Program,
  ) {}

  /** Without ts-apt's runtime in the program, the only annotations are built-in ones in doc comments. */
  get usesRuntime(): boolean {
    const { program } = this;
    return this.lasting("usesRuntime", () => program.sources.some(isRuntimeFile));
  }

  get packages(): FileCache["packages"] {
    return this.cache.packages;
  }

  /** A fact that follows from the list of files, their imports and the declaration files. An edit seldom changes one. */
  lasting<T>(key: unknown, compute: () => T): T {
    return memo(this.layout.facts, key, compute) as T;
  }

  /** Whether a file is the project's to answer for. Nothing is reported in any other. */
  isOwn(fileName: string): boolean {
    const { owned } = this.layout;
    return owned.get(fileName) ?? memo(owned, fileName, () => this.judge(fileName));
  }

  /** How a file has come into the program: the tsconfig lists it, a package leads to it, or another import does. */
  standingOf(fileName: string): "listed" | "external" | "imported" {
    if (this.isRoot(fileName)) return "listed";
    return !isDeclarationName(fileName) && this.program.isExternal(fileName) ? "external" : "imported";
  }

  /** Such a file repeats code that is checked where it is added. */
  declaresMembers(fileName: string): boolean {
    return declaresMembers(fileName) && isGenerated(this.program.sourceOf(fileName)!.text);
  }

  get ownNames(): readonly string[] {
    return this.lasting("ownNames", () => this.program.fileNames.filter((fileName) => this.isOwn(fileName)));
  }

  /** Those of libraries and other projects. */
  get foreignNames(): readonly string[] {
    const isForeign = (fileName: string) => !this.isOwn(fileName) && !this.declaresMembers(fileName);
    return this.lasting("foreignNames", () => this.program.fileNames.filter(isForeign));
  }

  /** False only if the file has no annotation. It takes no tree, which can be costly to get. */
  mayHaveAnnotations(fileName: string): boolean {
    const source = this.program.sourceOf(fileName)!;
    if (!this.usesRuntime) return BUILT_IN_TAG.test(source.text);
    return memo(this.cache.marked, source, () => mayHaveCandidates(this.ts, source));
  }

  /** False only if the file deprecates nothing. An annotation may go by any name. */
  mayDeprecate(fileName: string): boolean {
    return memo(this.deprecating, fileName, () => {
      const written = this.original?.sourceOf(fileName) ?? this.program.sourceOf(fileName)!;
      return (
        /deprecated/i.test(written.text) ||
        (!isDeclarationName(fileName) && this.usesRuntime && mayHaveCandidates(this.ts, written))
      );
    });
  }

  /** False only if the file calls none of the functions that the compiler completes. */
  mayCallRuntime(fileName: string): boolean {
    if (!this.usesRuntime) return false;
    const renames = (source: ts.SourceText) => !isRuntimeFile(source) && RUNTIME_RENAMED.test(source.text);
    this.isRuntimeRenamed ??= this.cache.renaming.of(this.program.sources, renames).includes(true);
    return this.isRuntimeRenamed || RUNTIME_CALL.test(this.program.sourceOf(fileName)!.text);
  }

  /** The trees of those files whose text passes a test. */
  *treesWith(fileNames: Iterable<string>, test: (text: string) => boolean): Generator<ts.SourceFile> {
    const { program } = this;
    for (const fileName of fileNames)
      if (test(program.sourceOf(fileName)!.text)) yield program.getSourceFile(fileName)!;
  }

  scan(file: ts.SourceFile): Scan {
    return memo(this.scans, file, () => {
      const scan = memo(this.cache.scans, file, () => scanFile(this.ts, file));
      return this.lift?.(file, scan) ?? scan;
    });
  }

  hasSyntaxErrors(fileName: string): boolean {
    const { program, cache } = this;
    const source = program.sourceOf(fileName)!;
    return cache.broken.get(source) ?? memo(cache.broken, source, () => program.syntaxErrors(fileName).length > 0);
  }

  /** The project's own files that have syntax errors. */
  get brokenNames(): string[] {
    const { fileNames, sources } = this.program;
    const isBroken = this.lasting("broken", () => new ListMemo<ts.SourceText, boolean>()).of(
      sources,
      ({ fileName }) => this.isOwn(fileName) && this.hasSyntaxErrors(fileName),
    );
    return fileNames.filter((_, index) => isBroken[index]);
  }

  record(fileName: string): IndexedRecord | RecordError | undefined {
    const { program } = this;
    const source = isDeclarationName(fileName) ? program.sourceOf(fileName) : undefined;
    return (
      source &&
      memo(this.cache.records, source, () => (program.isDefaultLibrary(fileName) ? undefined : indexRecord(source)))
    );
  }

  /** Undefined also if it cannot be read. */
  recordOf(file: ts.SourceFile): IndexedRecord | undefined {
    const record = file.isDeclarationFile ? this.record(file.fileName) : undefined;
    return record instanceof RecordError ? undefined : record;
  }

  /** Records of dependencies that cannot be read. */
  recordFindings(): ProjectFinding[] {
    return this.lasting("recordFindings", () =>
      this.program.fileNames.flatMap((fileName) => {
        const record = this.record(fileName);
        return record instanceof RecordError ? recordFinding(record, fileName) : [];
      }),
    );
  }

  private isRoot(fileName: string): boolean {
    return (this.roots ??= new Set(this.program.rootNames)).has(fileName);
  }

  private judge(fileName: string): boolean {
    const { program } = this;
    const isDeclaration = isDeclarationName(fileName);
    if (isDeclaration && !this.isRoot(fileName)) return false;
    if (fileName.endsWith(".json") || !program.sourceOf(fileName) || program.isExternal(fileName)) return false;
    return isDeclaration ? !this.record(fileName) && !this.declaresMembers(fileName) : !program.isOfReference(fileName);
  }

  private get layout(): Layout {
    if (this.laidOut) return this.laidOut;
    const { fileNames, sources } = this.program;
    const known = this.cache.layouts.get(fileNames);
    const holds = known?.sources.every((source, index) => isAlike(source, sources[index]!));
    this.laidOut = holds ? Object.assign(known!, { sources }) : { sources, owned: new Map(), facts: new Map() };
    this.cache.layouts.set(fileNames, this.laidOut);
    return this.laidOut;
  }
}
