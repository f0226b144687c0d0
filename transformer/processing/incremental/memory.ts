// What processors have done, kept for the next build. It is plain data, and goes by paths.
import type { ProjectFinding } from "../../model/findings.js";
import type { Edited } from "../../model/processed.js";
import type { Created, Kept } from "../files/outputs.js";

/** Part of a memory's key, so that one of another layout is only a cache miss. */
export const LAYOUT = 2;

/** The round of what comes in the last one, whichever number that has. */
export const LAST_ROUND = -1;
/** That of the declarations of added members, which are made when the rounds are over. */
export const AFTER_ROUNDS = -2;

/** One thing that a processor has done, in the order of its doing. */
export interface Deed {
  readonly round: number;
  readonly processor: number;
  readonly file?: Created;
  readonly finding?: ProjectFinding;
}

/** What the isolating processors have done for the elements of one source file. */
export interface FileWork {
  readonly deeds: Deed[];
  edited?: Edited;
  /** Whether another file's element may be the cause of some of it, as when a subclass has an error reported here. */
  isEntangled?: boolean;
  /** Whether an incremental processor has asked for the added members of one of its classes. */
  isConsulted?: boolean;
}

/** What an edit must touch to change a result: a file, or the answer to a question. */
export interface Interest {
  readonly files: string[];
  readonly questions: string[];
}

export interface Memory {
  /** Stands for the options and the processors themselves. */
  readonly key: string;
  readonly files: ReadonlyMap<string, FileWork>;
  /** What isolating processors have searched the whole project for. */
  readonly searched: Interest;
  /** By the place of an aggregating processor in the list. */
  readonly aggregated: ReadonlyMap<number, Interest & { readonly deeds: Deed[] }>;
  /** Files whose classes another kind of processor edits or asks about, so that all must do their part each time. */
  readonly shared: readonly string[];
  readonly readsErrors: boolean;
  /** The isolating processors that ask for more than what starts them, each with the files that start it. */
  readonly starters: readonly (readonly [processor: number, fileNames: string[]])[];
  /** All generated files once more, as an index. It is not saved. */
  readonly outputs?: Kept;
}

export const saveMemory = (memory: Memory): string =>
  JSON.stringify(
    { ...memory, files: [...memory.files], aggregated: [...memory.aggregated], outputs: undefined },
    (key, value: unknown) =>
      key === "content" && typeof value === "object"
        ? { base64: Buffer.from(value as never).toString("base64") }
        : value,
  );

export function restoreMemory(json: string): Memory {
  const saved = JSON.parse(json, (key, value: { base64: string }) =>
    key === "content" && typeof value === "object" ? Buffer.from(value.base64, "base64") : value,
  ) as Memory;
  return { ...saved, files: new Map(saved.files), aggregated: new Map(saved.aggregated) };
}
