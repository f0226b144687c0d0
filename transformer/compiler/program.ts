import type ts from "typescript";
import type { Span } from "../model/findings.js";
import type { TypeChecker } from "./checker.js";
import type { Diagnostic, SourceText } from "./diagnostics.js";
import type { SharedSyntax } from "./syntax.js";

export type ModuleFormat = "esm" | "commonjs";

export interface Changes {
  /** Files that are added, or whose text is replaced. */
  readonly texts: ReadonlyMap<string, string>;
  readonly removed?: ReadonlySet<string>;
  /** Files on disk that become roots. */
  readonly roots?: readonly string[];
  /** Laid over the program's options. */
  readonly options?: ts.CompilerOptions;
  /** The module format of its JavaScript, whatever a file's extension or package says. */
  readonly format?: ModuleFormat;
  /** Which files will be asked about. The compiler may pass over added members that none of them can reach. */
  readonly asked?: readonly string[];
  /** With `asked`: declarations of added members that must have no effect, since `texts` has the members themselves. */
  readonly muted?: readonly string[];
}

export type EmitPart = "script" | "declarations";

export interface OutputFile {
  readonly fileName: string;
  readonly text: string;
}

/** The JavaScript or the declarations of one source file. */
export interface Emitted extends OutputFile {
  readonly sourceName: string;
  readonly part: EmitPart;
  /** Its source map, if that is a file of its own. */
  readonly map?: OutputFile;
}

export interface Writing {
  readonly diagnostics: readonly Diagnostic[];
  /** Whether errors have kept an output from being written. */
  readonly isEmitSkipped: boolean;
  readonly written: readonly string[];
}

export interface Emitter {
  /** Says that `emit` will be called just so, to a compiler that can start on it meanwhile. */
  expectEmit(fileNames: readonly string[], part: EmitPart): void;
  /** Writes nothing, and goes by neither `noEmit` nor `noEmitOnError`. */
  emit(fileNames: readonly string[], part: EmitPart): { emitted: Emitted[]; diagnostics: readonly Diagnostic[] };
}

/** A program goes by the names of its files, since a tree can be costly to get. Names have forward slashes. */
export interface Program extends Emitter {
  readonly options: ts.CompilerOptions;
  readonly configPath: string | undefined;
  /** What relative names start from. */
  readonly directory: string;
  readonly rootNames: readonly string[];
  /**
   * In the compiler's order: a file comes after those that it imports. Programs may share this array if they have the
   * same roots, and the same imports in each file.
   */
  readonly fileNames: readonly string[];
  /** In the same order. */
  readonly sources: readonly SourceText[];
  /** Nodes have their parents once this has been read. */
  readonly checker: TypeChecker;

  /** The same object, also in a later program, for as long as the file is unchanged. */
  sourceOf(fileName: string): SourceText | undefined;
  getSourceFile(fileName: string): ts.SourceFile | undefined;
  /** Says which trees will be asked for, to a compiler that can have them ready. */
  expectTrees(fileNames: readonly string[]): void;
  /** Gives the nodes of one file their parents, without a checker. */
  bind(fileName: string): void;
  /** Any file, also one outside the program: as it is held in memory, or else as it is on disk now. */
  readFile(fileName: string): string | undefined;
  isDefaultLibrary(fileName: string): boolean;
  /** Whether it was found in `node_modules`. */
  isExternal(fileName: string): boolean;
  /** Whether it is a referenced project's source, which stands in for that project's declarations. */
  isOfReference(fileName: string): boolean;
  /** The source that a referenced project's declaration file comes from; any other name as it is. */
  sourceNameOf(fileName: string): string;
  /** Whether the checker passes over it: a library under `skipLibCheck`, unchecked JavaScript, `@ts-nocheck`. */
  isUnchecked(fileName: string): boolean;
  /** Whether its JavaScript is an ES module. */
  emitsModule(fileName: string): boolean;

  /** The file of the program that each specifier in `file` leads to. */
  resolveImports(file: ts.SourceFile, specifiers: readonly ts.StringLiteralLike[]): (string | undefined)[];
  /** The file that runs for a specifier: TypeScript source where there is some, else JavaScript. */
  resolveScript(specifier: string, from: string, format: "import" | "require"): string | undefined;

  optionErrors(): readonly Diagnostic[];
  /** Those of global types that are missing. A compiler may know them only once it has checked every file. */
  globalErrors(): readonly Diagnostic[];
  syntaxErrors(fileName: string): readonly Diagnostic[];
  /** Checks files in this order, or starts to, ahead of questions for their errors. */
  check(fileNames: readonly string[]): void;
  typeErrors(fileName: string): readonly Diagnostic[];
  suggestions(fileName: string): readonly Diagnostic[];
  declarationErrors(fileName: string): readonly Diagnostic[];
  /**
   * Where the compiler itself finds a JSDoc deprecation used. Only a compiler to which a question is costly gives
   * these; from any other it is cheaper to ask about every name.
   */
  deprecationHints(fileName: string): readonly Span[] | undefined;
  readonly flagsDeprecations: boolean;

  /** A program like this one, with changes that need not be on disk. It is this one, if they change nothing. */
  with(changes: Changes): Program;
  /**
   * Has the compiler write the outputs of all these files itself, which are all that have any. The result waits for that.
   * Undefined where it gains nothing.
   */
  startWriting(fileNames: readonly string[]): (() => Writing) | undefined;
  /** Emits the JavaScript of other texts for some files, without a check of them. */
  withScripts(texts: ReadonlyMap<string, string>): Emitter;
  /** Lets go of this program, and of all that `with` made from it. */
  dispose(): void;
}

/** The options under which `resolveScript` finds whatever Node or a bundler would. */
export const scriptResolution = (ts: SharedSyntax): ts.CompilerOptions => ({
  allowJs: true,
  resolveJsonModule: true,
  traceResolution: false,
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  customConditions: ["node"],
});

/** The options of a program that is only emitted. */
export const UNCHECKED: ts.CompilerOptions = { noCheck: true, noEmit: false, noEmitOnError: false };

export const isSameList = (a: readonly string[], b: readonly string[]): boolean =>
  a === b || (a.length === b.length && a.every((name, index) => name === b[index]));

type Listed = Pick<Program, "fileNames" | "sources">;

/** The files for which two programs have other objects. Undefined unless both have the same files in the same order. */
export function differingFiles(a: Listed, b: Listed): string[] | undefined {
  const [before, now] = [a.sources, b.sources];
  return isSameList(a.fileNames, b.fileNames)
    ? b.fileNames.filter((_, index) => before[index] !== now[index])
    : undefined;
}
