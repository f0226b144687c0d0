import type { sync } from "./client.js";

const MOST_STEPS = 12;
/** A step costs about as much as it does to put this many files into a new program. */
const FILES_A_STEP = 40;

/** The compiler swaps one file in a moment. For two at once it makes the program anew, so a few go one by one. */
export const stepsOf = <T>(files: readonly T[], isSame: boolean, size: number): (readonly T[])[] =>
  isSame && files.length > 1 && files.length <= Math.min(MOST_STEPS, size / FILES_A_STEP)
    ? files.map((file) => [file])
    : [files];

export function inSteps(first: sync.Snapshot, changes: readonly sync.CreateSnapshotParams[]): sync.Snapshot {
  return changes.reduce((before: sync.Snapshot, change) => {
    const next = before.update(change);
    if (before !== first) before.dispose();
    return next;
  }, first);
}
