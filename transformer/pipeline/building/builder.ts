// What tsc's builder does for TypeScript 5.9 and 6: checks and emits one project, and only what an edit affects.
import fs from "node:fs";
import path from "node:path";
import { isErrorDiagnostic, messageOf, sortDiagnostics } from "../../compiler/diagnostics.js";
import type * as ts from "../../compiler/types.js";
import { hash } from "../../model/hash.js";
import { groupBy, memo } from "../../model/memo.js";
import { isDeclarationName } from "../../model/paths.js";
import type { Compilation } from "../compilation.js";
import { configChainOf } from "../config.js";
import { emitFiles, emittableOf, expectEmit, filesOf } from "../emission.js";
import { Inputs, statesOf } from "../remembered/inputs.js";
import type { Entry } from "../remembered/entry.js";
import { hasDeclarations } from "../lowered-program.js";
import { Regenerated } from "../regenerated.js";
import { Session } from "../session.js";
import { readSettings, type Settings } from "../settings.js";
import { BuildState } from "../remembered/build-state.js";
import { OutputWriter } from "./output-writer.js";

/** The bits of an entry's `done`. */
const [CHECKED, DECLARED, EMITTED] = [1, 2, 4];

export interface BuildResult {
  readonly diagnostics: readonly ts.Diagnostic[];
  /** Whether errors have kept an output from being written. */
  readonly isEmitSkipped: boolean;
  readonly written: readonly string[];
  /** Undefined if nothing had changed, so that no program was made. */
  readonly compilation?: Compilation;
}

export class Builder {
  inputs: Inputs | undefined;
  readonly regenerated = new Regenerated();
  private readonly session: Session;
  private readonly versions = new WeakMap<ts.SourceText, string>();
  private state: BuildState | undefined;
  private last: { program: ts.Program; config: ts.Config; configs: string[]; settings: Settings } | undefined;

  /** `statePath` is where one process leaves its state for the next. `isWatching` keeps it for a later build of this one. */
  constructor(
    private readonly ts: ts.Compiler,
    private readonly statePath: string | undefined,
    private readonly isWatching: boolean,
  ) {
    this.session = new Session(ts);
  }

  /** The warnings of the last build, if it had no errors, and nothing has changed since. */
  upToDate(config: ts.Config): ts.Diagnostic[] | undefined {
    const found = this.loadState().unchangedSince(config);
    this.inputs ??= found?.inputs;
    return found?.warnings;
  }

  /** `edited`, if given, is all that has happened on disk since the last build. */
  build(config: ts.Config, edited?: readonly string[]): BuildResult {
    const { ts, session, last } = this;
    const isEdit = edited && last?.config === config;
    const configs = isEdit ? last.configs : config.path ? configChainOf(ts, config.path).map(({ path }) => path) : [];
    const settings = isEdit ? last.settings : readSettings(ts, config.path);
    const isKept = this.isWatching || this.statePath !== undefined;
    const before = isEdit
      ? new Map([...this.inputs!.states, ...statesOf(edited)])
      : statesOf(isKept ? [...configs, ...config.fileNames] : []);
    const directory = config.path ? path.dirname(config.path) : process.cwd();
    const changed = isEdit ? [...edited, ...this.regenerated.rewritten] : undefined;
    const program = ts.open({ config, directory, previous: last?.program, edited: changed });
    if (isKept && session.ledger.isEmpty) this.loadState().restore(session);
    const compilation = session.compile({ program, settings, mode: "write", isKept });
    this.last = { program, config, configs, settings };
    if (this.isWatching) this.regenerated.note(program, compilation);
    if (isKept) this.findAffected(compilation, !isEdit);

    const reported = [...config.errors, ...this.check(compilation)];
    const { diagnostics, isEmitSkipped, written } = this.emit(compilation, reported.some(isErrorDiagnostic));
    const found = [...reported, ...diagnostics];
    const all = [
      ...found.filter((one) => !isErrorDiagnostic(one)),
      ...sortDiagnostics(found.filter(isErrorDiagnostic)),
    ];
    // Only now, so that the compiler could reuse what it had parsed.
    last?.program.dispose();
    if (isKept) this.inputs = Inputs.of(compilation, configs, before);
    if (this.statePath !== undefined) {
      const isSettled = compilation.processed.isRepeatable && !all.some(isErrorDiagnostic);
      this.state!.save(session, isSettled ? { config, inputs: this.inputs!, warnings: all } : undefined);
    }
    return { diagnostics: all, isEmitSkipped, written, compilation };
  }

