// The internals of TypeScript 5.9 and 6 that ts-apt uses, each with its reason. structure.ts has the rest.
import type ts from "typescript";

/** The module `typescript`, up to version 6. */
export type TypeScript = typeof ts;

export type GetFileDiagnostics = (file: ts.SourceFile, token?: ts.CancellationToken) => readonly ts.Diagnostic[];

/** The values of `emit`'s fourth parameter, beside `true`, which a builder passes for declarations. */
export const EMIT_ONLY = { script: 0, declarations: 1 } as const;

/** `emit` has more parameters than it declares, and builders pass them. */
export type Emit = (
  file?: ts.SourceFile,
  write?: ts.WriteFileCallback,
  token?: ts.CancellationToken,
  only?: boolean | number,
  transformers?: ts.CustomTransformers,
  forcesDeclarations?: boolean,
  skipsBuildInfo?: boolean,
) => ts.EmitResult;

export interface InternalProgram extends Omit<ts.Program, "emit"> {
  emit: Emit;
  /** Builders call this instead of `getSemanticDiagnostics`, and cache the result. */
  getBindAndCheckDiagnostics: GetFileDiagnostics;
  /** Builders call this for every file in every build, uncached. */
  getProgramDiagnostics: GetFileDiagnostics;
  /** Unused declarations are found here when tsconfig does not make them errors. */
  getSuggestionDiagnostics: GetFileDiagnostics;
  /** A builder sets this to supply the content of `.tsbuildinfo`. */
  getBuildInfo?: () => object;
  /** Where `emit` writes when it is given no callback. */
  writeFile: ts.WriteFileCallback;
  /** ts-patch moves `emit` here, to put source transformers in front of it. */
  originalEmit?: Emit;
  /** An editor's program holds the sources of referenced projects, which are not its own. */
  isSourceOfProjectReferenceRedirect(fileName: string): boolean;
  /** Lets a second program, and the import graph, reuse resolutions. */
  getResolvedModule(
    file: ts.SourceFile,
    name: string,
    mode: ts.ResolutionMode,
  ): ts.ResolvedModuleWithFailedLookupLocations | undefined;
  /** Spares a second program the search for each file's package.json. */
  getModuleResolutionCache(): ts.ModuleResolutionCache | undefined;
  getEmitModuleFormatOfFile(file: ts.SourceFile): ts.ModuleKind;
}

export const internalProgram = (program: ts.Program): InternalProgram => program as InternalProgram;

interface InternalFile {
  /** The key under which a program and a watch keep it. */
  path: ts.Path;

  /** The names in its `declare module` and `declare global`, if it is a module. */
  moduleAugmentations: readonly (ts.StringLiteral | ts.Identifier)[];
  /** Where its package.json was looked for. */
  packageJsonLocations?: readonly string[];

  /** Builders compare versions to decide what to check and emit again. */
  version?: string;
  /** Every module specifier, collected by the program; saves a walk. */
  imports?: readonly ts.StringLiteralLike[];
  /** The parser's set of names: rules out most lower-case doc tags without the checker. */
  identifiers?: ReadonlyMap<string, string>;
  /** Syntax errors of a file that belongs to no program. */
  parseDiagnostics: readonly ts.Diagnostic[];
  /** A host must not hand back the stand-in that a program makes for a duplicate package. */
  redirectInfo?: { unredirected: ts.SourceFile };
  /** The name by which a file was imported: a referenced project's source, where the program holds its `.d.ts`. */
  originalFileName?: string;
  /** A language service, as in ts-loader and ts-node, versions its files too, and must not find them changed. */
  scriptSnapshot?: object;
}

export const internalFile = (file: ts.SourceFile): InternalFile => file as unknown as InternalFile;

/** Whether a file can add to what another sees, without being imported there. */
export const isGlobalFile = (ts: TypeScript, file: ts.SourceFile): boolean =>
  !ts.isExternalModule(file) || internalFile(file).moduleAugmentations.length > 0;

/** The binder's symbol of any declaration, also of one without a name, and of a name that the checker has printed. */
export const boundSymbolOf = (node: ts.Node): ts.Symbol | undefined => (node as { symbol?: ts.Symbol }).symbol;

