import path from "node:path";
import { isErrorDiagnostic } from "../../compiler/diagnostics.js";
import type * as ts from "../../compiler/types.js";
import { isDeclarationName } from "../../model/paths.js";
import type { Output } from "../../pipeline/tool-script.js";
import { Workspace } from "../../pipeline/workspace.js";
import { loadCompiler } from "../load-compiler.js";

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
  private readonly reported = new Set<string>();

  constructor(private readonly options: BundlerOptions) {}

  private get workspace(): Workspace {
    return (this.loaded ??= new Workspace(loadCompiler(this.directory), this.directory, this.options.tsconfig, {
      format: "esm",
    }));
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
        project.compilation.reader.files.ownNames.map((file) => ({ project, file })),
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
    const { project, fileName: file } = this.workspace.locate(fileOf(id), text);
    const files = [file, ...project.typeOnlyImportsOf(file)].filter((other) => !this.reported.has(other));
    const diagnostics = files.length
      ? [...project.projectDiagnostics(), ...files.flatMap((other) => project.diagnosticsOf(other))]
      : [];
    const output = project.emit(file);
    const report = this.report(diagnostics);
    // A module that failed counts as outdated until it is asked for again.
    this.handedOut.set(id, report.errors.length ? undefined : output.code);
    const { uses, program } = project.compilation.reader;
    const sources = uses.in(program.getSourceFile(file)!).flatMap((use) => use.sources.map(({ fileName }) => fileName));
    const dependencies = [...new Set([...sources, ...files])].filter(
      (other) => other !== file && !isDeclarationName(other),
    );
    return { ...output, ...report, dependencies };
  }

  /** Whether a module would now be other than what the bundler was given, though its own text may be the same. */
  isOutdated(id: string): boolean {
    if (!this.handedOut.has(id)) return false;
    try {
      const { project, fileName: file } = this.workspace.locate(fileOf(id));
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
    const { project, fileName: from } = this.workspace.locate(importer);
    const { ts, program, graph } = project.compilation.reader;
    const file = program.getSourceFile(from)!;
    const literal = ts.importsOf(file).find(({ text }) => text === specifier);
    const fileName = literal ? graph.resolve(file, literal) : program.resolveScript(specifier, from, "import");
    return fileName && isTypeScript(fileName) ? path.normalize(fileName) : undefined;
  }

  private report(diagnostics: readonly ts.Diagnostic[]): Report {
    const { ts } = this.workspace;
    const texts = (isError: boolean) =>
      diagnostics
        .filter((diagnostic) => isErrorDiagnostic(diagnostic) === isError)
        .map((diagnostic) => ts.format([diagnostic]).trimEnd());
    return { errors: texts(true), warnings: texts(false) };
  }
}
