// Checks and emits one project, and only what an edit affects.

import path from "node:path";
import { isErrorDiagnostic, messageOf, sortDiagnostics } from "../../compiler/diagnostics.js";
import type * as ts from "../../compiler/types.js";
import { groupBy } from "../../model/memo.js";
import { isDeclarationName, relativePath } from "../../model/paths.js";
import type { Compilation } from "../compilation.js";
import { hasSyntaxError } from "../config.js";
import { emitFiles, emittableOf, expectEmit, filesOf } from "../emission.js";
import { hasDeclarations } from "../lowered-program.js";
import { readBuildState, restoreWarnings, saveWarnings, writeBuildState } from "../remembered/build-state.js";
import type { Entry } from "../remembered/entry.js";
import type { KeptProject } from "../remembered/kept-project.js";
import type { Changes } from "../remembered/ledger.js";
import { Outputs } from "../remembered/outputs.js";
import { legacyTextsOf } from "./legacy-bytes.js";
import { OutputWriter } from "./output-writer.js";

/** The bits of an entry's `done`. */
const [CHECKED, DECLARED, EMITTED] = [1, 2, 4];

export interface BuildResult extends ts.Writing {
  /** Undefined if nothing had changed, so that no program was made. */
  readonly compilation?: Compilation;
}

export class Builder {
  private outputs = new Outputs();
  /** What a build would give while nothing changes. */
  private standing: (() => BuildResult) | undefined;
  private legacy = new Map<string, string>();

  /** `statePath` is where one process leaves its state for the next. */
  constructor(
    private readonly ts: ts.Compiler,
    private readonly project: KeptProject,
    private readonly statePath: string | undefined,
  ) {}

  /** Takes over from an earlier process. */
  restore(): void {
    const state = this.statePath === undefined ? undefined : readBuildState(this.statePath, this.ts.version);
    if (!state) return;
    const { settled } = state;
    this.project.restore(path.dirname(this.statePath!), state.project, settled?.key);
    this.outputs = new Outputs(state.outputs);
    this.standing =
      settled && (() => ({ diagnostics: restoreWarnings(settled.warnings), isEmitSkipped: false, written: [] }));
  }

  /** The result of the last build, if its outputs are as it left them. The project says whether its inputs are. */
  lastResult(): BuildResult | undefined {
    return this.standing && !this.outputs.damaged().length ? this.standing() : undefined;
  }

  /** Builds the project as of its last `look`. */
  build(): BuildResult {
    const { project, statePath } = this;
    const { config } = project;
    this.standing = undefined;
    if (hasSyntaxError(config.errors))
      return { diagnostics: sortDiagnostics(config.errors), isEmitSkipped: true, written: [] };
    const prepare = (opened: ts.Program) => opened.with({ texts: (this.legacy = legacyTextsOf(opened)) });
    const { compilation, changes } = project.compile({ prepare });
    if (changes) this.findPending(compilation, changes);
    const { noEmit, noEmitOnError } = config.options;
    const finishCheck = this.startCheck(compilation);
    const check = () => [...config.errors, ...finishCheck()];
    // Outputs are made while the check runs, and written too, unless its errors are to keep them back.
    const finishWriting = noEmit ? undefined : this.startEmit(compilation);
    const checked = finishWriting || noEmitOnError ? check() : undefined;
    const { diagnostics, isEmitSkipped, written } =
      finishWriting?.() ?? this.emit(compilation, !!checked?.some(isErrorDiagnostic));
    const found = [...(checked ?? check()), ...diagnostics];
    const errors = sortDiagnostics(found.filter(isErrorDiagnostic));
    const all = [...found.filter((one) => !isErrorDiagnostic(one)), ...errors];
    this.standing = () => ({ diagnostics: all, isEmitSkipped, written: [] });
    if (statePath !== undefined) {
      // Generated files may have joined the list.
      const isSettled = compilation.processed.isRepeatable && !errors.length && !project.lookAtConfig();
      writeBuildState(statePath, this.ts.version, {
        project: project.save(path.dirname(statePath)),
        outputs: [...this.outputs],
        settled: isSettled ? { key: project.key, warnings: saveWarnings(all) } : undefined,
      });
    }
    return { diagnostics: all, isEmitSkipped, written, compilation };
  }

  /** The ledger follows imports. Errors and outputs also follow from the list of files, and from its order. */
  private findPending(compilation: Compilation, { gone, moved, isSameGraph }: Changes): void {
    const { program, reader, processed } = compilation;
    const { ledger } = this.project.session;
    // Without a tsconfig, the list of files decides where outputs go.
    const isRearranged =
      gone.some((name) => !processed.written?.includes(name)) || (!isSameGraph && !program.configPath);
    ledger.renew(isRearranged ? program.fileNames : ledger.withDependents(moved));
    for (const fileName of this.outputs.keys()) if (!program.sourceOf(fileName)) this.outputs.delete(fileName);
    for (const fileName of this.outputs.damaged()) ledger.entryOf(fileName).done! &= ~EMITTED;
    // That a file is not listed, or is outside `rootDir`, is an error in whichever file imports it first.
    const { composite, rootDir } = program.options;
    const listed = new Set(this.project.config.fileNames);
    const isStray = (name: string) =>
      !isDeclarationName(name) &&
      !processed.generated.has(name) &&
      ((composite && !listed.has(name)) || (rootDir !== undefined && relativePath(rootDir, name).startsWith("../")));
    if (emittableOf(compilation).some(isStray))
      for (const fileName of program.fileNames) ledger.entryOf(fileName).done! &= ~CHECKED;
    const needed = CHECKED | (program.options.noEmit ? 0 : EMITTED);
    const isPending = ({ findings, done = 0 }: Entry) => !findings || (done & needed) !== needed;
    compilation.expect(() => reader.files.ownNames.filter((fileName) => isPending(ledger.entryOf(fileName))));
  }

