import path from "node:path";
import type ts from "typescript";
import { formatDiagnostics } from "../../pipeline/diagnostics.js";
import type { Output } from "../../pipeline/project.js";
import { Workspace } from "../../pipeline/workspace.js";
import { importsOf } from "../../compiler/classic/internals.js";

export interface BundlerOptions {
  /** Relative to the bundler's root. By default each file's nearest tsconfig.json. */
  readonly tsconfig?: string;
}

/** Diagnostics as tsc prints them. */
export interface Report {
  readonly errors: string[];
  readonly warnings: string[];
}

/** Vite adds queries: a worker's entry is code, while `?raw` and the script of a `.vue` file are not ours. */
const fileOf = (id: string) => id.replace(/\?(worker_file|[vt]=)[^?]*$/, "");

export const isTypeScript = (id: string): boolean =>
  path.isAbsolute(id) && /^[^?]*\.[cm]?tsx?$/.test(fileOf(id)) && !/[/\\]node_modules[/\\]|\.d\.[cm]?ts$/.test(id);

/** What all bundler plugins need of the pipeline. */
export class Bundle {
  /** The bundler's root, to be set before the first build. */
  directory = process.cwd();
  private loaded: Workspace | undefined;
  private readonly handedOut = new Map<string, string | undefined>();
  private readonly reported = new Set<ts.SourceFile>();

  constructor(private readonly options: BundlerOptions) {}

  private get workspace(): Workspace {
    return (this.loaded ??= new Workspace(this.directory, this.options.tsconfig, "esm"));
  }

  /** Takes in edits and runs processors, so that generated files exist before any import is resolved. */
  refresh(): void {
    this.workspace.refresh();
    for (const project of this.workspace.all.toReversed()) void project.compilation;
    this.reported.clear();
  }

  /** Checks whole projects: a file of interfaces never reaches the bundler, and its errors count all the same. */
  start(): Report {
    try {
      this.refresh();
      const files = this.workspace.all.flatMap((project) =>
        project.compilation.reader.ownFiles().map((file) => ({ project, file })),
      );
      for (const { file } of files) this.reported.add(file);
      return this.report([
        ...this.workspace.all.flatMap((project) => project.projectDiagnostics()),
        ...files.flatMap(({ project, file }) => project.diagnosticsOf(file)),
      ]);
    } catch (error) {
      return { errors: [(error as Error).message], warnings: [] };
    }
  }

  /** The files to watch beside the bundler's own modules. */
  inputs(): string[] {
    return (
      this.loaded?.all
        .flatMap((project) => (project.isBuilt ? project.inputs : project.configPath))
        .map(path.normalize) ?? []
    );
  }

  /** The report has what `start` has not told. */
  transform(text: string, id: string): Output & Report & { dependencies: string[] } {
    const { project, file } = this.workspace.locate(fileOf(id), text);
    const files = [file, ...project.typeOnlyImportsOf(file)].filter((other) => !this.reported.has(other));
    const diagnostics = files.length
      ? [...project.projectDiagnostics(), ...files.flatMap((other) => project.diagnosticsOf(other))]
      : [];
    const output = project.emit(file);
    const report = this.report(diagnostics);
    // A module that failed counts as outdated until it is asked for again.
    this.handedOut.set(id, report.errors.length ? undefined : output.code);
    const sources = project.compilation.reader.uses.in(file).flatMap((use) => use.sources);
    const dependencies = [...new Set([...sources, ...files])]
      .filter((other) => other !== file && !other.isDeclarationFile)
      .map(({ fileName }) => fileName);
    return { ...output, ...report, dependencies };
  }

  /** Whether a module would now be other than what the bundler was given, though its own text may be the same. */
  isOutdated(id: string): boolean {
    if (!this.handedOut.has(id)) return false;
    try {
      const { project, file } = this.workspace.locate(fileOf(id));
      const hasErrors =
        this.report([...project.projectDiagnostics(), ...project.diagnosticsOf(file)]).errors.length > 0;
      return hasErrors || project.emit(file).code !== this.handedOut.get(id);
    } catch {
      return true;
    }
  }

  outdated(): string[] {
    return [...this.handedOut.keys()].filter((id) => this.isOutdated(id));
  }

  /** The source file that TypeScript takes an import to mean. */
  resolve(specifier: string, importer: string): string | undefined {
    const { project, file } = this.workspace.locate(importer);
    const literal = importsOf(file).find(({ text }) => text === specifier);
    const { program, graph } = project.compilation.reader;
    const added = () =>
      project.ts.resolveModuleName(specifier, file.fileName, program.getCompilerOptions(), project.ts.sys)
        .resolvedModule?.resolvedFileName;
    const fileName = literal ? graph.resolve(file, literal)?.fileName : added();
    return fileName && isTypeScript(fileName) ? path.normalize(fileName) : undefined;
  }

  private report(diagnostics: readonly ts.Diagnostic[]): Report {
    const { ts } = this.workspace;
    const texts = (isError: boolean) =>
      diagnostics
        .filter(({ category }) => (category === ts.DiagnosticCategory.Error) === isError)
        .map((diagnostic) => formatDiagnostics(ts, [diagnostic]).trimEnd());
    return { errors: texts(true), warnings: texts(false) };
  }
}
