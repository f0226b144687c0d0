import type ts from "typescript";
import { internalFile, type TypeScript } from "../../compiler/classic/internals.js";
import { ClassicProgram } from "../../compiler/classic/program.js";
import { restoreFiles, structureOf } from "../../compiler/classic/structure.js";

/**
 * The programs of one watch. tsc goes over each file of a program several times in a rebuild, and only lowered programs
 * are checked. So the declarations of added members are kept from it, and carried from one program to the next here.
 */
export class WatchedPrograms {
  private last: Pick<ClassicProgram, "structure" | "sources"> | undefined;

  open(ts: TypeScript, raw: ts.Program, host: ts.CompilerHost): ClassicProgram {
    const { last } = this;
    const carried = last?.structure === structureOf(raw) ? restoreFiles(raw, last.sources) : [];
    const [texts, removed] = [new Map<string, string>(), new Set<string>()];
    for (const file of carried) {
      const now = host.getSourceFileByPath!(file.fileName, internalFile(file).path, file);
      if (!now) removed.add(file.fileName);
      else if (now !== file && now.text !== file.text) texts.set(file.fileName, now.text);
    }
    const program = new ClassicProgram(ts, raw, host, undefined, { isAsked: () => false });
    return texts.size || removed.size ? program.with({ texts, removed }) : program;
  }

  /** Takes note of the program that tsc goes on with. */
  handOver({ structure, sources }: ClassicProgram): void {
    this.last = { structure, sources };
  }
}