  /** In tsc's order: each step is taken only if those before it have found no error. */
  private startCheck(compilation: Compilation): () => ts.Diagnostic[] {
    const { program } = compilation;
    const syntax = program.fileNames.flatMap((fileName) => compilation.syntaxErrors(fileName));
    if (syntax.length) return () => syntax;
    const general = [...program.optionErrors(), ...compilation.projectDiagnostics()];
    if (general.some(isErrorDiagnostic)) return () => general;
    const unchecked = this.pending(compilation, program.fileNames, CHECKED);
    compilation.check(unchecked);

    return () => [...general, ...this.finishCheck(compilation, unchecked)];
  }

  private finishCheck(compilation: Compilation, unchecked: readonly string[]): ts.Diagnostic[] {
    compilation.prepareRules();
    const { program, reader } = compilation;
    const global = compilation.globalErrors();
    // Without the basic types, tsc checks nothing.
    if (global.some((error) => /'(Array|Object|Function|String|Number|Boolean)'/.test(messageOf(error))))
      return [...global];
    const found = this.take(compilation, unchecked, CHECKED, (fileName) => [
      ...global,
      ...compilation.compilerErrors(fileName),
    ]);
    for (const fileName of reader.files.ownNames) found.push(...compilation.diagnosticsOf(fileName));
    if (!program.options.noEmit || !hasDeclarations(program.options) || found.some(isErrorDiagnostic)) return found;
    const undeclared = this.pending(compilation, emittableOf(compilation), DECLARED);
    return [
      ...found,
      ...this.take(compilation, undeclared, DECLARED, (fileName) => compilation.declarationErrors(fileName)),
    ];
  }

  /** Where ts-apt changes no output and remembers none, the compiler writes them itself. */
  private startEmit(compilation: Compilation): (() => ts.Writing) | undefined {
    const { program } = compilation;
    const fileNames = this.pending(compilation, emittableOf(compilation), EMITTED);
    const isPlain =
      !this.project.isKept &&
      !this.legacy.size &&
      !program.options.noEmitOnError &&
      fileNames.every((name) => compilation.isUntouched(name));
    const finish = isPlain ? program.startWriting(fileNames) : undefined;
    if (!finish) expectEmit(compilation, fileNames);
    return finish;
  }

  private emit(compilation: Compilation, hasErrors: boolean): ts.Writing {
    const { program } = compilation;
    const { noEmit, noEmitOnError } = program.options;
    if (noEmit || (noEmitOnError && hasErrors)) return { diagnostics: [], isEmitSkipped: !noEmit, written: [] };
    const fileNames = this.pending(compilation, emittableOf(compilation), EMITTED);
    const { emitted, diagnostics } = emitFiles(compilation, fileNames);
    if (noEmitOnError && diagnostics.length) return { diagnostics, isEmitSkipped: true, written: [] };
    const writer = new OutputWriter(program, this.project.isKept ? this.outputs : undefined, this.legacy);
    const bySource = groupBy(emitted, ({ sourceName }) => sourceName);
    const failures = groupBy(diagnostics, ({ file }) => file?.fileName);
    const found = this.take(compilation, fileNames, EMITTED, (fileName) => {
      const outputs = bySource.get(fileName) ?? [];

      return [...(failures.get(fileName) ?? []), ...writer.write(fileName, outputs.flatMap(filesOf))];
    });
    return {
      diagnostics: [...diagnostics, ...found],
      isEmitSkipped: diagnostics.length > 0 || writer.hasRefused,
      written: writer.written,
    };
  }

  private pending({ ledger }: Compilation, fileNames: readonly string[], step: number): readonly string[] {
    return ledger ? fileNames.filter((fileName) => !((ledger.entryOf(fileName).done ?? 0) & step)) : fileNames;
  }

  /** Takes a step for each file. One with errors is asked again by the next build, so that no error is ever stale. */
  private take(
    { ledger }: Compilation,
    fileNames: readonly string[],
    step: number,
    errorsOf: (fileName: string) => ts.Diagnostic[],
  ): ts.Diagnostic[] {
    return fileNames.flatMap((fileName) => {
      const errors = errorsOf(fileName);
      const entry = ledger?.entryOf(fileName);
      if (entry && !errors.length) entry.done = (entry.done ?? 0) | step;
      return errors;
    });
  }
}
