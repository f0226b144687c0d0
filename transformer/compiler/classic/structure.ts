// A compiler that is given an old program goes over all its files, which in a rebuild costs more than the check. These
// internals of TypeScript 5.9 and 6 let a program share the structure of another without that.
import type ts from "typescript";
import { memo } from "../../model/memo.js";
import { unpatchedCreateProgram, type TypeScript } from "./internals.js";

interface Internals {
  structureIsReused: number;
  /** The compiler hands this very map on to a program that has the same files and imports. */
  redirectTargetsMap: object;
  getFilesByNameMap(): Map<string, ts.SourceFile | false | undefined>;
  getCommonSourceDirectory(): string;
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

/** Makes a program in which some files of `base` have other texts. The compiler is shown only these. */
export function createWithSwapped(
  ts: TypeScript,
  request: ts.CreateProgramOptions,
  base: ts.Program,
  swapped: ReadonlySet<ts.SourceFile>,
): ts.Program {
  // It notes the standard library's files as it meets them.
  const shown = [
    ...swapped,
    ...base
      .getSourceFiles()
      .filter((file) => file.isDeclarationFile && !swapped.has(file) && base.isSourceFileDefaultLibrary(file)),
  ];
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
  return program;
}
