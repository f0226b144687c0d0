// A project that ts-apt builds by itself, for tools that ask for one file at a time.
import fs from "node:fs";
import path from "node:path";
import { realNameOf, stateOf } from "../../compiler/text-file.js";
import type * as ts from "../../compiler/types.js";
import { hash } from "../../model/hash.js";
import { memo } from "../../model/memo.js";
import type { Output } from "../../model/tool-output.js";
import type { Compilation } from "../compilation.js";
import { configChainOf, sourceFoldersOf } from "../config.js";
import { Inputs, statesOf } from "../remembered/inputs.js";
import type { Entry } from "../remembered/entry.js";
import { Regenerated } from "../regenerated.js";
import { Session } from "../session.js";
import { readSettings } from "../settings.js";
import { loweredOf, scriptOf, scriptSettingsOf, type ScriptTarget } from "./tool-script.js";
import type { Member } from "./workspace.js";

const NO_INPUTS = 18003;

export class Project implements Member {
  readonly session: Session;
  private readonly regenerated = new Regenerated();
  private readonly versions = new WeakMap<ts.SourceText, string>();
  /** Text that a tool holds in place of what is on disk. */
  private readonly given = new Map<string, string>();
  private readonly scripts = new WeakMap<Entry, Output>();
  private readonly lowered = new WeakMap<Entry, ReturnType<typeof loweredOf>>();
  private readonly realNames = new WeakMap<Compilation, Map<string, string>>();
  private state: { compilation: Compilation; opened: ts.Program; config: ts.Config; inputs: Inputs } | undefined;

  constructor(
    readonly ts: ts.Compiler,
    readonly configPath: string,
    private readonly target: ScriptTarget,
  ) {
    this.session = new Session(ts);
  }

  get compilation(): Compilation {
    return (this.state ??= this.build()).compilation;
  }

  get isBuilt(): boolean {
    return !!this.state;
  }

  /** Every file and folder on disk whose change can change the result. */
  get inputs(): Inputs {
    return (this.state ??= this.build()).inputs;
  }

  prepare(): void {
    void this.compilation;
  }

  /** Builds again if a file has changed, come or gone. With `names`, only if one of those has. */
  refresh(names?: Iterable<string>): void {
    if (!this.state || (names && !this.state.inputs.changed(names).length)) return;
    const { inputs } = this.state;
    const changed = inputs.changed([...inputs.fileNames, ...inputs.folders.map((folder) => `${folder}/`)]);
    for (const fileName of changed) this.given.delete(fileName);
    const isEdit = changed.every((name) => this.nameOf(name) === name && !this.given.size && fs.existsSync(name));
    if (changed.length) this.state = this.build(isEdit ? changed : undefined);
  }

  /** Tools follow symbolic links, where the compiler keeps the name by which `include` found a file. */
  nameOf(fileName: string): string | undefined {
    const { compilation } = this;
    const { files } = compilation.reader;
    if (files.isOwn(fileName)) return fileName;
    return memo(this.realNames, compilation, () => new Map(files.ownNames.map((name) => [realNameOf(name), name]))).get(
      fileName,
    );
  }

  /** Brings a file up to date. `text` is what the tool has read, or made of it. */
  take(fileName: string, text?: string): string | undefined {
    const wanted = text?.replace(/^\uFEFF/, "");
    const isCurrent = (name = this.nameOf(fileName)) =>
      name !== undefined && (wanted === undefined || this.compilation.program.sourceOf(name)!.text === wanted);
    if (!isCurrent()) this.refresh();
    const name = this.nameOf(fileName);
    // A tool that decodes the bytes wrongly has not changed the file.
    if (name !== undefined && !isCurrent() && !wanted!.includes("\0") && stateOf(name)) {
      this.given.set(name, wanted!);
      this.state = this.build();
    }
    return name;
  }

  /** Syntax errors, and what ts-apt reports. Type errors are left to tsc, as these tools leave them. */
  diagnosticsOf(fileName: string): readonly ts.Diagnostic[] {
    const { compilation } = this;
    const syntax = compilation.syntaxErrors(fileName);
    return syntax.length
      ? syntax
      : [...compilation.unresolvedInAnnotations(fileName), ...compilation.diagnosticsOf(fileName)];
  }

