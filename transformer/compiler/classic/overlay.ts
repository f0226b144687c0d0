import path from "node:path";
import type ts from "typescript";
import { resolvePath, upwards } from "../../model/paths.js";
import type { Changes } from "../program.js";
import {
  internalFile,
  internalOptions,
  internalProgram,
  unpatchedCreateProgram,
  type TypeScript,
} from "./internals.js";
import { createWithSwapped } from "./structure.js";

/** A host that finds `texts` before what `host` finds, and knows that their directories and those of `others` exist. */
export function withTexts<H extends ts.ModuleResolutionHost>(
  host: H,
  texts: ReadonlyMap<string, string>,
  others: readonly string[] = [],
): H {
  let directories: Set<string> | undefined;
  const holds = (directory: string) =>
    (directories ??= new Set(
      [...new Set([...texts.keys(), ...others].map(path.posix.dirname))].flatMap((name) => [...upwards(name)]),
    )).has(directory);
  return {
    ...host,
    fileExists: (fileName) => texts.has(fileName) || host.fileExists(fileName),
    readFile: (fileName) => texts.get(fileName) ?? host.readFile(fileName),
    directoryExists: (directory) => (host.directoryExists?.(directory) ?? true) || holds(directory.replace(/\/$/, "")),
  };
}

/** A program like `base`, with changes that need not be on disk. Every other file is shared, not parsed again. */
export function overlay(
  ts: TypeScript,
  base: ts.Program,
  host: ts.CompilerHost,
  { texts, removed = new Set<string>(), roots, options: overrides, asked }: Changes,
): { program: ts.Program; host: ts.CompilerHost } | undefined {
  const before = base.getCompilerOptions();
  const rootNames = base.getRootFileNames();
  const absolute = (fileName: string) => resolvePath(base.getCurrentDirectory(), fileName);
  const fresh = [...texts.keys()].filter((fileName) => !base.getSourceFile(fileName));
  const wanted = [...(roots ?? []), ...(before.composite && !overrides ? texts.keys() : fresh)];
  const known = new Set(wanted.length || removed.size ? rootNames.map(absolute) : []);
  const added = wanted.filter((fileName) => !known.has(absolute(fileName)));
  const isRemoving = [...removed].some((fileName) => known.has(fileName) || base.getSourceFile(fileName));
  const isCurrent =
    [...texts].every(([fileName, text]) => base.getSourceFile(fileName)?.text === text) &&
    Object.entries(overrides ?? {}).every(([name, value]) => (before[name] ?? false) === (value ?? false));
  // A host that knows only some of the roots may also have cached that an import leads nowhere.
  const isSameSet = !fresh.length && !added.length && !isRemoving && !roots;
  if (isCurrent && isSameSet && !asked) return undefined;

  const options = overrides ? { ...before, ...overrides, suppressOutputPathCheck: true } : before;
  if (overrides) Object.defineProperty(options, "configFile", { value: internalOptions(before).configFile });
  const cache = ts.createModuleResolutionCache(
    base.getCurrentDirectory(),
    (name) => host.getCanonicalFileName(name),
    before,
    internalProgram(base).getModuleResolutionCache()?.getPackageJsonInfoCache(),
  );
  const files = withTexts(host, texts, [...rootNames, ...added]);
  const layered: ts.CompilerHost = {
    ...files,
    // What a watch is told of its own programs must not be said of this one.
    ...{ getSourceFileByPath: undefined, onReleaseOldSourceFile: undefined, onReleaseParsedCommandLine: undefined },
    ...{ hasInvalidatedResolutions: undefined, hasInvalidatedLibResolutions: undefined },
    ...{ hasChangedAutomaticTypeDirectiveNames: undefined, resolveModuleNames: undefined },
    getSourceFile(fileName, language, onError) {
      if (removed.has(fileName)) return undefined;
      const existing = base.getSourceFile(fileName);
      const text = texts.get(fileName) ?? existing?.text;
      if (text === undefined) return host.getSourceFile(fileName, language, onError);
      if (existing?.text === text) return internalFile(existing).redirectInfo?.unredirected ?? existing;
      return ts.createSourceFile(fileName, text, language);
    },
    // The host may have cached that a generated file is missing.
    fileExists: (fileName) => !removed.has(fileName) && (!!base.getSourceFile(fileName) || files.fileExists(fileName)),
    getModuleResolutionCache: () => cache,
    // By the project's own options, whichever module format this program emits.
    resolveModuleNameLiterals: (literals, containingFile, redirect, _, file) =>
      literals.map((literal) => {
        const earlier = base.getSourceFile(file.fileName);
        const format = { ...file, impliedNodeFormat: (earlier ?? file).impliedNodeFormat };
        const mode = ts.getModeForUsageLocation(format, literal, redirect?.commandLine.options ?? before);
        const resolved = earlier && internalProgram(base).getResolvedModule(earlier, literal.text, mode);
        const target = resolved?.resolvedModule?.resolvedFileName;
        if (resolved && (isSameSet || (target !== undefined && !removed.has(target)))) return resolved;
        return ts.resolveModuleName(literal.text, containingFile, before, layered, cache, redirect, mode);
      }),
  };
  const request = {
    rootNames: isSameSet ? rootNames : [...rootNames.filter((name) => !removed.has(absolute(name))), ...added],
    options,
    host: layered,
    projectReferences: base.getProjectReferences(),
    configFileParsingDiagnostics: base.getConfigFileParsingDiagnostics(),
  };
  const swapped = () => new Set([...texts.keys()].map((fileName) => base.getSourceFile(fileName)!));
  const program = isSameSet ? createWithSwapped(ts, request, base, swapped()) : unpatchedCreateProgram(ts)(request);
  return { program, host: layered };
}
