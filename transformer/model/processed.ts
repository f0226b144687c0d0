import type { ProjectFinding } from "./findings.js";
import type { Edit } from "./text-edits.js";

/** The code that processors add to one file. */
export interface Edited {
  readonly insertions: readonly Edit[];
  /** The names that its imports want. One that the file's text has already gets a number. */
  readonly wantedNames: readonly string[];
  /** The generated file that declares the added members, for programs that lack them. */
  readonly declaredIn?: string;
}

export interface GeneratedFile {
  readonly content: string | Uint8Array;
  /** Only a source has one: the sentence that an error in it ends with, which says who made it, and from what. */
  readonly origin?: string;
}

/** What one processor has done in a build, for `--diagnostics`. */
export interface ProcessorRun {
  readonly name: string;
  readonly milliseconds: number;
  readonly elements: number;
  readonly reason: string;
}

/** What processing leaves for the later stages. Files go by their paths. */
export interface Processed {
  readonly findings: readonly ProjectFinding[];
  readonly edited: ReadonlyMap<string, Edited>;
  /** The files that processors were loaded from. */
  readonly loadedFiles: readonly string[];
  /** Whether a processor looks at declarations that have no annotation. */
  readonly isUniversal: boolean;
  /** Whether the result follows from the files that the build has read: no processor may have looked elsewhere. */
  readonly isRepeatable: boolean;
  readonly runs?: readonly ProcessorRun[];
  /** Undefined if no processor has run. */
  readonly generatedDir?: string;
  readonly generated: ReadonlyMap<string, GeneratedFile>;
  /** The generated files that this build has put on disk, or removed. */
  readonly written?: readonly string[];
}

/** The lines that `--diagnostics` adds. */
export const describeRuns = ({ runs = [] }: Processed): string =>
  runs
    .map(
      ({ name, milliseconds, elements, reason }) =>
        `Processor ${name}: ${(milliseconds / 1000).toFixed(3)}s, ${elements} element${elements === 1 ? "" : "s"} (${reason})\n`,
    )
    .join("");
