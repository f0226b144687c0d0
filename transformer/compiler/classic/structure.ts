// A compiler that is given an old program goes over all its files, which in a rebuild costs more than the check. These
// internals of TypeScript 5.9 and 6 let a program share the structure of another without that.
import type ts from "typescript";
import { memo } from "../../model/memo.js";
import { internalFile, unpatchedCreateProgram, type TypeScript } from "./internals.js";

interface Internals {
  structureIsReused: number;
  /** The compiler hands this very map on to a program that has the same files and imports. */
  redirectTargetsMap: object;
  getFilesByNameMap(): Map<string, ts.SourceFile | false | undefined>;
  getCommonSourceDirectory(): string;
  isSourceFileDefaultLibrary(file: ts.SourceFile): boolean;
  forEachResolvedModule(
    visit: (resolution: ts.ResolvedModuleWithFailedLookupLocations, specifier: string) => void,
    file: ts.SourceFile,
  ): void;
}

const internalsOf = (program: ts.Program) => program as unknown as Internals;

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

/** Gives a program those of `all` that the one before it kept from the compiler, which so did not hand them on. */
export function restoreFiles(program: ts.Program, all: readonly ts.SourceFile[]): ts.SourceFile[] {
  const files = program.getSourceFiles() as ts.SourceFile[];
  const present = files.splice(0).reverse();
  const byPath = internalsOf(program).getFilesByNameMap();
  return all.filter((file) => {
    const isMissing = present.at(-1)?.fileName !== file.fileName;
    files.push(isMissing ? file : present.pop()!);
    if (isMissing) byPath.set(internalFile(file).path, file);
    return isMissing;
  });
}

/** Makes a program in which some files of `base` have other texts. The compiler is shown only these. */
export function createWithSwapped(
  ts: TypeScript,
  request: ts.CreateProgramOptions,
  base: ts.Program,
  swapped: ReadonlySet<ts.SourceFile>,
): ts.Program {
  const shown = [...swapped];
  const program = unpatchedCreateProgram(ts)({ ...request, oldProgram: { ...base, getSourceFiles: () => shown } });
  const [made, old] = [internalsOf(program), internalsOf(base)];
  // Otherwise an import has changed, and the compiler has collected every file anew.
  if (made.structureIsReused !== COMPLETELY) return program;
  const files = program.getSourceFiles() as ts.SourceFile[];
  const twins = new Map(shown.map((file, index) => [file, files[index]!]));
  files.length = 0;
  for (const file of base.getSourceFiles()) files.push(twins.get(file) ?? file);
  const byPath = made.getFilesByNameMap();
  old.getFilesByNameMap().forEach((file, path) => byPath.set(path, file && (twins.get(file) ?? file)));
  made.getCommonSourceDirectory = old.getCommonSourceDirectory;
  made.isSourceFileDefaultLibrary = old.isSourceFileDefaultLibrary;
  return program;
}
