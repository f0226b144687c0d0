import { prepareRules } from "../checks/run-rules.js";
import { isErrorDiagnostic } from "../compiler/diagnostics.js";
import type * as ts from "../compiler/types.js";
import type { Finding, ProjectFinding } from "../model/findings.js";
import { hash } from "../model/hash.js";
import { groupBy, memo } from "../model/memo.js";
import type { Options } from "../model/options.js";
import { withoutExtension } from "../model/paths.js";
import type { Processed } from "../model/processed.js";
import type { Reader } from "../read/reader.js";
import { Budget } from "./budget.js";
import { restoreDiagnostic, toDiagnostic, withNote } from "./diagnostics.js";
import { Erasures } from "./remembered/erasures.js";
import { FileCheck } from "./file-check.js";
import { Guard } from "./guard.js";
import type { Changes, Following, Ledger } from "./remembered/ledger.js";
import { settingsKeyOf } from "./remembered/settings-key.js";
import { LoweredProgram, type ScriptSettings } from "./lowered-program.js";

const NO_SUCH_MODULE = 2307;

/**
 * Checks and emits one program, after processing. Every host asks this class, so that all give one answer. Files go
 * by their names, and positions are those of the user's text.
 */
export class Compilation {
  /** Every file is as it was written, or generated. */
  readonly program: ts.Program;
  /** Set for a host that builds more than once. */
  ledger: Ledger | undefined;
  /** Set by a tool before it asks for anything. */
  scriptSettings: ScriptSettings = {};
  readonly guard: Guard;
  readonly budget = new Budget();
  readonly erasures: Erasures;
  private scopes: (() => Iterable<string>)[] = [];
  private readonly lowered: LoweredProgram[] = [];
  private readonly checks = new Map<string, FileCheck>();
  private readonly findings = new Map<string, readonly Finding[]>();
  private readonly processorFindings = new Map<string | undefined, ProjectFinding[]>();

  constructor(
    readonly reader: Reader,
    readonly options: Options,
    readonly processed: Processed,
    /** For questions about annotations. It may lack the latest added members, and may have made its checker already. */
    readonly annotationReader = reader,
  ) {
    this.erasures = new Erasures(annotationReader);
    this.program = reader.program;
    this.guard = new Guard(reader.ts);
    for (const finding of processed.findings) memo(this.processorFindings, finding.fileName, () => []).push(finding);
  }

  /** Says which files will be asked about: those of the first scope, or else of the next. Any other means all. */
  expect(...scopes: (() => Iterable<string>)[]): void {
    this.scopes = scopes;
  }

  /** Takes from a ledger what still holds, and keeps in it what is found. */
  keepIn(ledger: Ledger, following: Following): Changes {
    const { reader } = this;
    const changes = ledger.advance(reader, settingsKeyOf(reader, this.options), this.processed.edited, following);
    this.ledger = this.erasures.ledger = ledger;
    this.budget.takeOver(reader.files.ownNames, ledger);
    this.expect(() => this.unknownNames);
    return changes;
  }

  /** The own files whose findings the ledger does not have. */
  get unknownNames(): string[] {
    return this.reader.files.ownNames.filter((fileName) => !this.ledger?.entryOf(fileName).findings);
  }

  /** The program in which a file is checked and emitted. */
  loweredFor(fileName: string): LoweredProgram {
    const { files } = this.reader;
    const serves = (fileNames: ReadonlySet<string>) => fileNames.has(fileName) || !files.isOwn(fileName);
    const known = this.lowered.find(({ fileNames }) => serves(fileNames));
    if (known) return known;
    for (;;) {
      const fileNames = new Set([...(this.scopes.shift()?.() ?? files.ownNames)].filter((name) => files.isOwn(name)));
      if (!serves(fileNames)) continue;
      this.lowered.push(new LoweredProgram(this, fileNames));
      return this.lowered.at(-1)!;
    }
  }

  /** Whether a file is checked and emitted by the program itself, as without ts-apt. */
  isUntouched(fileName: string): boolean {
    const lowered = this.loweredFor(fileName);
    return lowered.reader === this.reader && !lowered.planOf(fileName) && !this.guard.failures.has(fileName);
  }

  /** Those that belong to no source file: of options, dependencies and processors. */
  projectDiagnostics(): ts.Diagnostic[] {
    return [...(this.processorFindings.get(undefined) ?? []), ...this.reader.files.recordFindings()].map((finding) =>
      toDiagnostic(finding, undefined, this.options.warningsAsErrors),
    );
  }

  /** Everything that tsc would print before it emits. */
  allDiagnostics(): ts.Diagnostic[] {
    const { fileNames } = this.program;
    const syntax = fileNames.flatMap((fileName) => this.syntaxErrors(fileName));
    if (syntax.length) return syntax;
    const general = [...this.program.optionErrors(), ...this.projectDiagnostics()];
    if (general.some(isErrorDiagnostic)) return general;
    this.check(fileNames);
    return [
      ...general,
      ...this.globalErrors(),
      ...fileNames.flatMap((name) => [...this.compilerErrors(name), ...this.diagnosticsOf(name)]),
    ];
  }

