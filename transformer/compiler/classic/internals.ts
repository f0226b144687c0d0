// Every use of a compiler internal, each with its reason. All of them exist in TypeScript 5.9 and 6.0.
import type ts from "typescript";
import type { Span } from "../../model/findings.js";
import type { Compiler } from "../../read/nodes.js";

export type GetFileDiagnostics = (file: ts.SourceFile, token?: ts.CancellationToken) => readonly ts.Diagnostic[];

/** `emit` has two more parameters than it declares; builders pass them, so a wrapper must hand them on. */
export type Emit = (
  file?: ts.SourceFile,
  write?: ts.WriteFileCallback,
  token?: ts.CancellationToken,
  only?: boolean,
  transformers?: ts.CustomTransformers,
  ...rest: unknown[]
) => ts.EmitResult;

export interface InternalProgram extends ts.Program {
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
}

export const internalProgram = (program: ts.Program): InternalProgram => program as InternalProgram;

interface InternalFile {
  version?: string;
  imports?: readonly ts.StringLiteralLike[];
  moduleAugmentations?: readonly ts.Node[];
  identifiers?: ReadonlyMap<string, string>;
  commentDirectives?: readonly { range: ts.TextRange }[];
  parseDiagnostics: readonly ts.Diagnostic[];
  redirectInfo?: { unredirected: ts.SourceFile };
  originalFileName?: string;
}

const internalFile = (file: ts.SourceFile) => file as unknown as InternalFile;

/** Builders compare versions to decide what to check and emit again. */
export const versionOf = (file: ts.SourceFile): string | undefined => internalFile(file).version;

export function setVersion(file: ts.SourceFile, version: string): void {
  internalFile(file).version = version;
}

/** The name by which a file was imported: a referenced project's source, where the program holds its `.d.ts`. */
export const originalNameOf = (file: ts.SourceFile): string => internalFile(file).originalFileName ?? file.fileName;

/** Every module specifier in a file, collected by the program; saves a walk. */
export const importsOf = (file: ts.SourceFile): readonly ts.StringLiteralLike[] => internalFile(file).imports ?? [];

export const augmentsModules = (file: ts.SourceFile): boolean => !!internalFile(file).moduleAugmentations?.length;

/** The parser's set of names: rules out most lower-case doc tags without the checker. */
export const mentionsName = (file: ts.SourceFile, name: string): boolean =>
  internalFile(file).identifiers?.has(name) ?? true;

/** The comments that silence errors on the next line, which the compiler applies before ours are added. */
export const errorDirectivesOf = (file: ts.SourceFile): Span[] =>
  (internalFile(file).commentDirectives ?? []).map(({ range }) => ({ start: range.pos, end: range.end }));

/** Syntax errors of a file that belongs to no program. */
export const parseErrorsOf = (file: ts.SourceFile): readonly ts.Diagnostic[] => internalFile(file).parseDiagnostics;

/** A host must not hand back the stand-in that a program makes for a duplicate package. */
export const unredirected = (file: ts.SourceFile): ts.SourceFile =>
  internalFile(file).redirectInfo?.unredirected ?? file;

/** The checker never sees a use in a doc comment or a misplaced decorator, and would call the name unused. */
export function markReferenced(ts: Compiler, symbol: ts.Symbol): void {
  (symbol as { isReferenced?: number }).isReferenced = ts.SymbolFlags.All;
}

/** The binder's symbol of any declaration, also of one without a name. */
export const boundSymbolOf = (node: ts.Node): ts.Symbol | undefined => (node as { symbol?: ts.Symbol }).symbol;

/** The checker gives a name that it cannot resolve a type that is `any` in every other respect. */
export const isErrorType = (type: ts.Type): boolean =>
  (type as { intrinsicName?: string }).intrinsicName === "error" ||
  (type as { intrinsicName?: string }).intrinsicName === "unresolved";

/** An import that a transformer rewrites is no longer elided by the compiler, so we must ask what it would keep. */
export const isImportReferenced = (context: ts.TransformationContext, binding: ts.Node): boolean =>
  (context as unknown as { getEmitResolver(): { isReferencedAliasDeclaration(node: ts.Node): boolean } })
    .getEmitResolver()
    .isReferencedAliasDeclaration(binding);

/** Module transformers turn a name into `exports.X` or `module_1.X` only if it seems to have been parsed in a scope. */
export function identifierIn(ts: Compiler, name: string, scope: ts.Node): ts.Identifier {
  const identifier = ts.factory.createIdentifier(name);
  return Object.assign(identifier, { flags: identifier.flags & ~ts.NodeFlags.Synthesized, parent: scope });
}

/** Where the `sourceMappingURL` comment starts: a record goes before it, and builders hash the text up to it. */
export const sourceMapCommentOf = (
  data: ts.WriteFileCallbackData | undefined,
): { sourceMapUrlPos?: number } | undefined => data;

