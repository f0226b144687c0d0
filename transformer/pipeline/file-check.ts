import { filterCompilerErrors, isMissingOverride, isUnresolvedName } from "../checks/compiler-errors.js";
import { runRules, type RuleResults } from "../checks/run-rules.js";
import type * as ts from "../compiler/types.js";
import { contains, isError, type Finding, type Span } from "../model/findings.js";
import type { Options } from "../model/options.js";
import { nodeAt, spanOf } from "../read/nodes.js";
import type { Reader } from "../read/reader.js";
import { syntacticKindOf } from "../read/sites.js";
import { unresolvedCandidatesOf } from "../read/unresolved.js";
import { addedBy, directiveFor, toDiagnostic } from "./diagnostics.js";
import type { Guard } from "./guard.js";
import type { LoweredProgram } from "./lowered-program.js";

const UNUSED_EXPECTATION = 2578;
const UNFIT_OVERRIDE = [2416, 2425];
/** An import or export names what is not there. */
const BROKEN_IMPORT = [1192, 2305, 2306, 2307, 2459, 2460, 2613, 2614, 2724, 2792, 2834, 2835];

/** The compiler's errors in one lowered file, and what the rules find there. Positions are the lowered text's. */
export class FileCheck {
  private found: readonly ts.Diagnostic[] | undefined;
  private results: RuleResults | undefined;

  constructor(
    private readonly source: Reader,
    private readonly lowered: LoweredProgram,
    private readonly fileName: string,
    private readonly options: Options,
    private readonly guard: Guard,
  ) {}

  private get file(): ts.SourceFile {
    return this.lowered.reader.program.getSourceFile(this.fileName)!;
  }

  /** TypeScript's errors, without those that annotations lift or silence. */
  errors(all = this.compilerErrors()): readonly ts.Diagnostic[] {
    const { lowered, fileName } = this;
    if (!all.length) return all;
    const edits = lowered.editsOf(fileName);
    const isExpected = ({ start }: ts.Diagnostic) =>
      this.rules().findings.some((finding) => {
        const directive = isError(finding) && this.directiveFor(finding);
        return directive && contains(directive, edits?.locate(start!).position ?? start!);
      });
    const isLifted = (error: ts.Diagnostic) =>
      error.code === UNUSED_EXPECTATION
        ? isExpected(error)
        : edits?.locate(error.start!).edit && (isMissingOverride(error) || this.overridesMappedMethod(error));
    return this.guard
      .run(fileName, all, () => filterCompilerErrors(lowered.reader, this.file, this.options.lint, all))
      .filter((error) => !isLifted(error));
  }

  /** The errors about names in annotations, and in what may be one, for a host that shows no other type errors. */
  unresolved(): readonly ts.Diagnostic[] {
    const { lowered, fileName } = this;
    if (!lowered.isMarked(fileName) && !lowered.reader.program.sourceOf(fileName)!.text.includes("@")) return [];
    const { file } = this;
    const { reader } = lowered;
    const strangers = this.guard.run(fileName, [], () => unresolvedCandidatesOf(reader, file));
    const isWaiting = reader.uses.in(file).some((use) => use.isUnresolved);
    if (!isWaiting && !strangers.length) return [];
    const errors = reader.program.typeErrors(fileName);
    const broken = errors.filter(({ code }) => BROKEN_IMPORT.includes(code));
    const ofStrangers = strangers.flatMap(({ name, span, statement, isInProgram }) => {
      const found = statement
        ? broken.filter(({ start }) => contains(spanOf(statement), start!))
        : errors.filter((error) => isUnresolvedName(error) && contains(span, error.start!));
      // The mistake lies in a module on the way, such as one that only re-exports.
      const message = `'${name}' does not resolve, so it may be an annotation that would be lost. Follow its import.`;
      return found.length || !isInProgram
        ? found
        : toDiagnostic({ code: "notAnAnnotationType", message, span }, file, false);
    });
    return [...new Set([...(isWaiting ? [...broken, ...this.unresolvedNames()] : []), ...ofStrangers])];
  }

  /** At the user's positions. `isLasting` tells whether they hold for as long as the file and its imports do. */
  findings(): { findings: Finding[]; isLasting: boolean } {
    const { findings: all, dependsOnProject } = this.rules();
    const edits = this.lowered.editsOf(this.fileName);
    const findings = all
      .filter((finding) => !isError(finding) || !this.directiveFor(finding))
      .flatMap((finding): Finding[] => {
        if (!edits) return [finding];
        const { span, processor } = edits.restore(finding.span);
        const fix = finding.fix && { ...finding.fix, span: edits.restore(finding.fix.span).span };
        if (processor === undefined) return [{ ...finding, span, fix }];
        // The user can do nothing about a warning in added code.
        return finding.key ? [] : [{ code: finding.code, span, message: `${finding.message} ${addedBy(processor)}` }];
      })
      .sort((a, b) => a.span.start - b.span.start);
    return { findings, isLasting: !dependsOnProject && !this.guard.failures.has(this.fileName) };
  }

  /** A base such as Nest's `PartialType(Pet)` seems to have Pet's methods, as properties, and has none of them. */
  private overridesMappedMethod({ code, start }: ts.Diagnostic): boolean {
    if (!UNFIT_OVERRIDE.includes(code)) return false;
    const { ts, hierarchy } = this.lowered.reader;
    const member = ts.findAncestor(nodeAt(ts, this.file, start!), ts.isClassElement);
    const isMapped = ({ flags, declarations }: ts.Symbol) =>
      !(flags & ts.SymbolFlags.Method) && !!declarations?.every((node) => syntacticKindOf(ts, node) === "method");
    return !!member && hierarchy.overriddenBy(member).some(({ symbol }) => isMapped(symbol));
  }

  private compilerErrors(): readonly ts.Diagnostic[] {
    const { program } = this.lowered.reader;
    return (this.found ??= [
      ...program.typeErrors(this.fileName),
      ...this.guard.run(this.fileName, [], () => this.unresolvedNames()),
    ]);
  }

  /** What the compiler says of a name in an annotation that does not resolve. For that it must see the annotation. */
  private unresolvedNames(): ts.Diagnostic[] {
    const { source, lowered, fileName } = this;
    const edits = lowered.editsOf(fileName);
    const uses = edits
      ? lowered.reader.uses.in(this.file).filter((use) => use.isUnresolved && use.candidate.decorator)
      : [];
    if (!uses.length) return [];
    return source.program
      .typeErrors(fileName)
      .filter(isUnresolvedName)
      .map((error) => ({ ...error, start: edits!.forward(error.start!), relatedInformation: undefined }))
      .filter(({ start }) => uses.some(({ span }) => contains(span, start)));
  }

  private rules(): RuleResults {
    const { lowered, fileName } = this;
    const none = { findings: [], dependsOnProject: false };
    if (lowered.reader.program.isUnchecked(fileName)) return none;
    if (!this.results) {
      const errors = this.compilerErrors();
      const results = this.guard.run(fileName, none, () =>
        runRules(
          lowered.reader,
          { fileName, isMarked: lowered.isMarked(fileName), compilerErrors: errors },
          this.options,
        ),
      );
      this.results = { ...results, findings: [...results.findings, ...(lowered.planOf(fileName)?.findings ?? [])] };
    }
    return this.results;
  }

  private directiveFor({ span }: Finding): Span | undefined {
    const start = this.lowered.editsOf(this.fileName)?.restore(span).span.start ?? span.start;
    return directiveFor(this.source.program.sourceOf(this.fileName)!.text, start);
  }
}