  /** Has the compiler check files before any rule asks it anything: the order in which it meets types shows in its output. */
  check(fileNames: readonly string[]): void {
    for (const [lowered, names] of groupBy(fileNames, (name) => this.loweredFor(name)))
      lowered.reader.program.check(names);
  }

  /** Does what the rules can while the compiler is at work. */
  prepareRules(): void {
    for (const [{ reader }, names] of groupBy(this.unknownNames, (name) => this.loweredFor(name)))
      this.guard.run(names[0]!, undefined, () => prepareRules(reader, names, this.options));
  }

  /** To be asked after the check. */
  globalErrors(): readonly ts.Diagnostic[] {
    return this.lowered.flatMap(({ reader }) => reader.program.globalErrors());
  }

  /** One whose checker is needed anyway, for a question to which every program has the same answer. */
  get checkedProgram(): ts.Program {
    return this.lowered[0]?.reader.program ?? this.program;
  }

  syntaxErrors(fileName: string): ts.Diagnostic[] {
    return this.program.syntaxErrors(fileName).map((error) => this.withOrigin(error));
  }

  /** TypeScript's errors, without those that annotations lift or silence. `found` are those that a host has had it find. */
  compilerErrors(fileName: string, found?: readonly ts.Diagnostic[]): ts.Diagnostic[] {
    if (this.reader.files.declaresMembers(fileName)) return [];
    const errors = this.reader.files.isOwn(fileName)
      ? this.checkOf(fileName).errors(found)
      : this.loweredFor(fileName).reader.program.typeErrors(fileName);
    return this.explain(fileName, errors);
  }

  declarationErrors(fileName: string): ts.Diagnostic[] {
    return this.explain(fileName, this.loweredFor(fileName).reader.program.declarationErrors(fileName));
  }

  /** TypeScript's errors about names inside annotations, for a host that shows no other type errors. */
  unresolvedInAnnotations(fileName: string): ts.Diagnostic[] {
    return this.explain(fileName, this.checkOf(fileName).unresolved());
  }

  /** ts-apt's own findings in a file. */
  findingsOf(fileName: string): readonly Finding[] {
    if (!this.reader.files.isOwn(fileName)) return [];
    const own = this.ledger?.entryOf(fileName).findings ?? memo(this.findings, fileName, () => this.find(fileName));
    const [reported, failure] = [this.processorFindings.get(fileName), this.guard.failures.get(fileName)];
    return reported || failure ? [...own, ...((reported ?? []) as Finding[]), ...(failure ? [failure] : [])] : own;
  }

  diagnosticsOf(fileName: string): ts.Diagnostic[] {
    return this.findingsOf(fileName).map((finding) => this.toDiagnostic(fileName, finding));
  }

  /** Changes when ts-apt would change the file's output, or TypeScript's errors in it, differently. Empty if it does neither. */
  stampOf(fileName: string): string {
    const { unused, fallthrough } = this.options.lint;
    const parts = this.guard.run(fileName, undefined, () => this.loweredFor(fileName).signatureOf(fileName));
    return parts || unused || fallthrough ? hash(JSON.stringify([parts, unused, fallthrough])) : "";
  }

  /** Moves errors that were found in the work on a file to the user's text, and names the processor behind its code. */
  explain(fileName: string, errors: readonly ts.Diagnostic[], part: ts.EmitPart = "declarations"): ts.Diagnostic[] {
    const stepsTo = (name: string) => this.loweredFor(fileName).stepsTo(name, part);
    return errors.map((error) => this.withOrigin(restoreDiagnostic(error, this.program, stepsTo)));
  }

  toDiagnostic(fileName: string, finding: Finding): ts.Diagnostic {
    return toDiagnostic(finding, this.program.sourceOf(fileName), this.options.warningsAsErrors);
  }

  /** Names the processor behind a generated file. */
  withOrigin(diagnostic: ts.Diagnostic): ts.Diagnostic {
    const origin = diagnostic.file && this.processed.generated.get(diagnostic.file.fileName)?.origin;
    const note = origin ?? this.hintFor(diagnostic);
    return note ? withNote(diagnostic, note) : diagnostic;
  }

  /** For an import of a generated file that lies elsewhere. */
  private hintFor({ code, file, start = 0, length = 0 }: ts.Diagnostic): string | undefined {
    const { generated, generatedDir } = this.processed;
    const wanted =
      code === NO_SUCH_MODULE && /generated\/(.*).$/.exec(file?.text.slice(start, start + length) ?? "")?.[1];
    if (
      !wanted ||
      ![...generated.keys()].some((name) => withoutExtension(name) === withoutExtension(`${generatedDir}/${wanted}`))
    )
      return undefined;
    return `It is generated in '${generatedDir}'. Set the ts-apt option 'generatedDir' to the folder that is meant here.`;
  }

  private checkOf(fileName: string): FileCheck {
    return memo(
      this.checks,
      fileName,
      () => new FileCheck(this.reader, this.loweredFor(fileName), fileName, this.options, this.guard),
    );
  }

  private find(fileName: string): readonly Finding[] {
    const { findings, isLasting } = this.checkOf(fileName).findings();
    if (this.ledger && isLasting && !this.budget.isSpent) this.ledger.entryOf(fileName).findings = findings;
    return findings;
  }
}
