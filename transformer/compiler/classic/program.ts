import type ts from "typescript";
import { declaresMembers, isGenerated } from "../../model/generated-header.js";
import { memo } from "../../model/memo.js";
import type { TypeChecker } from "../checker.js";
import {
  scriptResolution,
  UNCHECKED,
  type Changes,
  type EmitPart,
  type Emitted,
  type OutputFile,
  type Program,
} from "../program.js";
import { classicChecker } from "./checker.js";
import {
  EMIT_ONLY,
  guestOf,
  impliedByModule,
  internalFile,
  internalFunctions,
  internalOptions,
  internalProgram,
  RESOLVE_JAVASCRIPT,
  skippedOnOf,
  withProjectSources,
  type InternalProgram,
  type TypeScript,
} from "./internals.js";
import { overlay } from "./overlay.js";
import { structureOf, type Structure } from "./structure.js";
import { neededFilesOf } from "./unreached.js";

export class ClassicProgram implements Program {
  readonly options: ts.CompilerOptions;
  readonly configPath: string | undefined;
  readonly directory: string;
  readonly rootNames: readonly string[];
  readonly fileNames: readonly string[];
  readonly sources: readonly ts.SourceFile[];
  /** The compiler's methods as they were, since a host may replace those of `raw`. */
  readonly methods: InternalProgram;
  readonly structure: Structure;
  readonly flagsDeprecations = false;
  private readonly errors = new Map<string, readonly ts.Diagnostic[]>();
  private unblocked: ClassicProgram | undefined;
  private made: TypeChecker | undefined;

  /** A language service's program, which has the sources of referenced projects. */
  static ofService(ts: TypeScript, raw: ts.Program): ClassicProgram {
    return new ClassicProgram(ts, raw, withProjectSources(ts.createCompilerHost(raw.getCompilerOptions())));
  }

  constructor(
    private readonly ts: TypeScript,
    readonly raw: ts.Program,
    private readonly host: ts.CompilerHost,
    private readonly memory?: ReadonlyMap<string, string>,
    private readonly limits: Pick<Changes, "format" | "asked" | "muted"> = {},
  ) {
    const program = internalProgram(raw);
    this.methods = { ...program, emit: program.originalEmit ?? program.emit };
    this.options = raw.getCompilerOptions();
    this.configPath = internalOptions(this.options).configFilePath;
    this.directory = raw.getCurrentDirectory();
    this.rootNames = raw.getRootFileNames();
    this.sources = raw.getSourceFiles();
    this.structure = structureOf(raw);
    this.fileNames = this.structure.fileNames;
    const needed = limits.asked ? neededFilesOf(ts, raw, limits.asked, limits.muted) : this.sources;
    // Its checker goes by this method.
    if (needed.length < this.sources.length) raw.getSourceFiles = () => needed;
  }

  get checker(): TypeChecker {
    return (this.made ??= classicChecker(this.ts, this.methods.getTypeChecker()));
  }

  sourceOf(fileName: string): ts.SourceFile | undefined {
    const index = this.structure.indexes.get(fileName);
    return index === undefined ? this.methods.getSourceFile(fileName) : this.sources[index];
  }

  getSourceFile(fileName: string): ts.SourceFile | undefined {
    return this.sourceOf(fileName);
  }

  readFile(fileName: string): string | undefined {
    return this.memory?.get(fileName) ?? this.ts.sys.readFile(fileName);
  }

  isDefaultLibrary(fileName: string): boolean {
    return this.methods.isSourceFileDefaultLibrary(this.sourceOf(fileName)!);
  }

  isExternal(fileName: string): boolean {
    return this.methods.isSourceFileFromExternalLibrary(this.sourceOf(fileName)!);
  }

  isOfReference(fileName: string): boolean {
    return !!this.methods.getProjectReferences()?.length && this.methods.isSourceOfProjectReferenceRedirect(fileName);
  }

  sourceNameOf(fileName: string): string {
    const file = this.sourceOf(fileName);
    return (file && internalFile(file).originalFileName) ?? fileName;
  }

  isUnchecked(fileName: string): boolean {
    return internalFunctions(this.ts).skipTypeChecking(this.sourceOf(fileName)!, this.options, this.raw);
  }

  emitsModule(fileName: string): boolean {
    return this.methods.getEmitModuleFormatOfFile(this.sourceOf(fileName)!) >= this.ts.ModuleKind.ES2015;
  }

  resolveImports(file: ts.SourceFile, specifiers: readonly ts.StringLiteralLike[]): (string | undefined)[] {
    return specifiers.map((specifier) => {
      const mode = this.methods.getModeForUsageLocation(file, specifier);
      const resolved = this.methods.getResolvedModule(file, specifier.text, mode)?.resolvedModule;
      return resolved && this.sourceOf(resolved.resolvedFileName)?.fileName;
    });
  }

  resolveScript(specifier: string, from: string, format: "import" | "require"): string | undefined {
    const { ts } = this;
    const options = { ...this.options, ...scriptResolution(ts), ...RESOLVE_JAVASCRIPT };
    const mode = format === "import" ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS;
    // A host that ts-apt has made tells of its looks. Any other may have cached them.
    const host = this.memory ? this.host : ts.sys;
    return ts.resolveModuleName(specifier, from, options, host, undefined, undefined, mode).resolvedModule
      ?.resolvedFileName;
  }

  optionErrors(): readonly ts.Diagnostic[] {
    return this.methods.getOptionsDiagnostics();
  }