  private loadState(): BuildState {
    return (this.state ??= new BuildState(this.statePath, this.ts.version));
  }

  private findAffected(compilation: Compilation, checksOutputs: boolean): void {
    const { ledger } = this.session;
    const state = this.loadState();
    const isFirst = ledger.isEmpty;
    const needed = CHECKED | (compilation.program.options.noEmit ? 0 : EMITTED);
    const versionOf = (source: ts.SourceText) => memo(this.versions, source, () => hash(source.text));
    compilation.keepIn(ledger, { versionOf, ignoresBodies: true }, ({ done = 0 }) => (done & needed) === needed);
    for (const [fileName, outputs] of checksOutputs ? state.outputs : []) {
      const entry = ledger.entryOf(fileName) as Entry | undefined;
      if (!entry) state.outputs.delete(fileName);
      else if (Object.keys(outputs).some((name) => !fs.existsSync(name))) entry.done = (entry.done ?? 0) & ~EMITTED;
    }
    if (isFirst) return;
    // The ledger passes over function bodies. What they do to inferred types shows in a file's declarations.
    for (const fileName of ledger.reshaped) {
      const earlier = state.signatures.get(fileName);
      state.signatures.delete(fileName);
      const dependents = [...ledger.withDependents([fileName])].filter(
        (name) => name !== fileName && ledger.entryOf(name).done,
      );
      if (!dependents.length) continue;
      const [declarations] = isDeclarationName(fileName)
        ? []
        : emitFiles(compilation, [fileName], ["declarations"]).emitted;
      if (declarations) state.signatures.set(fileName, hash(declarations.text));
      if (!declarations || state.signatures.get(fileName) !== earlier) ledger.renew(dependents);
    }
    for (const fileName of state.signatures.keys())
      if (!ledger.entryOf(fileName)?.done && !ledger.touched.includes(fileName)) state.signatures.delete(fileName);
  }

  /** In tsc's order: each step is taken only if those before it have found no error. */
  private check(compilation: Compilation): ts.Diagnostic[] {
    const { program, reader } = compilation;
    const syntax = program.fileNames.flatMap((fileName) => compilation.syntaxErrors(fileName));
    if (syntax.length) return syntax;
    const general = [...program.optionErrors(), ...compilation.projectDiagnostics()];
    if (general.some(isErrorDiagnostic)) return general;
    const unchecked = this.pending(compilation, program.fileNames, CHECKED);
    compilation.check(unchecked);
    if (!program.options.noEmit) expectEmit(compilation, this.pending(compilation, emittableOf(compilation), EMITTED));
    const global = compilation.globalErrors();
    // Without the basic types, tsc checks nothing.
    if (global.some((error) => /'(Array|Object|Function|String|Number|Boolean)'/.test(messageOf(error))))
      return [...general, ...global];
    const found = [
      ...general,
      ...this.take(compilation, unchecked, CHECKED, (fileName) => [...global, ...compilation.compilerErrors(fileName)]),
    ];
    for (const fileName of reader.files.ownNames) found.push(...compilation.diagnosticsOf(fileName));
    if (!program.options.noEmit || !hasDeclarations(program.options) || found.some(isErrorDiagnostic)) return found;
    const undeclared = this.pending(compilation, emittableOf(compilation), DECLARED);
    return [
      ...found,
      ...this.take(compilation, undeclared, DECLARED, (fileName) => compilation.declarationErrors(fileName)),
    ];
  }

  private emit(compilation: Compilation, hasErrors: boolean): Omit<BuildResult, "compilation"> {
    const { program } = compilation;
    const { noEmit, noEmitOnError } = program.options;
    if (noEmit || (noEmitOnError && hasErrors)) return { diagnostics: [], isEmitSkipped: !noEmit, written: [] };
    const fileNames = this.pending(compilation, emittableOf(compilation), EMITTED);
    const { emitted, diagnostics } = emitFiles(compilation, fileNames);
    if (noEmitOnError && diagnostics.length) return { diagnostics, isEmitSkipped: true, written: [] };
    const writer = new OutputWriter(program, this.state?.outputs);
    const bySource = groupBy(emitted, ({ sourceName }) => sourceName);
    const failures = groupBy(diagnostics, ({ file }) => file?.fileName);
    const found = this.take(compilation, fileNames, EMITTED, (fileName) => {
      const outputs = bySource.get(fileName) ?? [];
      const declarations = outputs.find(({ part }) => part === "declarations");
      if (declarations) this.state?.signatures.set(fileName, hash(declarations.text));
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