interface InternalOptions {
  configFilePath?: string;
  configFile?: ts.TsConfigSourceFile;
  pretty?: boolean;
  watch?: boolean;
  plugins?: unknown;
}

/** Options that the command line and the config parser set, and the public type leaves out. */
export const internalOptions = (options: ts.CompilerOptions): InternalOptions => options as InternalOptions;

/** Makes the module resolver find the JavaScript that runs, not its declarations. */
export const RESOLVE_JAVASCRIPT: ts.CompilerOptions = { noDtsResolution: true };

/** After `ts-patch install`, `createProgram` would run the plugin a second time inside one of our own hosts. */
export const unpatchedCreateProgram = (ts: Compiler): typeof ts.createProgram =>
  (ts as { originalCreateProgram?: typeof ts.createProgram }).originalCreateProgram ?? ts.createProgram;

/** Whether the checker passes over a file: a library under `skipLibCheck`, unchecked JavaScript, `@ts-nocheck`. */
export const isUnchecked = (ts: Compiler, program: ts.Program, file: ts.SourceFile): boolean =>
  (
    ts as unknown as { skipTypeChecking(file: ts.SourceFile, options: ts.CompilerOptions, host: ts.Program): boolean }
  ).skipTypeChecking(file, program.getCompilerOptions(), program);

/** The namespace or enum that declares a symbol. */
export const parentOf = (symbol: ts.Symbol): ts.Symbol | undefined => (symbol as { parent?: ts.Symbol }).parent;

/** A namespace that holds only `const enum`s counts as a value, and still leaves no object behind. */
export const isConstEnumOnly = (namespace: ts.Symbol): boolean =>
  !!(namespace as { constEnumOnlyModule?: boolean }).constEnumOnlyModule;

/** A comment must go on a copy of a node that both outputs share, and no public call copies any kind of node. */
export const cloneNode = (ts: Compiler, node: ts.Node): ts.Node =>
  (ts.factory as unknown as { cloneNode(node: ts.Node): ts.Node }).cloneNode(node);

/** Without a config path, ts-patch looks for a tsconfig and mixes its options and plugins into these. */
export const standaloneOptions = (options: ts.CompilerOptions): ts.CompilerOptions => ({
  ...options,
  configFilePath: "",
});

/** A language service, as in ts-loader and ts-node, versions its files too, and must not find them changed. */
export const isFromLanguageService = (file: ts.SourceFile): boolean =>
  "scriptSnapshot" in file && !!file.scriptSnapshot;

/** Lets a program read a referenced project's sources where it would read its emitted declarations. */
export const withProjectSources = (host: ts.CompilerHost): ts.CompilerHost =>
  Object.assign(host, { useSourceOfProjectReferenceRedirect: () => true });

/** The options that default by `module`, written out, for a program that emits another module format. */
export function impliedByModule(ts: Compiler, options: ts.CompilerOptions): ts.CompilerOptions {
  const { computedOptions } = ts as unknown as {
    computedOptions: Record<string, { computeValue(options: ts.CompilerOptions): ts.CompilerOptionsValue }>;
  };
  const names = ["target", "moduleResolution", "moduleDetection", "resolveJsonModule", "useDefineForClassFields"];
  return Object.fromEntries(names.map((name) => [name, computedOptions[name]!.computeValue(options)]));
}

/** The module transformer goes by the file's implied format, and for `.mts` and `.cts` by that alone. Returns the undo. */
export function setModuleFormat(file: ts.SourceFile, format: ts.ResolutionMode): () => void {
  const before = file.impliedNodeFormat;
  file.impliedNodeFormat = format;
  return () => (file.impliedNodeFormat = before);
}

export interface InternalLanguageService extends ts.LanguageService {
  /** In a long file, tsserver shows the errors of the visible part first, through this. */
  getRegionSemanticDiagnostics(
    fileName: string,
    ranges: ts.TextRange[],
  ): { diagnostics: readonly ts.Diagnostic[] } | undefined;
}

/** Runs `action` while the nodes seem to have no decorators: the checker has no way to be told to pass over one. */
export function withoutDecorators<T>(ts: Compiler, nodes: readonly ts.Node[], action: () => T): T {
  const holders = nodes as readonly { modifiers?: ts.NodeArray<ts.ModifierLike> }[];
  const saved = holders.map(({ modifiers }) => modifiers!);
  holders.forEach((holder, index) => {
    const rest = saved[index]!.filter(ts.isModifier);
    holder.modifiers = rest.length ? ts.setTextRange(ts.factory.createNodeArray(rest), saved[index]) : undefined;
  });
  try {
    return action();
  } finally {
    holders.forEach((holder, index) => (holder.modifiers = saved[index]));
  }
}
