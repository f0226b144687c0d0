// For each new program, a watch or a language service has the compiler go over every file of the old one, to find the
// few that have changed. Generated files double that work. Here the compiler is shown those few alone.
import type ts from "typescript";
import { internalFile } from "./internals.js";
import { fillIn, internalsOf } from "./structure.js";

interface Host extends Pick<ts.CompilerHost, "hasInvalidatedResolutions"> {
  /** Those of the next program. */
  readonly options: ts.CompilerOptions;
  hasChanged(file: ts.SourceFile): boolean;
}

/** Undefined where the compiler has to judge each file itself. */
export function changedAmong(old: ts.Program, all: readonly ts.SourceFile[], host: Host): ts.SourceFile[] | undefined {
  if (host.options !== old.getCompilerOptions() || internalsOf(old).getMissingFilePaths().size) return undefined;
  if (all.some((file) => host.hasInvalidatedResolutions?.(internalFile(file).path))) return undefined;
  const changed = all.filter((file) => host.hasChanged(file));
  // Copies of one package stand for each other, and must be compared.
  return changed.length && !changed.some((file) => old.isSourceFileFromExternalLibrary(file)) ? changed : undefined;
}

/**
 * To be called just before a host makes the program after `old`, which has `all` as its files. The function that it
 * returns completes that program, and must get it before anything else does.
 */
export function showOnly(
  old: ts.Program,
  all: readonly ts.SourceFile[],
  shown: readonly ts.SourceFile[],
): (next: ts.Program) => void {
  const program = internalsOf(old);
  const { getSourceFiles, getMissingFilePaths, getFilesByNameMap } = program;
  // The compiler asks for the missing files before each step of the comparison, and for the map once that has
  // succeeded. If it has failed, the compiler collects all files anew, and must see every old one to release it.
  let [isComparing, isReused] = [false, false];
  program.getMissingFilePaths = () => ((isComparing = true), getMissingFilePaths());
  program.getFilesByNameMap = () => ((isReused = true), getFilesByNameMap());
  program.getSourceFiles = () => {
    const files = isComparing || isReused ? shown : all;
    isComparing = false;
    return files;
  };
  return (next) => {
    Object.assign(program, { getSourceFiles, getMissingFilePaths, getFilesByNameMap });
    if (isReused && shown !== all) fillIn(next, old, all);
  };
}
