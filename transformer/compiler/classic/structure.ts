// A compiler that is given an old program goes over all its files, which in a rebuild costs more than the check. These
// internals of TypeScript 5.9 and 6 let a program share the structure of another without that.
import type ts from "typescript";
import { memo } from "../../model/memo.js";
import { internalFile, unpatchedCreateProgram, type TypeScript } from "./internals.js";

interface Internals extends Pick<ts.Program, "getSourceFiles"> {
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

const internalsOf = (program: ts.Program): Internals => program as unknown as Internals;

const COMPLETELY = 2;

export interface Structure {
  readonly fileNames: readonly string[];
  readonly indexes: ReadonlyMap<string, number>;
  readonly roots: ReadonlySet<string>;
}

const structures = new WeakMap<object, Structure>();

function readStructure(program: ts.Program, all: readonly ts.SourceFile[]): Structure {
  const fileNames = all.map(({ fileName }) => fileName);
  const indexes = new Map(fileNames.map((fileName, index) => [fileName, index]));
  return { fileNames, indexes, roots: new Set(program.getRootFileNames()) };
}

export const structureOf = (program: ts.Program): Structure =>
  memo(structures, internalsOf(program).redirectTargetsMap, () => readStructure(program, program.getSourceFiles()));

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

/** Where the files of a structure are. */
interface Places {
  /** By each path that the compiler has looked up: the index of its file, or else what the compiler has noted. */
  readonly byPath: ReadonlyMap<string, number | false | undefined>;
  /** The paths of which a successor takes note: all but those of the project's files and the default library's. */
  readonly notable: readonly string[];
  readonly libraries: ReadonlySet<string>;
}

const places = new WeakMap<Structure, Places>();

function placesOf(program: ts.Program, all: readonly ts.SourceFile[], { indexes }: Structure): Places {
  const entries = [...internalsOf(program).getFilesByNameMap()];
  const isPlain = ([path, file]: (typeof entries)[number]) =>
    file && internalFile(file).path === path && !program.isSourceFileFromExternalLibrary(file);
  return {
    byPath: new Map(entries.map(([path, file]) => [path, file && indexes.get(file.fileName)!])),
    notable: entries.filter((entry) => !isPlain(entry)).map(([path]) => path),
    libraries: new Set(all.filter((file) => program.isSourceFileDefaultLibrary(file)).map(({ fileName }) => fileName)),
  };
}

/** Completes a program that has taken over the structure of `base`, but only some of `all` its files. */
function fillIn(program: ts.Program, base: ts.Program, all: readonly ts.SourceFile[]): void {
  const structure = memo(structures, internalsOf(program).redirectTargetsMap, () => readStructure(base, all));
  const files = program.getSourceFiles() as ts.SourceFile[];
  const own = files.splice(0);
  for (const file of all) files.push(file);
  for (const file of own) files[structure.indexes.get(file.fileName)!] = file;
  lookUpIn(
    internalsOf(program),
    files,
    memo(places, structure, () => placesOf(base, all, structure)),
  );
}

/** Apart from `fillIn`, so that what it makes keeps no earlier program alive. */
function lookUpIn(program: Internals, files: readonly ts.SourceFile[], { byPath, notable, libraries }: Places): void {
  const get = (path: string) => {
    const index = byPath.get(path);
    return typeof index === "number" ? files[index] : index;
  };
  Object.assign(program.getFilesByNameMap(), { get, has: (path: string) => byPath.has(path) });
  program.getFilesByNameMap = () => new Map(notable.map((path) => [path, get(path)]));
  program.isSourceFileDefaultLibrary = ({ fileName }) => libraries.has(fileName);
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
  // Otherwise an import has changed, and the compiler has collected every file anew.
  if (internalsOf(program).structureIsReused !== COMPLETELY) return program;
  fillIn(program, base, base.getSourceFiles());
  internalsOf(program).getCommonSourceDirectory = internalsOf(base).getCommonSourceDirectory;
  return program;
}
