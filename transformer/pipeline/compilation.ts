import type ts from "typescript";
import {
  filterCompilerErrors,
  holdersToSpare,
  isMissingOverride,
  keyOfCompilerError,
} from "../checks/compiler-errors.js";
import { runRules, type RuleResults } from "../checks/run-rules.js";
import type { Plan } from "../lowering/plan.js";
import { contains, internalFailure, isError, type Finding, type ProjectFinding } from "../model/findings.js";
import type { Options } from "../model/options.js";
import { memo } from "../read/nodes.js";
import {
  internalProgram,
  isUnchecked,
  markReferenced,
  withoutDecorators,
  type Emit,
  type GetFileDiagnostics,
} from "../compiler/classic/internals.js";
import type { Reader } from "../read/reader.js";
import { addedBy, directiveFor, restoreDiagnostic, toDiagnostic, withNote, type Edited } from "./diagnostics.js";
import { hash, type Ledger } from "./ledger.js";

/** What processing leaves for the later stages. */
export interface Processed {
  readonly findings: readonly ProjectFinding[];
  readonly edited: ReadonlyMap<string, Edited>;
  /** By generated file: who made it, and from what. */
  readonly origins: ReadonlyMap<string, () => string>;
  /** The files that processors were loaded from. */
  readonly loadedFiles: readonly string[];
  /** Whether a processor looks at declarations that have no annotation. */
  readonly isUniversal: boolean;
  /** By path. */
  readonly generated: ReadonlyMap<string, string | Uint8Array>;
}

// eslint-disable-next-line @typescript-eslint/no-require-imports -- a project without annotations does not pay for it
const emitting = () => require("../lowering/index.js") as typeof import("../lowering/index.js");

const UNUSED_EXPECTATION = 2578;
const UNRESOLVED_MODULE = 2307;
const MISSING_EXPORT = 2305;

/** Checks and emits one program, after processing. Every host asks this class, so that all give one answer. */
export class Compilation {
  readonly program: ts.Program;
  /** Set by a host that builds more than once. */
  ledger: Ledger | undefined;
  private readonly getBindAndCheckDiagnostics: GetFileDiagnostics;
  private readonly compilerResults = new Map<ts.SourceFile, readonly ts.Diagnostic[]>();
  private recordFindings: ProjectFinding[] | undefined;
  private readonly prepared = new Set<ts.SourceFile>();
  private readonly findings = new Map<ts.SourceFile, readonly Finding[]>();
  private readonly checks = new Map<ts.SourceFile, RuleResults>();
  private readonly plans = new Map<ts.SourceFile, Plan | undefined>();
  private readonly failures = new Map<ts.SourceFile, Finding>();
  private readonly processorFindings = new Map<string | undefined, ProjectFinding[]>();

  constructor(
    readonly reader: Reader,
    readonly options: Options,
    readonly processed: Processed,
  ) {
    this.program = reader.program;
    // Taken now, before a host wraps it.
    this.getBindAndCheckDiagnostics = internalProgram(this.program).getBindAndCheckDiagnostics;
    for (const finding of processed.findings) memo(this.processorFindings, finding.fileName, () => []).push(finding);
  }

  /** Those that belong to no source file: of options, dependencies and processors. */
  projectDiagnostics(): ts.Diagnostic[] {
    this.recordFindings ??= this.reader.recordFindings();
    return [...(this.processorFindings.get(undefined) ?? []), ...this.recordFindings].map((finding) =>
      this.toDiagnostic(finding, undefined),
    );
  }

  /** Everything that tsc would print before it emits, for a program that is not patched. */
  allDiagnostics(): ts.Diagnostic[] {
    const { program } = this;
    const syntax = program.getSyntacticDiagnostics().map((error) => this.explain(error));
    if (syntax.length) return syntax;
    const general = [
      ...program.getOptionsDiagnostics(),
      ...program.getGlobalDiagnostics(),
      ...this.projectDiagnostics(),
    ];
    if (general.some(({ category }) => category === this.reader.ts.DiagnosticCategory.Error)) return general;
    const files = program.getSourceFiles();
    for (const file of files) this.bindAndCheck(file);
    return [
      ...general,
      ...files.flatMap((file) => this.filter(file, program.getSemanticDiagnostics(file))),
      ...files.flatMap((file) => this.diagnosticsOf(file)),
    ];
  }

