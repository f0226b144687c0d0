import { createHash } from "node:crypto";
import path from "node:path";
import type ts from "typescript";
import type { Compiler } from "../../read/nodes.js";
import { internalProgram, setVersion, unredirected, versionOf } from "./internals.js";

/** How a host makes programs. */
export interface ProgramFactory {
  readonly host: ts.CompilerHost;
  create(options: ts.CreateProgramOptions): ts.Program;
}

export interface Changes {
  /** Files that are added, or whose text is replaced. */
  readonly texts: ReadonlyMap<string, string>;
  readonly removed?: ReadonlySet<string>;
  /** Files on disk that become roots. */
  readonly roots?: readonly string[];
}

/** Files parsed for an overlay, kept for the next build while their text is the same. */
export type ParsedFiles = Map<string, ts.SourceFile>;

/** A program like `base`, with changes that need not be on disk. Every other file is shared, not parsed again. */
export function overlay(
  ts: Compiler,
  base: ts.Program,
  factory: ProgramFactory,
  changes: Changes,
  parsed: ParsedFiles,
): ts.Program {
  const { texts, removed = new Set<string>(), roots = [] } = changes;
  const isCurrent = [...texts].every(([fileName, text]) => base.getSourceFile(fileName)?.text === text);
  const rootNames = base.getRootFileNames();
  const absolute = (fileName: string) => path.resolve(base.getCurrentDirectory(), fileName).split(path.sep).join("/");
  const known = new Set(rootNames.map(absolute));
  const added = [
    ...roots,
    ...[...texts.keys()].filter((fileName) => !base.getSourceFile(fileName) || base.getCompilerOptions().composite),
  ].filter((fileName) => !known.has(fileName));
  const isRemoving = [...removed].some((fileName) => known.has(fileName) || base.getSourceFile(fileName));
  if (isCurrent && !added.length && !isRemoving) return base;

  const { host } = factory;
  const directories = new Set<string>();
  for (const fileName of [...texts.keys(), ...parsed.keys()]) {
    for (
      let directory = path.posix.dirname(fileName);
      !directories.has(directory);
      directory = path.posix.dirname(directory)
    )
      directories.add(directory);
  }
  const isVersioned = base.getSourceFiles().some((file) => versionOf(file) !== undefined);
  const parse = (fileName: string, text: string, options: ts.ScriptTarget | ts.CreateSourceFileOptions) => {
    let file = parsed.get(fileName);
    if (file?.text !== text || (typeof options === "object" && options.impliedNodeFormat !== file.impliedNodeFormat)) {
      parsed.set(fileName, (file = ts.createSourceFile(fileName, text, options)));
      // The hash that a builder would give the file, had it read it from disk.
      if (isVersioned) setVersion(file, host.createHash?.(text) ?? createHash("sha256").update(text).digest("hex"));
    }
    return file;
  };
  const layered: ts.CompilerHost = {
    ...host,
    getSourceFileByPath: undefined,
    getSourceFile(fileName, options, onError) {
      if (removed.has(fileName)) return undefined;
      const existing = base.getSourceFile(fileName);
      const text = texts.get(fileName) ?? existing?.text;
      if (text === undefined) return host.getSourceFile(fileName, options, onError);
      return existing?.text === text ? unredirected(existing) : parse(fileName, text, options);
    },
    // The host may have cached that a generated file is missing.
    fileExists: (fileName) =>
      !removed.has(fileName) && (texts.has(fileName) || !!base.getSourceFile(fileName) || host.fileExists(fileName)),
    readFile: (fileName) => texts.get(fileName) ?? host.readFile(fileName),
    directoryExists: (directory) =>
      directories.has(directory.replace(/\/$/, "")) || (host.directoryExists?.(directory) ?? true),
    getModuleResolutionCache: () => cache,
    resolveModuleNames: undefined,
    resolveModuleNameLiterals: (literals, containingFile, redirect, options, file) =>
      literals.map((literal) => {
        const mode = ts.getModeForUsageLocation(file, literal, redirect?.commandLine.options ?? options);
        const earlier =
          base.getSourceFile(file.fileName) && internalProgram(base).getResolvedModule(file, literal.text, mode);
        const target = earlier?.resolvedModule?.resolvedFileName;
        if (target !== undefined && !removed.has(target)) return earlier!;
        return ts.resolveModuleName(literal.text, containingFile, options, layered, cache, redirect, mode);
      }),
  };
  const options = base.getCompilerOptions();
  const cache = ts.createModuleResolutionCache(
    base.getCurrentDirectory(),
    (name) => host.getCanonicalFileName(name),
    options,
  );
  return factory.create({
    rootNames: [...rootNames.filter((fileName) => !removed.has(absolute(fileName))), ...added],
    options,
    host: layered,
    projectReferences: base.getProjectReferences(),
    configFileParsingDiagnostics: base.getConfigFileParsingDiagnostics(),
  });
}
