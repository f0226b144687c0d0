// A project that ts-apt builds by itself, for tools that ask for one file at a time.
import fs from "node:fs";
import path from "node:path";
import type ts from "typescript";
import { isPluginEntry } from "../model/options.js";
import { memo, type Compiler } from "../read/nodes.js";
import {
  impliedByModule,
  internalOptions,
  setModuleFormat,
  unpatchedCreateProgram,
  withProjectSources,
} from "../compiler/classic/internals.js";
import type { Compilation } from "./compilation.js";
import { hash, settingsKeyOf, type Entry } from "./ledger.js";
import { Session } from "./session.js";
import { readSettings } from "./settings.js";

export type ModuleFormat = "esm" | "commonjs";

export interface Output {
  readonly code: string;
  readonly map: { version: number; mappings: string; names: string[]; sources: string[] };
}

export class Project {
  private readonly session: Session;
  private readonly files = new Map<string, { stat: string; file: ts.SourceFile | undefined }>();
  private readonly versions = new WeakMap<ts.SourceFile, string>();
  /** Text that a tool holds in place of what is on disk. */
  private readonly given = new Map<string, string>();
  private readonly outputs = new WeakMap<Entry, Output>();
  private state: { compilation: Compilation; config: ts.ParsedCommandLine; inputs: Map<string, string> } | undefined;

  constructor(
    readonly ts: Compiler,
    readonly configPath: string,
    private readonly format: ModuleFormat,
  ) {
    this.session = new Session(ts);
  }

  get compilation(): Compilation {
    return (this.state ??= this.build(readConfig(this.ts, this.configPath))).compilation;
  }

  get isBuilt(): boolean {
    return !!this.state;
  }

  /** Every file on disk whose change can change the result, dependencies aside. */
  get inputs(): string[] {
    void this.compilation;
    return [...this.state!.inputs.keys()];
  }

  /** Builds again if a file has changed, come or gone. */
  refresh(): void {
    if (!this.state) return;
    const config = readConfig(this.ts, this.configPath);
    const { inputs, config: before, compilation } = this.state;
    const ownRoots = ({ fileNames }: ts.ParsedCommandLine) =>
      fileNames.filter((name) => !compilation.processed.generated.has(name)).join();
    if (ownRoots(config) !== ownRoots(before) || [...inputs].some(([name, stat]) => statOf(name) !== stat))
      this.state = this.build(config);
  }

  ownFile(fileName: string): ts.SourceFile | undefined {
    const { program, reader } = this.compilation;
    const file = program.getSourceFile(fileName);
    return file && reader.isOwn(file) ? file : undefined;
  }

  /** The project's own file, brought up to date. `text` is what the tool has read, or made of it. */
  sourceFile(fileName: string, text?: string): ts.SourceFile | undefined {
    const find = () => this.ownFile(fileName);
    const isCurrent = (file: ts.SourceFile | undefined) =>
      file && (text === undefined || (this.compilation.editedOf(file)?.original ?? file).text === text);
    if (!isCurrent(find())) this.refresh();
    const file = find();
    if (!file || isCurrent(file) || this.ts.sys.readFile(fileName) === undefined) return file;
    // A tool that decodes the bytes wrongly has not changed the file.
    if (text!.includes("\0") || text!.replace(/^\uFEFF/, "") === file.text) return file;
    this.given.set(file.fileName, text!);
    this.files.delete(file.fileName);
    this.state = this.build(this.state!.config);
    return find();
  }

  /** Syntax errors, and what ts-apt reports. Type errors are left to tsc, as these tools leave them. */
  diagnosticsOf(file: ts.SourceFile): readonly ts.Diagnostic[] {
    const { compilation } = this;
    const syntax = compilation.program.getSyntacticDiagnostics(file).map((error) => compilation.explain(error));
    return syntax.length ? syntax : [...compilation.unresolvedInAnnotations(file), ...compilation.diagnosticsOf(file)];
  }

  projectDiagnostics(): ts.Diagnostic[] {
    const { compilation } = this;
    return [...this.state!.config.errors.filter(({ code }) => code !== NO_INPUTS), ...compilation.projectDiagnostics()];
  }

  /** The files of types alone that this one imports. No tool ever asks for them. */
  typeOnlyImportsOf(file: ts.SourceFile): ts.SourceFile[] {
    const { reader } = this.compilation;
    const found = new Set([file]);
    for (const importer of found) {
      for (const imported of reader.graph.importsOf(importer))
        if (reader.isOwn(imported) && hasOnlyTypes(this.ts, imported)) found.add(imported);
    }
    return [...found].slice(1);
  }

  /** The same object for as long as the file's output cannot have changed. */
  revisionOf(file: ts.SourceFile): object {
    return this.session.ledger.entryOf(file);
  }

  /** Changes with any input. */
  fingerprint(): string {
    const { compilation } = this;
    const files = compilation.program.getSourceFiles().map((file) => `${file.fileName} ${this.versionOf(file)}`);
    return hash(
      [
        settingsKeyOf(compilation.options, compilation.program.getCompilerOptions()),
        JSON.stringify(compilation.processed.findings),
        ...files,
      ].join("\n"),
    );
  }