  /** Has the compiler check a file, if it has not yet. Returns its errors as they are. */
  bindAndCheck(file: ts.SourceFile, token?: ts.CancellationToken): readonly ts.Diagnostic[] {
    const { reader } = this;
    return memo(this.compilerResults, file, () => {
      this.prepare(file);
      const spared = reader.isOwn(file) ? this.guard(file, [], () => holdersToSpare(reader, file)) : [];
      return withoutDecorators(reader.ts, spared, () => this.getBindAndCheckDiagnostics(file, token));
    });
  }

  /** Must precede the compiler's check of the file. */
  prepare(file: ts.SourceFile): void {
    const { reader } = this;
    if (this.prepared.has(file) || !reader.isOwn(file)) return;
    this.prepared.add(file);
    this.guard(file, undefined, () => {
      for (const { mentions } of reader.uses.in(file))
        for (const { symbol } of mentions) markReferenced(reader.ts, symbol);
    });
  }

  /** TypeScript's errors in a file, without those that annotations lift or silence, at the user's positions. */
  filter(file: ts.SourceFile, errors: readonly ts.Diagnostic[]): readonly ts.Diagnostic[] {
    if (!errors.length || !this.reader.isOwn(file)) return errors;
    const edits = this.editedOf(file)?.edits;
    const isExpected = ({ start }: ts.Diagnostic) =>
      this.check(file).findings.some(
        (finding) => isError(finding) && directiveFor(file, finding.span.start)?.start === start,
      );
    return this.guard(file, errors, () => filterCompilerErrors(this.reader, file, this.options.lint, errors))
      .filter((error) =>
        error.code === UNUSED_EXPECTATION
          ? !isExpected(error)
          : !(isMissingOverride(error) && edits?.locate(error.start!).insertion),
      )
      .filter((error) => !this.isUsedByAddedCode(file, error))
      .map((error) => this.explain(error));
  }

  /** An editor checks the file without what processors add, which may be all that reads a private member. */
  private isUsedByAddedCode(file: ts.SourceFile, error: ts.Diagnostic): boolean {
    const edited = this.processed.edited.get(file.fileName);
    return (
      edited?.original === file &&
      keyOfCompilerError(error) === "unused" &&
      edited.edits.mentions(file.text.slice(error.start, error.start! + error.length!))
    );
  }

  /** Moves an error in added code to the user's text, and names the processor behind generated code. */
  explain(diagnostic: ts.Diagnostic): ts.Diagnostic {
    const { origins, edited } = this.processed;
    const origin = diagnostic.file && origins.get(diagnostic.file.fileName);
    const explained = origin ? withNote(diagnostic, origin()) : diagnostic;
    return edited.size ? restoreDiagnostic(explained, (file) => this.editedOf(file)) : explained;
  }

  /** TypeScript's own errors, as `filter` leaves them. */
  compilerErrors(file: ts.SourceFile, token?: ts.CancellationToken): readonly ts.Diagnostic[] {
    return this.filter(file, this.bindAndCheck(file, token));
  }

  /** TypeScript's errors about names inside annotations, for a host that shows no other type errors. */
  unresolvedInAnnotations(file: ts.SourceFile): ts.Diagnostic[] {
    const unresolved = this.reader.uses.in(file).filter((use) => use.isUnresolved);
    if (!unresolved.length) return [];
    const isCause = (error: ts.Diagnostic) =>
      error.code === UNRESOLVED_MODULE ||
      error.code === MISSING_EXPORT ||
      unresolved.some(({ span }) => contains(span, error.start!));
    return [...this.filter(file, this.bindAndCheck(file).filter(isCause))];
  }

  /** ts-apt's findings in a file, at the user's positions. */
  findingsOf(file: ts.SourceFile): readonly Finding[] {
    if (!this.reader.isOwn(file)) return [];
    const own = memo(this.findings, file, () => this.ledger?.entryOf(file).findings ?? this.find(file));
    const failure = this.failures.get(file);
    return [...own, ...((this.processorFindings.get(file.fileName) ?? []) as Finding[]), ...(failure ? [failure] : [])];
  }

  diagnosticsOf(file: ts.SourceFile): ts.Diagnostic[] {
    const original = this.editedOf(file)?.original ?? file;
    return this.findingsOf(file).map((finding) => this.toDiagnostic(finding, original));
  }

  /** Undefined for a file that is emitted exactly as without the plugin. */
  planOf(file: ts.SourceFile): Plan | undefined {
    const { reader } = this;
    const plan = () =>
      reader.uses.in(file).length || reader.calls.in(file).length ? emitting().planFile(reader, file) : undefined;
    return memo(this.plans, file, () =>
      reader.isOwn(file) && !file.isDeclarationFile ? this.guard(file, undefined, plan) : undefined,
    );
  }