export const internalSymbol = (symbol: object): { parent?: ts.Symbol; constEnumOnlyModule?: boolean } => symbol;

/** Tells `true` from `false`, and `any` from what a name has that does not resolve. */
export const intrinsicNameOf = (type: object): string | undefined => (type as { intrinsicName?: string }).intrinsicName;

/** Where the `sourceMappingURL` comment starts: builders hash the text up to it. */
export const sourceMapCommentOf = (data: object | undefined): { sourceMapUrlPos?: number } | undefined => data;

interface InternalOptions {
  configFilePath?: string;
  configFile?: ts.TsConfigSourceFile;
  pretty?: boolean;
  watch?: boolean;
}

/** Options that the command line and the config parser set, and the public type leaves out. */
export const internalOptions = (options: ts.CompilerOptions): InternalOptions => options as InternalOptions;

/** Makes the module resolver find the JavaScript that runs, not its declarations. */
export const RESOLVE_JAVASCRIPT: ts.CompilerOptions = { noDtsResolution: true };

/** After `ts-patch install`, `createProgram` would run every plugin again on each program of ours. */
export const unpatchedCreateProgram = (ts: TypeScript): typeof ts.createProgram =>
  (ts as { originalCreateProgram?: typeof ts.createProgram }).originalCreateProgram ?? ts.createProgram;

/** Without a config path, ts-patch looks for a tsconfig and mixes its options and plugins into these. */
export const standaloneOptions = (options: ts.CompilerOptions): ts.CompilerOptions => ({
  ...options,
  configFilePath: "",
});

/** Lets a program read a referenced project's sources where it would read its emitted declarations. */
export const withProjectSources = <Host extends object>(host: Host): Host =>
  Object.assign(host, { useSourceOfProjectReferenceRedirect: () => true });

interface InternalFunctions {
  /** Gives nodes their parents and symbols, which is otherwise done for a checker. */
  bindSourceFile(file: ts.SourceFile, options: ts.CompilerOptions): void;
  /** What a language service suggests for a file, from any program. */
  computeSuggestionDiagnostics(file: ts.SourceFile, program: ts.Program): ts.DiagnosticWithLocation[];
  skipTypeChecking(file: ts.SourceFile, options: ts.CompilerOptions, host: ts.Program): boolean;
  /** The result of an `emit` that `noEmit` or `noEmitOnError` stops; undefined if neither does. */
  handleNoEmitOptions(
    program: ts.Program,
    file: ts.SourceFile | undefined,
    write: ts.WriteFileCallback | undefined,
    token: ts.CancellationToken | undefined,
  ): ts.EmitResult | undefined;
}

export const internalFunctions = (ts: TypeScript): InternalFunctions => ts as unknown as InternalFunctions;

/** An editor asks for the codes that have fixes without naming a file, so no plugin's service gets the question. */
export function announceFixes(ts: TypeScript, errorCodes: readonly number[]): void {
  const { codefix } = ts as { codefix?: { registerCodeFix(fix: object): void } };
  const known = new Set(ts.getSupportedCodeFixes());
  codefix?.registerCodeFix({
    errorCodes: errorCodes.filter((code) => !known.has(String(code))),
    getCodeActions: () => undefined,
  });
}

export interface InternalLanguageService extends ts.LanguageService {
  /** In a long file, tsserver shows the errors of the visible part first, through this. */
  getRegionSemanticDiagnostics(
    fileName: string,
    ranges: ts.TextRange[],
  ): { diagnostics: readonly ts.Diagnostic[] } | undefined;
}

/** The option under which an error does not count: some matter only when there is output. */
export const skippedOnOf = (error: object): string | undefined => (error as { skippedOn?: string }).skippedOn;

/** The options that default by `module`, written out, for a program that emits another module format. */
export function impliedByModule(ts: TypeScript, options: ts.CompilerOptions): ts.CompilerOptions {
  const { computedOptions } = ts as unknown as {
    computedOptions: Record<string, { computeValue(options: ts.CompilerOptions): ts.CompilerOptionsValue }>;
  };
  const names = ["target", "moduleResolution", "moduleDetection", "resolveJsonModule", "useDefineForClassFields"];
  return Object.fromEntries(names.map((name) => [name, computedOptions[name]!.computeValue(options)]));
}