  emit(file: ts.SourceFile, transformers?: ts.CustomTransformers): Output {
    const { ts, compilation } = this;
    return memo(this.outputs, this.session.ledger.entryOf(file), () => {
      const output = { code: "", map: "" };
      const write: ts.WriteFileCallback = (name, text) => (output[name.endsWith(".map") ? "map" : "code"] = text);
      const emit = compilation.wrapEmit(compilation.program.emit, false);
      // The tool decides the format, whatever the file's extension or package says.
      const restore = setModuleFormat(file, this.format === "esm" ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS);
      const { diagnostics } = emit(file, write, undefined, false, transformers);
      restore();
      if (diagnostics.length) throw new Error(ts.flattenDiagnosticMessageText(diagnostics[0]!.messageText, "\n"));
      const map = { ...(JSON.parse(output.map) as Output["map"]), sources: [file.fileName], sourceRoot: undefined };
      return { code: output.code.replace(/\/\/# sourceMappingURL=.*\s*$/, ""), map };
    });
  }

  private versionOf(file: ts.SourceFile): string {
    return memo(this.versions, file, () => hash(file.text));
  }

  private build(config: ts.ParsedCommandLine): NonNullable<Project["state"]> {
    const { ts } = this;
    const { plugins, configFile } = internalOptions(config.options);
    const options = emitOptions(ts, config.options, this.format, path.dirname(this.configPath));
    if (this.state && JSON.stringify(config.options) !== JSON.stringify(this.state.config.options)) this.files.clear();
    const host = withProjectSources(ts.createCompilerHost(options));
    host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
    const read = host.getSourceFile.bind(host);
    host.getSourceFile = (fileName, language) => {
      const stat = statOf(fileName);
      const known = this.files.get(fileName);
      if (known?.stat === stat) return known.file;
      if (known) this.given.delete(fileName);
      const text = this.given.get(fileName);
      const file = text === undefined ? read(fileName, language) : ts.createSourceFile(fileName, text, language);
      this.files.set(fileName, { stat, file });
      return file;
    };
    const create = unpatchedCreateProgram(ts);
    const base = create({ rootNames: config.fileNames, options, host, projectReferences: config.projectReferences });
    const settings = readSettings(ts, config.options, (Array.isArray(plugins) && plugins.find(isPluginEntry)) || {});
    const compilation = this.session.compile({
      program: base,
      factory: { host, create },
      settings,
      mode: "write",
      compilerOptions: config.options,
    });
    compilation.ledger = this.session.ledger;
    compilation.ledger.advance(compilation.reader, settingsKeyOf(settings.options, options), {
      versionOf: (file) => this.versionOf(file),
      ignoresBodies: false,
    });

    const sources = compilation.program.getSourceFiles().map(({ fileName }) => fileName);
    const { loadedFiles, generated } = compilation.processed;
    const names = [
      this.configPath,
      ...(configFile?.extendedSourceFiles ?? []),
      ...sources,
      ...loadedFiles,
      ...generated.keys(),
    ];
    // A source keeps the state in which it was read, so that an edit during the build is not missed.
    const stateOf = (name: string) => (generated.has(name) ? undefined : this.files.get(name)?.stat) ?? statOf(name);
    const libraries = path.posix.dirname(host.getDefaultLibFileName(options));
    const inputs = new Map(
      names
        .filter((name) => !name.includes("/node_modules/") && !name.startsWith(libraries))
        .map((name) => [name, stateOf(name)]),
    );
    return { compilation, config, inputs };
  }
}

const NO_INPUTS = 18003;

const hasOnlyTypes = (ts: Compiler, file: ts.SourceFile) =>
  file.statements.every(
    (node) =>
      ts.isInterfaceDeclaration(node) ||
      ts.isTypeAliasDeclaration(node) ||
      ts.isImportDeclaration(node) ||
      ts.isExportDeclaration(node),
  );

function statOf(fileName: string): string {
  const stat = fs.statSync(fileName, { throwIfNoEntry: false });
  return stat ? `${stat.mtimeMs} ${stat.ctimeMs} ${stat.size}` : "";
}

export function readConfig(ts: Compiler, configPath: string): ts.ParsedCommandLine {
  const onUnRecoverableConfigFileDiagnostic = ({ messageText }: ts.Diagnostic) => {
    throw new Error(ts.flattenDiagnosticMessageText(messageText, "\n"));
  };
  const config = ts.getParsedCommandLineOfConfigFile(configPath, undefined, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic,
  })!;
  return { ...config, errors: [...ts.getConfigFileParsingDiagnostics(config)] };
}

/** The project's options, but for one JavaScript file with its map in the tool's module format. */
function emitOptions(
  ts: Compiler,
  options: ts.CompilerOptions,
  format: ModuleFormat,
  directory: string,
): ts.CompilerOptions {
  return {
    ...options,
    module: format === "esm" ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS,
    ...impliedByModule(ts, options),
    esModuleInterop: options.esModuleInterop ?? true,
    jsx: format === "commonjs" && options.jsx === ts.JsxEmit.Preserve ? ts.JsxEmit.ReactJSX : options.jsx,
    rootDir: options.rootDir ?? (options.composite ? directory : undefined),
    // Never written to; it only keeps a JavaScript source from being its own output.
    outDir: path.join(directory, "node_modules/.ts-apt"),
    ...{
      sourceMap: true,
      inlineSources: true,
      inlineSourceMap: false,
      mapRoot: undefined,
      sourceRoot: undefined,
      emitBOM: false,
      removeComments: false,
    },
    ...{ noEmit: false, noEmitOnError: false, emitDeclarationOnly: false, declaration: false, declarationMap: false },
    ...{
      composite: false,
      incremental: false,
      isolatedDeclarations: false,
      rewriteRelativeImportExtensions: false,
      outFile: undefined,
    },
  };
}
