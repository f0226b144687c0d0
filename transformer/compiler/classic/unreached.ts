// Each class with added members has a file that declares them, and a checker starts by merging all of those. A rebuild
// asks about few files, and so needs few of them.
import type ts from "typescript";
import { declaresMembers, isGenerated } from "../../model/generated-header.js";
import { groupBy, memo } from "../../model/memo.js";
import { internalFile, internalFunctions, isGlobalFile, type TypeScript } from "./internals.js";
import { edgesOf, structureOf, type Structure } from "./structure.js";

/** Files go by their indexes. */
interface Graph {
  readonly declaring: ReadonlySet<number>;
  /** By the file of a class: those that declare its added members. */
  readonly declarations: ReadonlyMap<number | undefined, number[]>;
  readonly imports: Map<number, readonly number[]>;
}

const graphs = new WeakMap<Structure, Graph>();

function readGraph(program: ts.Program): Graph {
  const files = program.getSourceFiles();
  const declaring = [...files.keys()].filter(
    (at) => declaresMembers(files[at]!.fileName) && isGenerated(files[at]!.text),
  );
  const classFileOf = (at: number) => edgesOf(program, at, internalFile(files[at]!).moduleAugmentations[0]?.text)[0];
  return { declaring: new Set(declaring), declarations: groupBy(declaring, classFileOf), imports: new Map() };
}

/** The files that a checker needs: all but the added members of classes to which no asked or global file leads. */
export function neededFilesOf(
  ts: TypeScript,
  program: ts.Program,
  isAsked: (fileName: string) => boolean,
): readonly ts.SourceFile[] {
  const files = program.getSourceFiles();
  const { declaring, declarations, imports } = memo(graphs, structureOf(program), () => readGraph(program));
  if (!declaring.size) return files;
  const reached = new Set<number>();
  files.forEach(
    (file, at) => !declaring.has(at) && (isAsked(file.fileName) || isGlobalFile(ts, file)) && reached.add(at),
  );
  for (const at of reached) {
    for (const next of memo(imports, at, () => edgesOf(program, at))) reached.add(next);
    for (const next of declarations.get(at) ?? []) reached.add(next);
  }
  return files.filter((file, at) => {
    if (!declaring.has(at) || reached.has(at)) return true;
    // Its tree may still be read.
    if (!internalFile(file).locals) internalFunctions(ts).bindSourceFile(file, program.getCompilerOptions());
    return false;
  });
}