  globalErrors(): readonly ts.Diagnostic[] {
    return this.methods.getGlobalDiagnostics();
  }

  syntaxErrors(fileName: string): readonly ts.Diagnostic[] {
    return this.methods.getSyntacticDiagnostics(this.sourceOf(fileName));
  }

  check(fileNames: readonly string[]): void {
    for (const fileName of fileNames) this.typeErrors(fileName);
  }

  typeErrors(fileName: string): readonly ts.Diagnostic[] {
    if (this.limits.asked && declaresMembers(fileName) && isGenerated(this.sourceOf(fileName)!.text)) return [];
    return memo(this.errors, fileName, () => this.methods.getBindAndCheckDiagnostics(this.sourceOf(fileName)!));
  }

  /** Completes the errors of a check as `getSemanticDiagnostics` would. A builder does this itself. */
  withInclusionErrors(file: ts.SourceFile, errors: readonly ts.Diagnostic[]): ts.Diagnostic[] {
    const holds = (error: ts.Diagnostic) => !this.options[skippedOnOf(error) ?? ""];
    return [...errors.filter(holds), ...this.methods.getProgramDiagnostics(file)];
  }

  suggestions(fileName: string): readonly ts.Diagnostic[] {
    return this.methods.getSuggestionDiagnostics(this.sourceOf(fileName)!);
  }

  declarationErrors(fileName: string): readonly ts.Diagnostic[] {
    return this.methods.getDeclarationDiagnostics(this.sourceOf(fileName));
  }

  deprecationHints(): undefined {
    return undefined;
  }

  with(changes: Changes): ClassicProgram {
    const { ts } = this;
    const { format = this.limits.format, asked = this.limits.asked, muted = this.limits.muted } = changes;
    const module = format === "commonjs" ? ts.ModuleKind.CommonJS : ts.ModuleKind.Preserve;
    const options = changes.format
      ? { ...impliedByModule(ts, this.options), module, ...changes.options }
      : changes.options;
    // Under `composite`, a file with the right text may still have to become a root.
    const isMoot = (fileName: string, text: string) =>
      this.sourceOf(fileName)?.text === text && (!this.options.composite || this.structure.roots.has(fileName));
    const texts = new Map<string, string>();
    changes.texts.forEach((text, fileName) => isMoot(fileName, text) || texts.set(fileName, text));
    const count = this.raw.getSourceFiles().length;
    const needsMore =
      !!changes.asked &&
      count < this.sources.length &&
      !texts.size &&
      neededFilesOf(ts, this.methods, changes.asked).length > count;
    const made = overlay(ts, this.methods, this.host, {
      ...changes,
      texts,
      options,
      asked: needsMore ? asked : undefined,
    });
    return made ? new ClassicProgram(ts, made.program, made.host, this.memory, { format, asked, muted }) : this;
  }

  withScripts(texts: ReadonlyMap<string, string>): ClassicProgram {
    const { ts, methods, options } = this;
    // What a script declares is global, and must be merged into a checker of its own.
    if (
      options.noEmit ||
      options.noEmitOnError ||
      [...texts.keys()].some((fileName) => !ts.isExternalModule(this.sourceOf(fileName)!))
    )
      return this.with({ texts, options: UNCHECKED });
    const guests = new Map<string, ts.SourceFile>();
    const getSourceFile = (fileName: string) => {
      const original = methods.getSourceFile(fileName);
      const text = original && texts.get(original.fileName);
      if (text === undefined) return original;
      // The checker files what it finds in a guest under the original's name, so the original's errors are taken first.
      this.typeErrors(original!.fileName);
      return memo(guests, original!.fileName, () => guestOf(ts, original!, text, options));
    };
    return Object.create(this, {
      methods: { value: { ...methods, getSourceFile } },
      unblocked: { value: undefined, writable: true },
    }) as ClassicProgram;
  }

  /** This program, or if its options may stop an emit, one that is the same but for them. */
  get emitting(): ClassicProgram {
    return (this.unblocked ??= this.with({ texts: new Map(), options: { noEmit: false, noEmitOnError: false } }));
  }

  bind(fileName: string): void {
    internalFunctions(this.ts).bindSourceFile(this.sourceOf(fileName)!, this.options);
  }

  expectTrees(): void {}

  expectEmit(): void {}

  startWriting(): undefined {}

  emit(fileNames: readonly string[], part: EmitPart): { emitted: Emitted[]; diagnostics: readonly ts.Diagnostic[] } {
    const { methods } = this.emitting;
    const emitted: Emitted[] = [];
    const diagnostics = fileNames.flatMap((sourceName) => {
      let map: OutputFile | undefined;
      const write: ts.WriteFileCallback = (fileName, written, hasMark) => {
        const text = hasMark ? `\uFEFF${written}` : written;
        if (fileName.endsWith(".map")) map = { fileName, text };
        else emitted.push({ sourceName, part, fileName, text, map });
      };
      const file = methods.getSourceFile(sourceName)!;
      // The module transformer goes by the file's implied format, and for `.mts` by that alone.
      const { impliedNodeFormat } = file;
      if (this.limits.format === "commonjs") file.impliedNodeFormat = this.ts.ModuleKind.CommonJS;
      try {
        return methods.emit(file, write, undefined, EMIT_ONLY[part], undefined, false, true).diagnostics;
      } finally {
        file.impliedNodeFormat = impliedNodeFormat;
      }
    });
    return { emitted, diagnostics };
  }

  dispose(): void {}
}
