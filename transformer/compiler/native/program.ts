import path from "node:path";
import type ts from "typescript";
import type { Span } from "../../model/findings.js";
import { withoutEffect } from "../../model/generated-header.js";
import { groupBy, memo } from "../../model/memo.js";
import { isDeclarationName, isJavaScriptName, toSlashes } from "../../model/paths.js";
import type { TypeChecker } from "../checker.js";
import type { Config } from "../compiler.js";
import type { Diagnostic, SourceText } from "../diagnostics.js";
import type { OnLook } from "../looks.js";
import { scriptResolution, UNCHECKED, type Changes, type EmitPart, type Emitter, type Program } from "../program.js";
import { readSource } from "../text-file.js";
import { Check } from "./check.js";
import { nativeChecker } from "./checker.js";
import type { sync } from "./client.js";
import type { NativeCompiler } from "./compiler.js";
import { fromNativeDiagnostic } from "./diagnostics.js";
import { NativeEmitter } from "./emitter.js";
import { ReferencedProjects } from "./referenced-projects.js";
import { stepsOf } from "./steps.js";
import { asNative, fromNative, Wrappers } from "./types.js";

const NOT_LISTED = 6307;

/** What a program shares with those that are made from it. */
export interface Origin {
  readonly config: Config;
  readonly directory: string;
  readonly memory: ReadonlyMap<string, string>;
  readonly readsSources: boolean;
  /** Gives a file that is neither in memory nor changed since. */
  sourceOf(fileName: string): SourceText | undefined;
  readonly metadata: Map<string, sync.SourceFileMetadata | undefined>;
  readonly onLook?: OnLook;
}

export class NativeProgram implements Program {
  readonly configPath: string | undefined;
  readonly directory: string;
  readonly fileNames: readonly string[];
  readonly flagsDeprecations = true;
  private readonly names: ReadonlySet<string>;
  private readonly trees = new Map<string, ts.SourceFile | undefined>();
  private readonly checking: Check;
  private readonly emitter: NativeEmitter;
  private readonly derived: { dispose(): void }[] = [];
  private roots: ReadonlySet<string> | undefined;
  private syntax: Map<string | undefined, Diagnostic[]> | undefined;
  private listed: readonly SourceText[] | undefined;
  private made: TypeChecker | undefined;
  private resolver: sync.ModuleResolver | undefined;
  private references: ReferencedProjects | undefined;

  constructor(
    private readonly ts: NativeCompiler,
    readonly snapshot: sync.Snapshot,
    readonly raw: sync.Program,
    readonly origin: Origin,
    readonly options: ts.CompilerOptions = origin.config.options,
    readonly rootNames: readonly string[] = origin.config.fileNames,
    private readonly layer: ReadonlyMap<string, SourceText> = new Map(),
    private readonly format?: Changes["format"],
  ) {
    [this.configPath, this.directory] = [origin.config.path, origin.directory];
    this.fileNames = raw.getSourceFileNames();
    this.names = new Set(this.fileNames);
    this.checking = new Check(ts, this);
    this.emitter = new NativeEmitter(ts, this);
  }

  get checker(): TypeChecker {
    const { ts } = this;
    return (this.made ??= nativeChecker(
      ts,
      new Wrappers(ts.client, this.raw.getProject(), (file) => ts.noteTree(file, this)),
    ));
  }

  get sources(): readonly SourceText[] {
    return (this.listed ??= this.fileNames.map((fileName) => this.sourceOf(fileName)!));
  }

  sourceOf(fileName: string): SourceText | undefined {
    if (!this.names.has(fileName)) return undefined;
    return this.layer.get(fileName) ?? this.origin.sourceOf(fileName) ?? this.getSourceFile(fileName);
  }

  getSourceFile(fileName: string): ts.SourceFile | undefined {
    return memo(this.trees, fileName, () => {
      const file = this.names.has(fileName) ? fromNative<ts.SourceFile>(this.raw.getSourceFile(fileName)) : undefined;
      if (file) this.ts.noteTree(file, this);
      return file;
    });
  }

  expectTrees(fileNames: readonly string[]): void {
    for (const fileName of fileNames)
      if (!this.trees.has(fileName)) this.ts.sendAhead(this.raw.getSourceFile.gen(fileName));
  }

  readFile(fileName: string): string | undefined {
    return this.origin.memory.get(fileName) ?? readSource(fileName);
  }

  isDefaultLibrary(fileName: string): boolean {
    if (!fileName.includes("/lib")) return false;
    // The standard library lies beside the compiler's binary, unless a package replaces a part of it.
    if (/\/@typescript\/typescript-[\w-]+\/lib\/[^/]+$/.test(fileName)) return true;
    return /\/lib(\.[\w.]+)?\.d\.ts$|@typescript\/lib-/.test(fileName) && !!this.metadataOf(fileName)?.isDefaultLibrary;
  }

  isExternal(fileName: string): boolean {
    return !this.isRoot(fileName) && !!this.metadataOf(fileName)?.isFromExternalLibrary;
  }

  isOfReference(fileName: string): boolean {
    return this.origin.readsSources && !!this.referenced()?.sources.has(fileName);
  }

