import { UNCHECKED } from "../compiler/program.js";
import type * as ts from "../compiler/types.js";
import { blanksOf, liftScan } from "../lowering/blanks.js";
import type { Plan } from "../lowering/plan.js";
import { memo } from "../model/memo.js";
import { isDeclarationName } from "../model/paths.js";
import type { Processed } from "../model/processed.js";
import { TextEdits } from "../model/text-edits.js";
import type { Lift } from "../read/files.js";
import { Reader } from "../read/reader.js";
import type { Budget } from "./budget.js";
import type { Erasures } from "./remembered/erasures.js";
import type { Guard } from "./guard.js";

/** How a tool wants its JavaScript, where that is not as tsc would write it. */
export interface ScriptSettings extends Pick<ts.Changes, "options" | "format"> {
  readonly hidesFromCoverage?: boolean;
}

/** What the lowered programs of one compilation share. */
interface Whole {
  readonly reader: Reader;
  readonly processed: Processed;
  readonly guard: Guard;
  readonly scriptSettings: ScriptSettings;
  readonly budget: Budget;
  readonly erasures: Erasures;
}

/* eslint-disable @typescript-eslint/no-require-imports -- a project without annotations does not pay for these */
const planning = () => require("../lowering/plan.js") as typeof import("../lowering/plan.js");
const scripting = () => require("../lowering/script-text.js") as typeof import("../lowering/script-text.js");
const finishing = () => require("../lowering/output.js") as typeof import("../lowering/output.js");
/* eslint-enable @typescript-eslint/no-require-imports */

/**
 * The program that the compiler checks: some files have blanks for annotations, and the code that processors add.
 * Any other file is as it was written, which gives it the same types, so a rebuild lowers only what it has to.
 */
export class LoweredProgram {
  readonly reader: Reader;
  private readonly edits = new Map<string, TextEdits>();
  private readonly plans = new Map<string, Plan | undefined>();
  private readonly scripts = new Map<string, TextEdits | undefined>();
  private scriptProgram: ts.Emitter | undefined;

  private readonly source: Reader;
  private readonly guard: Guard;
  private readonly settings: ScriptSettings;
  private readonly budget: Budget;

  constructor(
    whole: Whole,
    readonly fileNames: ReadonlySet<string>,
  ) {
    const { reader: source, guard, erasures } = whole;
    const { edited } = whole.processed;
    [this.source, this.guard, this.settings, this.budget] = [source, guard, whole.scriptSettings, whole.budget];
    const { ts, program } = source;
    const texts = new Map<string, string>();
    const muted: string[] = [];
    const hasCandidates = (fileName: string) =>
      guard.run(fileName, false, () => source.files.scan(program.getSourceFile(fileName)!).candidates.size > 0);
    const worthALook = [...fileNames].filter((fileName) => source.files.mayHaveAnnotations(fileName));
    program.expectTrees(worthALook);
    const marked = new Set(worthALook.filter(hasCandidates));
    expectImports(
      erasures.reader,
      [...marked].filter((fileName) => !erasures.has(fileName)),
      guard,
    );
    for (const fileName of fileNames) {
      const { insertions = [], declaredIn } = edited.get(fileName) ?? {};
      const blanks = marked.has(fileName)
        ? guard.run(fileName, [], () => blanksOf(source, program.getSourceFile(fileName)!, erasures.of(fileName)))
        : [];
      if (!blanks.length && !insertions.length) continue;
      const edits = new TextEdits(program.getSourceFile(fileName)!.text, [...insertions, ...blanks]);
      this.edits.set(fileName, edits);
      texts.set(fileName, edits.text);
      if (declaredIn !== undefined && program.sourceOf(declaredIn)) muted.push(declaredIn);
    }
    const lift: Lift = (file, scan) => {
      const edits = this.edits.get(file.fileName);
      const original = edits && program.getSourceFile(file.fileName)!;
      return original && liftScan(ts, { file: original, scan: source.files.scan(original) }, edits, { file, scan });
    };
    const asked = [...fileNames, ...source.files.foreignNames];
    const lowered = program.with({ texts, asked, muted, options: texts.size ? { noEmitOnError: false } : undefined });
    if (lowered !== program) lowered.expectTrees([...this.edits.keys()]);
    this.reader = lowered === program ? source : new Reader(ts, lowered, source.cache, { lift, program });
  }

  /** Undefined for a file that is checked as it was written. */
  editsOf(fileName: string): TextEdits | undefined {
    return this.edits.get(fileName);
  }

  /** False only if the file has no annotation, and calls nothing that the compiler completes. */
  isMarked(fileName: string): boolean {
    const { files } = this.source;
    return this.edits.has(fileName) || files.mayHaveAnnotations(fileName) || files.mayCallRuntime(fileName);
  }

