// A compiler that is given an old program goes over all its files, which in a rebuild costs more than the check. These
// internals of TypeScript 5.9 and 6 let a program share the structure of another without that.
import type ts from "typescript";
import { memo } from "../../model/memo.js";
import { unpatchedCreateProgram, type TypeScript } from "./internals.js";

interface Internals extends Pick<ts.Program, "getSourceFiles"> {
  structureIsReused: number;
  /** The compiler hands this very map on to a program that has the same files and imports. */
  redirectTargetsMap: object;
  getFilesByNameMap(): Map<string, ts.SourceFile | false | undefined>;
  getMissingFilePaths(): ReadonlyMap<string, string>;
  getCommonSourceDirectory(): string;
  isSourceFileDefaultLibrary(file: ts.SourceFile): boolean;
  forEachResolvedModule(
    visit: (resolution: ts.ResolvedModuleWithFailedLookupLocations, specifier: string) => void,
    file: ts.SourceFile,
  ): void;
}

export const internalsOf = (program: ts.Program): Internals => program as unknown as Internals;

const COMPLETELY = 2;

export interface Structure {
  readonly fileNames: readonly string[];
  readonly indexes: ReadonlyMap<string, number>;
  readonly roots: ReadonlySet<string>;
}

const structures = new WeakMap<object, Structure>();

export const structureOf = (program: ts.Program): Structure =>
  memo(structures, internalsOf(program).redirectTargetsMap, () => {
    const fileNames = program.getSourceFiles().map(({ fileName }) => fileName);
    const indexes = new Map(fileNames.map((fileName, index) => [fileName, index]));
    return { fileNames, indexes, roots: new Set(program.getRootFileNames()) };
  });

/** The indexes of the files that one imports or augments; with `only`, by that specifier. */
export function edgesOf(program: ts.Program, index: number, only?: string): readonly number[] {
  const { indexes } = structureOf(program);
  const found: number[] = [];
  internalsOf(program).forEachResolvedModule(({ resolvedModule }, specifier) => {
    const target = (only ?? specifier) === specifier && program.getSourceFile(resolvedModule?.resolvedFileName ?? "");
    if (target) found.push(indexes.get(target.fileName)!);
  }, program.getSourceFiles()[index]!);
  return found;
}

const libraries = new WeakMap<Structure, ReadonlySet<string>>();

/** Completes a program that has taken over the structure of `base`, but only the `shown` of `all` its files. */
export function fillIn(
  program: ts.Program,
  base: ts.Program,
  all: readonly ts.SourceFile[],
  shown: readonly ts.SourceFile[],
): void {
  const made = internalsOf(program);
  const files = program.getSourceFiles() as ts.SourceFile[];
  const twins = new Map(shown.map((file, index) => [file, files[index]!]));
  files.length = 0;
  for (const file of all) files.push(twins.get(file) ?? file);
  const byPath = made.getFilesByNameMap();
  internalsOf(base)
    .getFilesByNameMap()
    .forEach((file, path) => byPath.set(path, file && (twins.get(file) ?? file)));
  const names = memo(
    libraries,
    structureOf(program),
    () => new Set(all.filter((file) => base.isSourceFileDefaultLibrary(file)).map(({ fileName }) => fileName)),
  );
  made.isSourceFileDefaultLibrary = isAmong(names);
}

/** Apart from `fillIn`, so that it holds no program. */
const isAmong = (names: ReadonlySet<string>) => (file: ts.SourceFile) => names.has(file.fileName);

/** Makes a program in which some files of `base` have other texts. The compiler is shown only these. */
export function createWithSwapped(
  ts: TypeScript,
  request: ts.CreateProgramOptions,
  base: ts.Program,
  swapped: ReadonlySet<ts.SourceFile>,
): ts.Program {
  const shown = [...swapped];
  const program = unpatchedCreateProgram(ts)({ ...request, oldProgram: { ...base, getSourceFiles: () => shown } });
  // Otherwise an import has changed, and the compiler has collected every file anew.
  if (internalsOf(program).structureIsReused !== COMPLETELY) return program;
  fillIn(program, base, base.getSourceFiles(), shown);
  internalsOf(program).getCommonSourceDirectory = internalsOf(base).getCommonSourceDirectory;
  return program;
}
