// Each class with added members has a file that declares them, and a checker starts by merging all of those. A rebuild
// asks about few files, and so needs few of them.
import type ts from "typescript";
import { declaresMembers, isGenerated } from "../../model/generated-header.js";
import { groupBy, ListMemo, memo } from "../../model/memo.js";
import { internalFile, internalFunctions, isGlobalFile, type TypeScript } from "./internals.js";
import { edgesOf, structureOf, type Structure } from "./structure.js";

/** Files go by their indexes. */
interface Graph {
  readonly isDeclaring: readonly boolean[];
  /** By the file of a class: those that declare its added members. */
  readonly declarations: ReadonlyMap<number | undefined, number[]>;
  readonly imports: Map<number, readonly number[]>;
  readonly globals: ListMemo<ts.SourceFile, boolean>;
}

const graphs = new WeakMap<Structure, Graph>();

function readGraph(program: ts.Program): Graph {
  const files = program.getSourceFiles();
  const isDeclaring = files.map(({ fileName, text }) => declaresMembers(fileName) && isGenerated(text));
  const classFileOf = (at: number) => edgesOf(program, at, internalFile(files[at]!).moduleAugmentations[0]?.text)[0];
  const declaring = [...files.keys()].filter((at) => isDeclaring[at]);
  return { isDeclaring, declarations: groupBy(declaring, classFileOf), imports: new Map(), globals: new ListMemo() };
}

/** The files that a checker needs: all but the added members of classes to which no asked or global file leads, and the muted. */
export function neededFilesOf(
  ts: TypeScript,
  program: ts.Program,
  asked: readonly string[],
  muted: readonly string[] = [],
): readonly ts.SourceFile[] {
  const files = program.getSourceFiles();
  const structure = structureOf(program);
  const { isDeclaring, declarations, imports, globals } = memo(graphs, structure, () => readGraph(program));
  if (!declarations.size && !muted.length) return files;
  const isGlobal = globals.of(files, (file) => {
    if (!isDeclaring[structure.indexes.get(file.fileName)!]) return isGlobalFile(ts, file);
    // Its tree may be read even if no checker gets it.
    internalFunctions(ts).bindSourceFile(file, program.getCompilerOptions());
    return false;
  });
  const reached = new Set(asked.flatMap((fileName) => structure.indexes.get(fileName) ?? []));
  for (let at = -1; (at = isGlobal.indexOf(true, at + 1)) >= 0;) reached.add(at);
  for (const at of reached) {
    for (const next of memo(imports, at, () => edgesOf(program, at))) reached.add(next);
    for (const next of declarations.get(at) ?? []) reached.add(next);
  }
  const isNeeded = isDeclaring.map((is, at) => !is || reached.has(at));
  for (const fileName of muted) isNeeded[structure.indexes.get(fileName)!] = false;
  return files.filter((_, at) => isNeeded[at]);
}
