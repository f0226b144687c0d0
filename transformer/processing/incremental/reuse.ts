// Decides what of the last build's work still holds.
import { declaresMembers } from "../../model/generated-header.js";
import { relativePath } from "../../model/paths.js";
import type { ElementTable } from "../elements/element.js";
import { RoundContents } from "../rounds/round.js";
import { workAfter, type BodyEdit } from "./body-edits.js";
import type { FileWork, Interest, Memory } from "./memory.js";

/** What has happened since the last build. */
export interface Edits {
  /** The files whose text is another, or that have come or gone. */
  readonly touched: ReadonlySet<string>;
  /** Those, and all that can notice. */
  readonly affected: ReadonlySet<string>;
  /** The affected files that would not be, but for an edit to one body. */
  readonly inBodies: ReadonlyMap<string, BodyEdit>;
  /** Some files, and all that lead to one of them. */
  withDependents(fileNames: Iterable<string>): Set<string>;
}

export interface Reuse {
  readonly memory: Memory;
  /** The files whose elements the isolating processors get. Undefined means all. */
  readonly stale: ReadonlySet<string> | undefined;
  /** The work for files that are edited and not stale, in the place of that in memory. */
  readonly moved: ReadonlyMap<string, FileWork>;
  /** The aggregating processors that need not run. */
  readonly resting: ReadonlySet<number>;
  /** Where a search of the project may find something: where it did, and in what has changed. */
  readonly searchable: readonly string[];
  /** For `--diagnostics`. */
  readonly cause: string;
}

export function findReuse(table: ElementTable, memory: Memory, edits: Edits): Reuse {
  const { touched } = edits;
  // What another kind of processor adds to a class can change in any build.
  const unsteady = edits.withDependents(memory.shared.filter((fileName) => memory.files.get(fileName)?.isConsulted));
  const affected = new Set([...edits.affected, ...unsteady]);
  const { files, program } = table.view.reader;
  const present = [...affected].filter((fileName) => program.sourceOf(fileName) && !program.isDefaultLibrary(fileName));
  const own = present.filter((fileName) => files.isOwn(fileName));
  let contents: RoundContents | undefined;
  const hasChangedDependency = present.some(
    (fileName) => !files.isOwn(fileName) && !declaresMembers(fileName) && touched.has(fileName),
  );
  const isHit = ({ files, questions }: Interest) =>
    files.some((fileName) => affected.has(fileName)) ||
    (questions.length > 0 && hasChangedDependency) ||
    questions.some((question) => (contents ??= new RoundContents(table, own, [], true)).answers(question));

  const [spared, moved] = [new Set<string>(), new Map<string, FileWork>()];
  edits.inBodies.forEach((edit, fileName) => {
    if (unsteady.has(fileName)) return;
    const work = memory.files.get(fileName);
    const after = work && workAfter(work, edit);
    if (after) moved.set(fileName, after);
    if (after || !work) spared.add(fileName);
  });
  const stale = new Set([...[...affected].filter((fileName) => !spared.has(fileName)), ...memory.shared]);
  const entangled: Set<string>[] = [];
  memory.files.forEach((work, fileName) => work.isEntangled && entangled.push(edits.withDependents([fileName])));
  for (let size = 0; size < (size = stale.size);) {
    for (const cluster of entangled)
      if ([...cluster].some((fileName) => stale.has(fileName))) for (const fileName of cluster) stale.add(fileName);
  }
  const names = [...touched].map((fileName) => relativePath(table.view.directory, fileName));
  return {
    memory,
    moved,
    stale: isHit(memory.searched) ? undefined : stale,
    resting: new Set([...memory.aggregated].flatMap(([index, interest]) => (isHit(interest) ? [] : index))),
    searchable: [...new Set([...memory.searched.files, ...own])],
    cause: names.length
      ? `${names[0]}${names.length > 1 ? ` and ${names.length - 1} more` : ""} changed`
      : "another processor edits its classes",
  };
}
