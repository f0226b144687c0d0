// What a session knows of the generated files from one build to the next, so that a rebuild looks at few of them.
import { differingFiles } from "../../compiler/program.js";
import type * as ts from "../../compiler/types.js";
import { hasHeaderFor } from "../../model/generated-header.js";
import type { Processed } from "../../model/processed.js";
import { GeneratedDirectory, type Verdicts } from "../../processing/files/generated-directory.js";
import { Listing } from "../../processing/files/listing.js";
import type { Reader } from "../../read/reader.js";

/** The generated files as one build finds them. */
export interface Found {
  readonly directory: GeneratedDirectory;
  /** The paths of what an earlier build has generated, on disk or in the program. */
  readonly generatedBefore: ReadonlySet<string>;
  /** The paths at which the disk or the program may not be as the last build has left them. Undefined means all. */
  readonly doubted: ReadonlySet<string> | undefined;
}

export class GeneratedState {
  private listing: Listing | undefined;
  private generated: Processed["generated"] | undefined;
  /** Of a build after which the program and the disk agreed with its outputs. */
  private settled: (Pick<ts.Program, "fileNames" | "sources"> & { verdicts: Verdicts }) | undefined;

  get isFresh(): boolean {
    return !this.generated;
  }

  /** Without `readsDisk`, the directory counts as empty. Throws a `ManifestError`. */
  find(reader: Reader, root: string, readsDisk: boolean): Found {
    const { program } = reader;

    const { generated, settled } = this;
    this.generated ??= new Map();
    this.settled = undefined;
    if (this.listing?.root !== root) this.listing = new Listing(root);
    // In a later build, a host may not have noticed yet what the one before it wrote.
    const directory = new GeneratedDirectory(this.listing, (fileName) => {
      const text = program.sourceOf(fileName)?.text;
      return !generated || text === generated.get(fileName)?.content ? text : undefined;
    });
    const replaced = settled && differingFiles(settled, program);
    const earlier = replaced && { ...settled.verdicts, replaced };
    const doubted = readsDisk ? directory.read(earlier) : undefined;
    const leftOvers = leftOversOf(reader, directory, doubted);
    return leftOvers.length
      ? { directory, generatedBefore: new Set([...directory.generated, ...leftOvers]), doubted: undefined }
      : { directory, generatedBefore: directory.generated, doubted };
  }

  /** `program` is the finished one, if the build was complete. */
  keep({ directory, generatedBefore }: Found, generated: Processed["generated"], program?: ts.Program): void {
    this.generated = generated;
    if (program && generatedBefore === directory.generated)
      this.settled = { fileNames: program.fileNames, sources: program.sources, verdicts: directory.verdicts };
  }
}

/** The generated sources that a build has removed, and that the host's program still has. */
function leftOversOf({ files, program }: Reader, { root, generated }: GeneratedDirectory, among?: Iterable<string>) {
  const all = () =>
    files.lasting(`within ${root}`, () => program.fileNames.filter((fileName) => fileName.startsWith(`${root}/`)));
  return [...(among ?? all())].filter(
    (fileName) =>
      !generated.has(fileName) && hasHeaderFor(fileName.slice(root.length + 1), program.sourceOf(fileName)?.text ?? ""),
  );
}
