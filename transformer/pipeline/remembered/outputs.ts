import { stateOf } from "../../compiler/text-file.js";

/** By output: the hash of its text, and the state in which it was left. */
export type Written = Record<string, [hash: string, state: string]>;

export type SavedOutputs = [sourceName: string, Written][];

/** What each source has put on disk. */
export class Outputs extends Map<string, Written> {
  /** The sources of which an output has been changed or removed since. */
  damaged(): string[] {
    const isDamaged = ([fileName, left]: [string, Written[string] | null]) => stateOf(fileName) !== left?.[1];
    return [...this].flatMap(([sourceName, written]) => (Object.entries(written).some(isDamaged) ? sourceName : []));
  }
}