  /** Undefined for a file without annotations. */
  planOf(fileName: string): Plan | undefined {
    const { reader } = this;
    const plan = () => {
      if (!this.plans.size)
        expectImports(
          reader,
          [...this.fileNames].filter((name) => this.isMarked(name)),
          this.guard,
        );
      if (!this.isMarked(fileName)) return void this.budget.charge(fileName, []);
      const file = reader.program.getSourceFile(fileName)!;
      const excess = this.budget.charge(fileName, reader.uses.in(file));
      if (excess) return planning().refusedPlan(excess);
      return reader.uses.in(file).length || reader.calls.in(file).length
        ? planning().planFile(reader, file)
        : undefined;
    };
    const mayHaveOne = this.fileNames.has(fileName) && !isDeclarationName(fileName);
    return mayHaveOne ? memo(this.plans, fileName, () => this.guard.run(fileName, undefined, plan)) : undefined;
  }

  /** From the checked text to the one with metadata. Undefined if they are the same. */
  scriptOf(fileName: string): TextEdits | undefined {
    const { reader } = this;
    const { hidesFromCoverage = false } = this.settings;
    const make = () => {
      const [plan, checked] = [this.planOf(fileName), this.editsOf(fileName)];
      const edits = [
        ...(checked?.edits.some(({ script }) => script) ? scripting().scriptFormsOf(checked) : []),
        ...(checked && hidesFromCoverage ? scripting().uncoveredMembersOf(checked) : []),
        ...(plan
          ? scripting().scriptEditsOf(reader, reader.program.getSourceFile(fileName)!, plan, {
              hidesFromCoverage,
              isCommonJs: this.isCommonJs(fileName),
            })
          : []),
      ];
      return edits.length ? new TextEdits(reader.program.getSourceFile(fileName)!.text, edits) : undefined;
    };
    return memo(this.scripts, fileName, () => this.guard.run(fileName, undefined, make));
  }

  private isCommonJs(fileName: string): boolean {
    const { program, ts } = this.reader;
    const { format, options } = this.settings;
    if (options) return format === "commonjs";
    return !program.emitsModule(fileName) && program.options.module !== ts.ModuleKind.System;
  }

  /** The edits that lead from the user's text to the one that a part is emitted from. */
  stepsTo(fileName: string, part: ts.EmitPart): TextEdits[] {
    return [this.editsOf(fileName), part === "script" ? this.scriptOf(fileName) : undefined].filter((step) => !!step);
  }

  /** Declarations never come from the text with metadata, which would show in them. */
  programFor(fileName: string, part: ts.EmitPart): ts.Emitter {
    const { program } = this.reader;
    const { options, format } = this.settings;
    if (part === "declarations" || (!options && !this.scriptOf(fileName))) return program;
    if (!this.scriptProgram) {
      const texts = new Map<string, string>();
      for (const name of this.fileNames) if (this.scriptOf(name)) texts.set(name, this.scriptOf(name)!.text);
      this.scriptProgram = options
        ? program.with({ texts, options: { ...options, ...UNCHECKED }, format })
        : program.withScripts(texts);
    }
    return this.scriptProgram;
  }

  /** Adds the records, and makes the map lead to the user's text. A tool's bundle has no use for records. */
  finish(emitted: ts.Emitted): ts.Emitted {
    const { sourceName, part } = emitted;
    // Declarations that the options do not ask for are only compared, by a builder.
    const isWritten = part === "script" ? !this.settings.options : hasDeclarations(this.source.program.options);
    const plan = isWritten ? this.planOf(sourceName) : undefined;
    const steps = this.stepsTo(sourceName, part);
    if (!plan && !steps.length) return emitted;
    return this.guard.run(sourceName, emitted, () => finishing().finishOutput(this.source.ts, emitted, plan, steps));
  }

  /** Changes when ts-apt would change the file's output, or TypeScript's errors in it, differently. */
  signatureOf(fileName: string): unknown {
    const { uses, program } = this.reader;
    const plan = this.planOf(fileName);
    if (!plan) return this.editsOf(fileName)?.text;
    const lifting = uses
      .in(program.getSourceFile(fileName)!)
      .map(({ span, type, annotation, mentions }) => [
        span.start,
        type.builtIn,
        mentions.length,
        type.builtIn === "SuppressWarnings" && annotation?.values.get("value"),
      ]);
    const record = hasDeclarations(program.options) && plan.declarationRecord(() => true);
    return [this.stepsTo(fileName, "script").at(-1)?.text, lifting, plan.scriptRecord, record, plan.deprecations];
  }
}

/** Annotations and the runtime's functions are found by following imports. */
function expectImports(reader: Reader, fileNames: Iterable<string>, guard: Guard): void {
  const { files } = reader;
  const [first] = fileNames;
  if (first === undefined || !files.usesRuntime) return;
  guard.run(first, undefined, () => reader.names.expectImportsOf(() => files.treesWith(fileNames, () => true)));
}

export const hasDeclarations = ({ declaration, composite }: ts.CompilerOptions): boolean =>
  !!(declaration || composite);