  sourceNameOf(fileName: string): string {
    return (isDeclarationName(fileName) && this.referenced()?.sourceOf(fileName)) || fileName;
  }

  isUnchecked(fileName: string): boolean {
    const { options } = this;
    if (options.noCheck || (options.skipLibCheck && isDeclarationName(fileName))) return true;
    const { text } = this.sourceOf(fileName)!;
    const head = text.includes("@ts-") ? (this.ts.getLeadingCommentRanges(text, 0) ?? []) : [];
    const directive = head
      .map(({ pos, end }) => /^\/\/\/?\s*@ts-(no)?check\b/.exec(text.slice(pos, end)))
      .findLast(Boolean);
    return directive ? !!directive[1] : isJavaScriptName(fileName) && options.checkJs === false;
  }

  emitsModule(fileName: string): boolean {
    const { ModuleKind } = this.ts;
    const module = this.options.module ?? ModuleKind.ESNext;
    const goesByFile = (module >= ModuleKind.Node16 && module <= ModuleKind.NodeNext) || /\.[cm][jt]s$/.test(fileName);
    return (goesByFile ? +this.metadataOf(fileName)!.impliedNodeFormat : +module) >= +ModuleKind.ES2015;
  }

  resolveImports(file: ts.SourceFile, specifiers: readonly ts.StringLiteralLike[]): (string | undefined)[] {
    const resolve = this.raw.getResolvedModuleFromModuleSpecifier;
    return this.ts
      .batch(specifiers, (specifier) => resolve.gen(asNative(specifier), file.fileName))
      .map((resolved) => {
        const name = resolved?.resolvedFileName;
        return name === undefined || this.names.has(name) ? name : this.referenced()?.counterpartOf(name, this.names);
      });
  }

  resolveScript(specifier: string, from: string, format: "import" | "require"): string | undefined {
    const { ModuleKind } = this.ts.client.sync;
    this.resolver ??= this.ts.api.createModuleResolver({
      ...this.options,
      ...scriptResolution(this.ts),
      noDtsResolution: true,
    } as never);
    const mode = format === "import" ? ModuleKind.ESNext : ModuleKind.CommonJS;
    const where = this.origin.memory.size ? { snapshot: this.snapshot } : undefined;
    const resolve = () => this.resolver!.resolveModuleName(specifier, path.posix.dirname(toSlashes(from)), mode, where);
    return this.ts.looking(this.origin.onLook, resolve).resolvedModule?.resolvedFileName;
  }

  optionErrors(): readonly Diagnostic[] {
    const found = this.raw.getProgramDiagnostics();
    return this.convert(found.length ? this.withPlaces(found) : []);
  }

  globalErrors(): readonly Diagnostic[] {
    return this.checking.globalErrors();
  }

  syntaxErrors(fileName: string): readonly Diagnostic[] {
    this.syntax ??= groupBy(this.convert(this.raw.getSyntacticDiagnostics()), ({ file }) => file?.fileName);
    return this.syntax.get(fileName) ?? [];
  }

  check(fileNames: readonly string[]): void {
    this.checking.start(fileNames);
  }

  typeErrors(fileName: string): readonly Diagnostic[] {
    return this.checking.errorsOf(fileName);
  }

  suggestions(fileName: string): readonly Diagnostic[] {
    return this.checking.suggestionsOf(fileName);
  }

  declarationErrors(fileName: string): readonly Diagnostic[] {
    return this.convert(this.raw.getDeclarationDiagnostics(fileName));
  }

  deprecationHints(fileName: string): readonly Span[] | undefined {
    // JavaScript that is not checked gets no suggestions.
    if (isJavaScriptName(fileName)) return undefined;
    return this.suggestions(fileName).flatMap(({ reportsDeprecated, start = 0, length = 0 }) =>
      reportsDeprecated ? { start, end: start + length } : [],
    );
  }

  bind(): void {}

