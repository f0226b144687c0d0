// A project that ts-apt builds by itself, for tools that ask for one file at a time.

import { realNameOf, stateOf } from "../../compiler/text-file.js";
import type * as ts from "../../compiler/types.js";

import { memo } from "../../model/memo.js";
import type { Output } from "../../model/tool-output.js";
import type { Compilation } from "../compilation.js";
import { hasMistake } from "../config.js";
import type { Entry } from "../remembered/entry.js";
import { KeptProject } from "../remembered/kept-project.js";
import { rootDirOf } from "../settings.js";
import { loweredOf, scriptOf, scriptSettingsOf, type ScriptTarget } from "./tool-script.js";
import type { Member } from "./workspace.js";

export class Project implements Member {
  readonly kept: KeptProject;
  /** Text that a tool holds in place of what is on disk. */
  private readonly given = new Map<string, { text: string; state: string }>();
  private readonly scripts = new WeakMap<Entry, Output>();
  private readonly lowered = new WeakMap<Entry, ReturnType<typeof loweredOf>>();
  private readonly realNames = new WeakMap<Compilation, Map<string, string>>();
  private built: Compilation | undefined;

  constructor(
    readonly ts: ts.Compiler,
    readonly configPath: string,
    private readonly target: ScriptTarget,
  ) {
    this.kept = new KeptProject(ts, (onLook) => this.readConfig(onLook));
  }

  get compilation(): Compilation {
    return (this.built ??= this.build());
  }

  get isBuilt(): boolean {
    return !!this.built;
  }

  /** What a tool has to watch. Installed packages are compared at each `refresh`, but are too many for that. */
  get watched(): { files: string[]; folders: string[] } {
    const found = (look: ts.Look) =>
      [...new Set(this.kept.allInputs.flatMap((inputs) => inputs.found(look)))].filter(
        (name) => !name.includes("/node_modules/"),
      );
    const { program } = this.compilation;
    return {
      files: found("text").filter((name) => !program.sourceOf(name) || !program.isDefaultLibrary(name)),
      folders: found("listing"),
    };
  }

  get rootDir(): string {
    return rootDirOf(this.compilation.reader, this.compilation.program.directory);
  }

  prepare(): void {
    void this.compilation;
  }

  /** Builds again if a file has changed, come or gone. With `names`, only if one of those has. */
  refresh(names?: readonly string[]): void {
    if (!this.built || (names && !this.kept.allInputs.some((inputs) => inputs.changes(names).length))) return;
    if (this.kept.look()) this.built = this.build();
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
      this.given.set(name, { text: wanted!, state: stateOf(name) });
      this.built = this.build();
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
    return [...this.kept.config.errors.filter((error) => hasMistake([error])), ...compilation.projectDiagnostics()];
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
    return this.kept.session.ledger.entryOf(fileName);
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

  private build(): Compilation {
    for (const [fileName, { state }] of this.given) if (stateOf(fileName) !== state) this.given.delete(fileName);
    const memory = new Map([...this.given].map(([fileName, { text }]) => [fileName, text]));
    const { compilation } = this.kept.compile({ memory, readsSources: true });
    compilation.scriptSettings = scriptSettingsOf(this.ts, compilation.program, this.target);
    return compilation;
  }

  private readConfig(onLook: ts.OnLook): ts.Config {
    const config = this.ts.readConfig(this.configPath, onLook);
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