/**
 * A module with another text, which the checker of the original's program can emit as if it were its own. That spares
 * a second program, and a second checker's work on every type. As under `@ts-nocheck`, it is not checked.
 */
export function guestOf(
  ts: TypeScript,
  original: ts.SourceFile,
  text: string,
  options: ts.CompilerOptions,
): ts.SourceFile {
  // The original knows how it was parsed, and its place in the program.
  const file = ts.createSourceFile(original.fileName, text, original);
  const place = [
    "path",
    "resolvedPath",
    "originalFileName",
    "packageJsonScope",
    "imports",
    "moduleAugmentations",
    "ambientModuleNames",
  ];
  for (const key of place) Reflect.set(file, key, Reflect.get(original, key));
  Reflect.set(file, "checkJsDirective", { enabled: false, pos: 0, end: 0 });
  internalFunctions(ts).bindSourceFile(file, options);
  return file;
}

interface Matching {
  matchFiles(...args: unknown[]): string[];
  sys: ts.System & { getAccessibleFileSystemEntries(folder: string): unknown };
}

/** `ts.sys.readDirectory`, which does not tell into which folders it looks. */
export function matchingWith(ts: TypeScript, onFolder: (folder: string) => void): ts.System["readDirectory"] {
  const { matchFiles, sys } = ts as unknown as Matching;
  const list = (folder: string) => (onFolder(folder), sys.getAccessibleFileSystemEntries(folder));
  return (root, extensions, excluded, included, depth) => {
    const where = [sys.useCaseSensitiveFileNames, sys.getCurrentDirectory()];
    return matchFiles(root, extensions, excluded, included, ...where, depth, list, sys.realpath);
  };
}

type Found = { originalPath?: string; resolvedFileName?: string } | undefined;

interface Resolution {
  failedLookupLocations?: readonly string[];
  affectingLocations?: readonly string[];
  resolvedModule?: Found;
  resolvedTypeReferenceDirective?: Found;
}

type Visit = (visit: (resolution: Resolution) => void) => void;

/** Each tells where the compiler has looked. A host's caches would hide that from a wrapper. */
export function resolutionsOf(program: ts.Program): Set<Resolution> {
  const own = program as unknown as Record<"forEachResolvedModule" | "forEachResolvedTypeReferenceDirective", Visit> & {
    getAutomaticTypeDirectiveResolutions(): { forEach: Visit };
  };
  const found = new Set<Resolution>();
  const add = (resolution: Resolution) => void found.add(resolution);
  own.forEachResolvedModule(add);
  own.forEachResolvedTypeReferenceDirective(add);
  own.getAutomaticTypeDirectiveResolutions().forEach(add);
  return found;
}

interface SymbolQueries {
  CheckFlags: { Readonly: number };
  getCheckFlags(symbol: ts.Symbol): number;
  getDeclarationModifierFlagsFromSymbol(symbol: ts.Symbol): ts.ModifierFlags;
}

/** What a mapped type does to `readonly` shows in no declaration. */
export function isReadonlySymbol(ts: TypeScript, symbol: ts.Symbol): boolean {
  const internal = ts as TypeScript & SymbolQueries;
  const { Property, Accessor, GetAccessor, EnumMember, BlockScopedVariable } = ts.SymbolFlags;
  return !!(
    internal.getCheckFlags(symbol) & internal.CheckFlags.Readonly ||
    (symbol.flags & Property && internal.getDeclarationModifierFlagsFromSymbol(symbol) & ts.ModifierFlags.Readonly) ||
    (symbol.flags & Accessor) === +GetAccessor ||
    symbol.flags & EnumMember ||
    (symbol.valueDeclaration &&
      symbol.flags & BlockScopedVariable &&
      ts.getCombinedNodeFlags(symbol.valueDeclaration) & ts.NodeFlags.Const)
  );
}