  /** Changes when ts-apt would change the file's output, or TypeScript's errors in it, differently. Empty if it does neither. */
  stampOf(file: ts.SourceFile): string {
    const { unused, fallthrough } = this.options.lint;
    const plan = this.planOf(file);
    const parts = plan && this.guard(file, undefined, () => emitting().signatureOf(this.reader, file, plan));
    return parts || unused || fallthrough ? hash(JSON.stringify([parts, unused, fallthrough])) : "";
  }

  editedOf(file: ts.SourceFile): Edited | undefined {
    const edited = this.processed.edited.get(file.fileName);
    return edited && edited.original !== file ? edited : undefined;
  }

  /** `emit` with annotations erased and recorded. */
  wrapEmit(emit: Emit, scriptRecords = true): Emit {
    const { reader, program } = this;
    return (target, write = internalProgram(program).writeFile, token, only, transformers, ...rest) => {
      const failedBefore = new Set(this.failures.keys());
      const files = target ? [target] : reader.ownFiles();
      for (const file of files) this.prepare(file);
      const isUntouched =
        !this.processed.generated.size && !this.processed.edited.size && files.every((file) => !this.planOf(file));
      if (isUntouched && failedBefore.size === this.failures.size)
        return emit(target, write, token, only, transformers, ...rest);
      const { Emitter } = emitting();
      const emitter = new Emitter(
        reader.ts,
        { planOf: (file) => this.planOf(file), editsOf: (file) => this.editedOf(file)?.edits, guard: this.guard },
        program.getCompilerOptions(),
      );
      const result = emit(
        target,
        emitter.writer(write, scriptRecords),
        token,
        only,
        emitter.transformers(transformers),
        ...rest,
      );
      // Under noEmitOnError these are the errors that were explained before.
      const isBlocked = result.emitSkipped && program.getCompilerOptions().noEmitOnError;
      const failures = [...this.failures]
        .filter(([file]) => !failedBefore.has(file))
        .map(([file, failure]) => this.toDiagnostic(failure, file));
      return {
        ...result,
        diagnostics: [
          ...result.diagnostics.map((diagnostic) => (isBlocked ? diagnostic : this.explain(diagnostic))),
          ...failures,
        ],
      };
    };
  }

  /** One diagnostic that names the file takes the place of a stack trace. */
  private readonly guard = <T>(file: ts.SourceFile, fallback: T, action: () => T): T => {
    try {
      return action();
    } catch (error) {
      if (error instanceof this.reader.ts.OperationCanceledException) throw error;
      if (!this.failures.has(file))
        this.failures.set(file, { ...internalFailure(error, `'${file.fileName}'`), span: { start: 0, end: 0 } });
      return fallback;
    }
  };

  private check(file: ts.SourceFile): RuleResults {
    const { reader, options } = this;
    const none = { findings: [], dependsOnProject: false };
    return memo(this.checks, file, () => {
      if (isUnchecked(reader.ts, this.program, file)) return none;
      const compilerErrors = this.bindAndCheck(file);
      const results = this.guard(file, none, () => runRules(reader, file, options.lint, compilerErrors));
      return { ...results, findings: [...results.findings, ...(this.planOf(file)?.findings ?? [])] };
    });
  }

  private find(file: ts.SourceFile): readonly Finding[] {
    const { findings: all, dependsOnProject } = this.check(file);
    const edits = this.editedOf(file)?.edits;
    const findings = all
      .filter((finding) => !isError(finding) || !directiveFor(file, finding.span.start))
      .flatMap((finding): Finding[] => {
        const { span, insertion } = edits?.restore(finding.span) ?? { span: finding.span };
        // The user can do nothing about a warning in added code.
        if (insertion)
          return finding.key
            ? []
            : [{ ...finding, span, message: `${finding.message} ${addedBy(insertion.processor)}` }];
        return [{ ...finding, span }];
      })
      .sort((a, b) => a.span.start - b.span.start);
    const isLasting = !dependsOnProject && !this.failures.has(file) && !(edits && this.compilerErrors(file).length);
    if (this.ledger && isLasting) this.ledger.entryOf(file).findings = findings;
    return findings;
  }

  private toDiagnostic(finding: ProjectFinding, file: ts.SourceFile | undefined): ts.Diagnostic {
    return toDiagnostic(this.reader.ts, finding, file, this.options.warningsAsErrors);
  }
}