  with(changes: Changes): NativeProgram {
    const { ts } = this;
    const { removed = new Set(), roots = [], muted = [], options: overrides, format = this.format } = changes;
    const texts = new Map(changes.texts);
    for (const fileName of muted) texts.set(fileName, withoutEffect(this.sourceOf(fileName)!.text));
    const changed = [...texts].filter(([fileName, text]) => this.sourceOf(fileName)?.text !== text);
    const wanted = [
      ...roots,
      ...[...texts.keys()].filter((name) => !this.names.has(name) || (this.options.composite && !overrides)),
    ];
    const added = wanted.filter((fileName) => !this.isRoot(fileName));
    const gone = [...removed].filter((fileName) => this.names.has(fileName));
    if (!changed.length && !added.length && !gone.length && !overrides) return this;

    const options = { ...this.options, ...(format && formatOptions(ts, this.options, format)), ...overrides };
    const layer = new Map([
      ...this.layer,
      ...changed.map(([fileName, text]) => [fileName, { fileName, text }] as const),
    ]);
    // An `.mts` file is an ES module whatever the options say, so a copy under another name is emitted in its place.
    const copies = this.fileNames.filter((name) => this.standInFor(name, format) !== name);
    const files = [
      ...changed,
      ...copies.map(
        (name) => [this.standInFor(name, format), (layer.get(name) ?? this.sourceOf(name)!).text] as [string, string],
      ),
    ];
    const rootNames = [
      ...this.rootNames.filter((name) => !removed.has(name)),
      ...added,
      ...copies.map((name) => this.standInFor(name, format)),
    ];
    // The API emits whatever `UNCHECKED` says, and checks only when it is asked to.
    const isSame =
      !added.length &&
      !gone.length &&
      !copies.length &&
      !format &&
      Object.keys(overrides ?? {}).every((name) => name in UNCHECKED);
    const request = ts.programRequest({ ...this.origin.config, options, fileNames: rootNames }, this.origin);
    const layers = stepsOf(files, isSame, this.fileNames.length).map((some) => ({
      fileSystem: ts.client.fs.createFileSystemLayer(some, { removedPaths: gone }),
    }));
    const { snapshot, raw } = ts.looking(this.origin.onLook, () => ts.update(this, request, layers, isSame));
    const made = new NativeProgram(ts, snapshot, raw, this.origin, options, rootNames, layer, format);
    this.derived.push(made);
    return made;
  }

  withScripts(texts: ReadonlyMap<string, string>): NativeProgram {
    return this.with({ texts, options: UNCHECKED });
  }

  expectEmit(fileNames: readonly string[], part: EmitPart): void {
    this.emitter.expectEmit(fileNames, part);
  }

  emit(fileNames: readonly string[], part: EmitPart): ReturnType<Emitter["emit"]> {
    return this.emitter.emit(fileNames, part);
  }

  startWriting(fileNames: readonly string[]): ReturnType<Program["startWriting"]> {
    return this.emitter.startWriting(fileNames);
  }

  twins(count: number, overrides?: ts.CompilerOptions): readonly sync.Program[] {
    const { ts, origin } = this;
    const request = ts.programRequest(
      { ...origin.config, options: { ...this.options, ...overrides }, fileNames: this.rootNames },
      origin,
    );
    const snapshot = this.snapshot.update({ createPrograms: Array.from({ length: count }, () => request) });
    this.derived.push(snapshot);
    return snapshot.operation.createdPrograms;
  }

  dispose(): void {
    for (const program of this.derived.splice(0)) program.dispose();
    this.resolver?.dispose();
    this.snapshot.dispose();
  }

  standInFor(fileName: string, format = this.format): string {
    return format === "commonjs" && /(?<!\.d)\.m[jt]s$/.test(fileName) ? `${fileName}.${fileName.slice(-2)}` : fileName;
  }

  private isRoot(fileName: string): boolean {
    return (this.roots ??= new Set(this.rootNames)).has(fileName);
  }

  private metadataOf(fileName: string): sync.SourceFileMetadata | undefined {
    return memo(this.origin.metadata, fileName, () => this.raw.getSourceFileMetadata(fileName));
  }

  private referenced(): ReferencedProjects | undefined {
    const { references } = this.origin.config;
    return references.length ? (this.references ??= new ReferencedProjects(this.ts, references)) : undefined;
  }

  convert(diagnostics: readonly sync.Diagnostic[]): Diagnostic[] {
    // A program that was made by a request does not know its tsconfig, which this message names.
    const named = (one: sync.Diagnostic) =>
      one.code === NOT_LISTED ? { ...one, text: one.text.replace("''", () => `'${this.configPath ?? ""}'`) } : one;
    return diagnostics.map((diagnostic) =>
      fromNativeDiagnostic(named(diagnostic), (fileName) => this.sourceOf(fileName)),
    );
  }

  /** Only a project that the compiler has opened by its tsconfig knows where in that file an option is written. */
  private withPlaces(found: readonly sync.Diagnostic[]): readonly sync.Diagnostic[] {
    if (this.configPath === undefined) return found;
    const snapshot = this.ts.api.createSnapshot({ openProjects: [this.configPath] });
    const placed = snapshot.getConfiguredProject(this.configPath)?.program.getProgramDiagnostics() ?? [];
    snapshot.dispose();
    return found.map((one) => placed.find(({ code, text }) => code === one.code && text === one.text) ?? one);
  }
}

/** The options for another module format. Imports must still resolve, and each file must stay a module. */
function formatOptions(ts: NativeCompiler, options: ts.CompilerOptions, format: Changes["format"]): ts.CompilerOptions {
  const { ModuleKind, ModuleResolutionKind } = ts;
  const isNode =
    options.module !== undefined && options.module >= ModuleKind.Node16 && options.module <= ModuleKind.NodeNext;
  return {
    module: format === "commonjs" ? ModuleKind.CommonJS : ModuleKind.Preserve,
    moduleResolution: ModuleResolutionKind.Bundler,
    customConditions: [...(options.customConditions ?? []), ...(isNode ? ["node"] : [])],
    moduleDetection:
      options.moduleDetection ?? (isNode ? (ts.client.sync.ModuleDetectionKind.Force as number) : undefined),
  };
}
