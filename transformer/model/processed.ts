import type { ProjectFinding } from "./findings.js";
import type { Edit } from "./text-edits.js";

/** The code that processors add to one file. */
export interface Edited {
  readonly insertions: readonly Edit[];
  /** The generated file that declares the added members, for programs that lack them. */
  readonly declaredIn?: string;
}

/** What processing leaves for the later stages. Files go by their paths. */
export interface Processed {
  readonly findings: readonly ProjectFinding[];
  readonly edited: ReadonlyMap<string, Edited>;
  /** By generated file: who made it, and from what. */
  readonly origins: ReadonlyMap<string, () => string>;
  /** The files that processors were loaded from. */
  readonly loadedFiles: readonly string[];
  /** Whether a processor looks at declarations that have no annotation. */
  readonly isUniversal: boolean;
  /** Whether the result follows from the files that the build has read: no processor may have looked elsewhere. */
  readonly isRepeatable: boolean;
  /** Undefined if no processor has run. */
  readonly generatedDir?: string;
  readonly generated: ReadonlyMap<string, string | Uint8Array>;
}
