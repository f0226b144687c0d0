import type { SourceText } from "../diagnostics.js";
import { readSource, stateOf } from "../text-file.js";

/** The texts of files on disk, read on this side: that is cheaper than to fetch their trees. */
export class Sources {
  private readonly known = new Map<string, { state: string; source: SourceText | undefined }>();

  /** The same object for as long as the text is the same. */
  read(fileName: string): SourceText | undefined {
    const before = this.known.get(fileName);
    const state = stateOf(fileName);
    if (before?.state === state) return before.source;
    const text = readSource(fileName);
    const source = text === undefined ? undefined : before?.source?.text === text ? before.source : { fileName, text };
    this.known.set(fileName, { state, source });
    return source;
  }
}