  projectDiagnostics(): ts.Diagnostic[] {
    const { compilation } = this;
    return [...this.state!.config.errors.filter(({ code }) => code !== NO_INPUTS), ...compilation.projectDiagnostics()];
  }

  /** The files of types alone that this one imports. No tool ever asks for them. */
  typeOnlyImportsOf(fileName: string): string[] {
    const { program } = this.compilation;
    return [...this.reachedFrom(fileName, (name) => hasOnlyTypes(this.ts, program.getSourceFile(name)!))].slice(1);
  }

  /** A file, and those of the project's own that it leads to, as far as each passes a test. */
  reachedFrom(fileName: string, test: (fileName: string) => boolean = () => true): Set<string> {
    const { files } = this.compilation.reader;
    const found = new Set([fileName]);
    for (const importer of found) {
      for (const imported of this.entryOf(importer).imports)
        if (!found.has(imported) && files.isOwn(imported) && test(imported)) found.add(imported);
    }
    return found;
  }

  /** The same object for as long as the file's output cannot have changed. */
  entryOf(fileName: string): Entry {
    return this.session.ledger.entryOf(fileName);
  }

  emit(fileName: string): Output {
    const { compilation } = this;
    return memo(this.scripts, this.entryOf(fileName), () => scriptOf(compilation, fileName));
  }

  /** For a tool with a compiler of its own. Undefined if the file needs nothing. */
  lower(fileName: string): ReturnType<typeof loweredOf> {
    const { compilation } = this;
    return memo(this.lowered, this.entryOf(fileName), () => loweredOf(compilation, fileName));
  }

  /** `changed`, if given, is all that others have done on disk since the last build. */
  private build(changed?: readonly string[]): NonNullable<Project["state"]> {
    const { ts, session, configPath, state, regenerated } = this;
    const edited = changed && !regenerated.hasOtherFiles ? [...changed, ...regenerated.rewritten] : undefined;
    const chain = configChainOf(ts, configPath);
    const before = statesOf([...chain.map(({ path }) => path), ...(edited ?? state?.inputs.fileNames ?? [])]);
    const config = edited ? state!.config : this.readConfig();
    const foldersNow = () => sourceFoldersOf(chain, config.options).map((folder) => `${folder}/`);
    for (const [name, known] of edited ? state!.inputs.states : statesOf([...foldersNow(), ...config.fileNames]))
      if (!before.has(name)) before.set(name, known);
    const previous = state?.opened;
    const memory = new Map(this.given);
    const opened = ts.open({
      config,
      directory: path.dirname(configPath),
      memory,
      readsSources: true,
      previous,
      edited,
    });
    // From a tsconfig with a mistake in it, generated files might seem stale that are not.
    const mode = config.errors.length ? "advise" : "write";
    const compilation = session.compile({
      program: opened,
      settings: readSettings(ts, configPath),
      mode,
      isKept: true,
    });
    regenerated.note(opened, compilation);
    previous?.dispose();
    compilation.scriptSettings = scriptSettingsOf(ts, compilation.program, this.target);
    const versionOf = (source: ts.SourceText) => memo(this.versions, source, () => hash(source.text));
    compilation.keepIn(session.ledger, { versionOf, ignoresBodies: false });
    const inputs = Inputs.of(compilation, [...chain.map(({ path }) => path), ...foldersNow()], before);
    return { compilation, opened, config, inputs };
  }

  private readConfig(): ts.Config {
    const config = this.ts.readConfig(this.configPath);
    const declaring = { declaration: true, declarationMap: false, noEmit: false, emitDeclarationOnly: true };
    return this.target.declarations ? { ...config, options: { ...config.options, ...declaring } } : config;
  }
}

const hasOnlyTypes = (ts: ts.Compiler, file: ts.SourceFile) =>
  file.statements.every(
    (node) =>
      ts.isInterfaceDeclaration(node) ||
      ts.isTypeAliasDeclaration(node) ||
      ts.isImportDeclaration(node) ||
      ts.isExportDeclaration(node),
  );
