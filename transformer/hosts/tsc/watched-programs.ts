import type ts from "typescript";
import { BuilderQuestions } from "../../compiler/classic/builder-questions.js";
import { internalFile, type TypeScript } from "../../compiler/classic/internals.js";
import { ClassicProgram } from "../../compiler/classic/program.js";
import { structureOf, type Structure } from "../../compiler/classic/structure.js";
import { changedAmong, showOnly } from "../../compiler/classic/succession.js";

type WatchHost = ts.CompilerHost & Pick<ts.LanguageServiceHost, "getCompilationSettings">;

/**
 * The programs of one watch. tsc goes over each file of a program several times in a rebuild, and generated files add to
 * that. So it is spared what need not be done again, and the declarations of added members, which it never checks.
 */
export class WatchedPrograms {
  private last: Pick<ClassicProgram, "raw" | "sources"> | undefined;
  /** That of the program which tsc itself has made. */
  private structure: Structure | undefined;
  private complete: ((next: ts.Program) => void) | undefined;
  private readonly questions = new BuilderQuestions();
  private stepBack: (() => void) | undefined;
  private hasBuilder = false;

  constructor(
    private readonly ts: TypeScript,
    private readonly host: ts.CompilerHost,
  ) {
    // A watch sets this just before it makes a program, and at no other time.
    let { hasInvalidatedResolutions } = host;
    Object.defineProperty(host, "hasInvalidatedResolutions", {
      get: () => hasInvalidatedResolutions,
      set: (value: typeof hasInvalidatedResolutions) => {
        hasInvalidatedResolutions = value;
        this.prepare();
      },
    });
  }

  open(raw: ts.Program): ClassicProgram {
    this.complete?.(raw);
    this.complete = undefined;
    this.structure = structureOf(raw);
    return new ClassicProgram(this.ts, raw, this.host, undefined, { asked: [] });
  }

  /** Takes note of the program that tsc goes on with. */
  handOver({ raw, sources }: ClassicProgram, hasGenerated: boolean): void {
    if (hasGenerated || sources !== raw.getSourceFiles()) this.last = { raw, sources };
    // Other tools watch without a builder, and their questions are for the checker.
    if (this.last && this.hasBuilder) this.stepBack = this.questions.standIn(this.ts, raw);
  }

  /** A builder has taken in that program. */
  noteBuilder(): void {
    this.hasBuilder = true;
    this.stepBack?.();
    this.stepBack = undefined;
  }

  private prepare(): void {
    const { host, last } = this;
    this.last = this.complete = undefined;
    if (!last) return;
    // The watch must not be asked about files that only ts-apt has added.
    const isOfWatch = structureOf(last.raw) === this.structure;
    const changed =
      isOfWatch &&
      changedAmong(last.raw, last.sources, {
        options: (host as WatchHost).getCompilationSettings(),
        hasInvalidatedResolutions: host.hasInvalidatedResolutions,
        hasChanged: (file) => host.getSourceFileByPath!(file.fileName, internalFile(file).resolvedPath, file) !== file,
      });
    this.complete = showOnly(last.raw, last.sources, changed || last.sources);
  }
}
