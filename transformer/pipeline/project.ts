// A project that ts-apt builds by itself, for tools that ask for one file at a time.
import path from "node:path";
import { stateOf } from "../compiler/text-file.js";
import type * as ts from "../compiler/types.js";
import { hash } from "../model/hash.js";
import { memo } from "../model/memo.js";
import type { Compilation } from "./compilation.js";
import { configChainOf } from "./config.js";
import { Inputs, statesOf } from "./inputs.js";
import { settingsKeyOf, type Entry } from "./ledger.js";
import { Session } from "./session.js";
import { readSettings } from "./settings.js";
import { scriptOf, scriptSettingsOf, type Output, type ScriptTarget } from "./tool-script.js";

const NO_INPUTS = 18003;

export class Project {
  private readonly session: Session;
  private readonly versions = new WeakMap<ts.SourceText, string>();
  /** Text that a tool holds in place of what is on disk. */
  private readonly given = new Map<string, string>();
  private readonly outputs = new WeakMap<Entry, Output>();
  private state: { compilation: Compilation; opened: ts.Program; config: ts.Config; inputs: Inputs } | undefined;

  constructor(
    readonly ts: ts.Compiler,
    readonly configPath: string,
    private readonly target: ScriptTarget,
  ) {
    this.session = new Session(ts);
  }

  get compilation(): Compilation {
    return (this.state ??= this.build(this.ts.readConfig(this.configPath))).compilation;
  }

  get isBuilt(): boolean {
    return !!this.state;
  }

  /** Every file on disk whose change can change the result, dependencies aside. */
  get inputs(): string[] {
    void this.compilation;
    return this.state!.inputs.fileNames;
  }

  /** Builds again if a file has changed, come or gone. */
  refresh(): void {
    if (!this.state) return;
    const config = this.ts.readConfig(this.configPath);
    const { inputs, config: before, compilation } = this.state;
    const ownRoots = ({ fileNames }: ts.Config) =>
      fileNames.filter((name) => !compilation.processed.generated.has(name)).join();
    const changed = inputs.changed(inputs.fileNames);
    for (const fileName of changed) this.given.delete(fileName);
    if (changed.length || ownRoots(config) !== ownRoots(before)) this.state = this.build(config);
  }

  owns(fileName: string): boolean {
    return this.compilation.reader.files.isOwn(fileName);
  }

  /** Brings a file up to date, and tells whether it is the project's own. `text` is what the tool has read, or made of it. */
  take(fileName: string, text?: string): boolean {
    const held = () => (this.owns(fileName) ? this.compilation.program.sourceOf(fileName)!.text : undefined);
    const isCurrent = () => held() !== undefined && (text === undefined || held() === text.replace(/^\uFEFF/, ""));
    if (!isCurrent()) this.refresh();
    // A tool that decodes the bytes wrongly has not changed the file.
    if (held() !== undefined && !isCurrent() && !text!.includes("\0") && stateOf(fileName)) {
      this.given.set(fileName, text!.replace(/^\uFEFF/, ""));
      this.state = this.build(this.state!.config);
    }
    return this.owns(fileName);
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
    const { program, files, graph } = this.compilation.reader;
    const found = new Set([fileName]);
    for (const importer of found) {
      for (const imported of graph.importsOf(importer))
        if (files.isOwn(imported) && hasOnlyTypes(this.ts, program.getSourceFile(imported)!)) found.add(imported);
    }
    return [...found].slice(1);
  }

  /** The same object for as long as the file's output cannot have changed. */
  revisionOf(fileName: string): object {
    return this.session.ledger.entryOf(fileName);
  }

  /** Changes with any input. */
  fingerprint(): string {
    const { compilation } = this;
    const files = compilation.program.fileNames.map((name) => `${name} ${this.session.ledger.entryOf(name).version}`);
    const settings = settingsKeyOf(compilation.reader, compilation.options);
    return hash([settings, JSON.stringify(compilation.processed.findings), ...files].join("\n"));
  }

  emit(fileName: string): Output {
    const { compilation } = this;
    return memo(this.outputs, this.session.ledger.entryOf(fileName), () => scriptOf(compilation, fileName));
  }

  private build(config: ts.Config): NonNullable<Project["state"]> {
    const { ts, session, configPath } = this;
    const configs = configChainOf(ts, configPath).map(({ path }) => path);
    const known = [...configs, ...config.fileNames, ...(this.state?.inputs.fileNames ?? [])];
    const before = statesOf(known);
    const previous = this.state?.opened;
    const opened = ts.open({
      config,
      directory: path.dirname(configPath),
      memory: new Map(this.given),
      readsSources: true,
      previous,
    });
    const compilation = session.compile({ program: opened, settings: readSettings(ts, configPath), mode: "write" });
    previous?.dispose();
    compilation.scriptSettings = scriptSettingsOf(ts, compilation.program, this.target);
    const versionOf = (source: ts.SourceText) => memo(this.versions, source, () => hash(source.text));
    compilation.keepIn(session.ledger, { versionOf, ignoresBodies: false });
    return { compilation, opened, config, inputs: Inputs.of(compilation, configs, before) };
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
