import fs from "node:fs";
import path from "node:path";
import { isErrorDiagnostic } from "../../compiler/diagnostics.js";
import { readSource } from "../../compiler/text-file.js";
import type * as ts from "../../compiler/types.js";
import { hash } from "../../model/hash.js";
import { isDeclarationName, toSlashes } from "../../model/paths.js";
import type { Output } from "../../model/tool-output.js";
import { annotationIn, mayHaveAnnotations } from "../../pipeline/tools/foreign-text.js";
import { Project } from "../../pipeline/tools/project.js";
import { declarationsOf, type ScriptTarget } from "../../pipeline/tools/tool-script.js";
import { Workspace } from "../../pipeline/tools/workspace.js";
import { loadCompiler } from "../load-compiler.js";
import { failure, type BundlerOptions } from "./options.js";

/** Diagnostics as tsc prints them. */
export interface Report {
  readonly errors: string[];
  readonly warnings: string[];
}

export interface Transformed extends Report {
  /** Undefined if the tool's own compiler can take the module as it is. */
  readonly output: (Output & { isJavaScript?: boolean }) | undefined;
  /** The project's files that the output follows from, whether or not it still imports them. */
  readonly dependencies: string[];
}

export interface BundleSettings extends Pick<ScriptTarget, "declarations" | "lacksRequire"> {
  /** Whether the tool compiles TypeScript itself. */
  readonly hasCompiler: boolean;
}

export const fileOf = (id: string): string => id.replace(/[?#].*/, "");

const isOurs = (id: string, extension: RegExp) =>
  path.isAbsolute(id) &&
  extension.test(fileOf(id)) &&
  // With these queries, Vite gives a file's text or address, or a part of a component.
  !/[/\\]node_modules[/\\]|[?&](raw|url|worker|sharedworker|vue|svelte|astro)(&|$)/.test(id) &&
  fs.existsSync(fileOf(id));

export const isTypeScript = (id: string): boolean => isOurs(id, /(?<!\.d)\.[cm]?tsx?$/);

export const isComponent = (id: string): boolean => isOurs(id, /\.(vue|svelte|astro)$/);

/** What all bundler plugins need of the pipeline. */
export class Bundle {
  /** The bundler's root, to be set before the first build. */
  directory = process.cwd();
  private loaded: { ts: ts.Compiler; workspace: Workspace<Project> } | undefined;
  private readonly handedOut = new Map<string, string>();
  private readonly reported = new Set<string>();

  constructor(
    private readonly options: BundlerOptions,
    private readonly settings: BundleSettings,
  ) {}

  private get tools(): NonNullable<Bundle["loaded"]> {
    if (!this.loaded) {
      const { hasCompiler, declarations, lacksRequire } = this.settings;
      const ts = loadCompiler(this.directory);
      const target = { format: "esm", jsx: hasCompiler ? "preserve" : undefined, declarations, lacksRequire } as const;
      const create = (config: string) => new Project(ts, config, target);
      this.loaded = { ts, workspace: new Workspace(this.directory, this.options.tsconfig, create) };
    }
    return this.loaded;
  }

  /** Takes in edits and runs processors, so that generated files exist before any import is resolved. */
  refresh(): void {
    const { workspace } = this.tools;
    workspace.refresh();
    for (const project of workspace.all.toReversed()) project.prepare();
    this.reported.clear();
  }

  /** The same for what one module leads to, which is quick. */
  refreshFor(id: string): void {
    const { project, fileName } = this.tools.workspace.find(fileOf(id)) ?? {};
    project?.refresh([...project.reachedFrom(fileName!), ...project.compilation.processed.loadedFiles]);
  }

  /** Checks whole projects: a file of interfaces never reaches the bundler, and its errors count all the same. */
  start(): Report {
    try {
      this.refresh();
      const { all } = this.tools.workspace;
      const files = all.flatMap((project) =>
        project.compilation.reader.files.ownNames.map((file) => ({ project, file })),
      );
      for (const { file } of files) this.reported.add(file);
      return this.report([
        ...all.flatMap((project) => project.projectDiagnostics()),
        ...files.flatMap(({ project, file }) => project.diagnosticsOf(file)),
      ]);
    } catch (error) {
      return { errors: [(error as Error).message], warnings: [] };
    }
  }

  /** What to watch beside the bundler's own modules. A new file in one of the folders can change any module. */
  inputs(): { files: string[]; folders: string[] } {
    const all = this.loaded?.workspace.all ?? [];
    return {
      files: all
        .flatMap((project) => (project.isBuilt ? project.watched.files : project.configPath))
        .map(path.normalize),
      folders: all.flatMap((project) => (project.isBuilt ? project.watched.folders : [])).map(path.normalize),
    };
  }

  /** The folders of sources, for a tool that watches all below a folder. A project's root also holds its outputs. */
  sourceTrees(): string[] {
    const { files, folders } = this.inputs();
    const holds = (folder: string, name: string) => name.startsWith(folder + path.sep);
    const isRoot = (folder: string) => files.some((file) => file.endsWith("package.json") && holds(folder, file));
    const inner = folders.filter((folder) => files.some((file) => holds(folder, file)) && !isRoot(folder));
    return inner.filter((folder) => !inner.some((outer) => holds(outer, folder)));
  }

  /** The report has what `start` has not told. */
  transform(text: string, id: string): Transformed {
    const { workspace } = this.tools;
    const { hasCompiler } = this.settings;
    // Another plugin may have cut the module up for its query, as a router does. The project keeps the whole file.
    const isPiece = id !== fileOf(id) && text.replace(/^\uFEFF/, "") !== readSource(fileOf(id));
    const found = isPiece && !this.annotationIn(fileOf(id), text) ? undefined : workspace.find(fileOf(id), text);
    if (!found) {
      if (!isPiece && (!hasCompiler || this.annotationIn(fileOf(id), text))) throw workspace.outsideError(fileOf(id));
      return { output: undefined, errors: [], warnings: [], dependencies: [] };
    }
    const { project, fileName: file } = found;
    const files = [file, ...project.typeOnlyImportsOf(file)].filter((other) => !this.reported.has(other));
    const report = this.report(
      files.length ? [...project.projectDiagnostics(), ...files.flatMap((other) => project.diagnosticsOf(other))] : [],
    );
    const output = report.errors.length ? undefined : this.outputOf(project, file);
    // A module that failed counts as outdated until it is asked for again.
    this.handedOut.set(id, report.errors.length ? "failed" : hash(output?.code ?? ""));
    const { uses, program, files: known } = project.compilation.reader;
    const read = output
      ? uses.in(program.getSourceFile(file)!).flatMap((use) => use.sources.map(({ fileName }) => fileName))
      : [];
    const dependencies = [...new Set([...read, ...(output ? project.entryOf(file).imports : []), ...files])].filter(
      (other) => other !== file && known.isOwn(other) && !isDeclarationName(other),
    );
    return { output: output && { ...output, map: structuredClone(output.map) }, ...report, dependencies };
  }

  /** Whether an edit to another file can give this one an output, or change it. */
  dependsOnOthers(id: string): boolean {
    const { project, fileName } = this.tools.workspace.find(fileOf(id)) ?? {};
    const { program, processed } = project?.compilation ?? {};
    const pattern = processed?.loadedFiles.length || processed?.isUniversal ? /(?<!["'])@|\bclass\b/ : /(?<!["'])@/;
    return !!project && (pattern.test(program!.sourceOf(fileName!)!.text) || !!this.outputOf(project, fileName!));
  }

  /** Throws if the script of a Vue or Svelte component has an annotation. */
  refuseAnnotations(text: string, id: string): void {
    const scripts = [...text.matchAll(/<script\b(?:"[^"]*"|'[^']*'|[^>"'])*>([^]*?)<\/script>|^---\r?\n([^]*?)\n---/g)];
    const name = this.annotationIn(fileOf(id), scripts.map(([, script, front]) => script ?? front).join("\n"));
    if (name)
      throw failure([
        `'${fileOf(id)}' has '${name}', and ts-apt cannot read such a file. Move that code to a .ts file.`,
      ]);
  }

  /** Stands for what `transform` would give now, though the module's own text may be the same. */
  stampOf(id: string): string {
    try {
      const { project, fileName: file } = this.tools.workspace.find(fileOf(id)) ?? {};
      if (!project) return hash("");
      const files = [file!, ...project.typeOnlyImportsOf(file!)];
      const diagnostics = [...project.projectDiagnostics(), ...files.flatMap((other) => project.diagnosticsOf(other))];
      return diagnostics.some(isErrorDiagnostic) ? "wrong" : hash(this.outputOf(project, file!)?.code ?? "");
    } catch {
      return "wrong";
    }
  }

  /** The modules that would now be other than what the bundler was given. */
  outdated(): string[] {
    return [...this.handedOut].flatMap(([id, stamp]) => (this.stampOf(id) === stamp ? [] : id));
  }

  /** The `.d.ts` of a source, with its records. Undefined if no project has it. */
  declarationsOf(source: string): string | undefined {
    const found = this.tools.workspace.find(source);
    return found && declarationsOf(found.project.compilation, found.fileName);
  }

  /** The source file that TypeScript takes an import to mean. */
  resolve(specifier: string, importer: string): string | undefined {
    const { project, fileName: from } = this.tools.workspace.locate(fileOf(importer));
    const { ts, program, graph } = project.compilation.reader;
    const file = program.getSourceFile(from)!;
    const literal = ts.importsOf(file).find(({ text }) => text === specifier);
    const fileName = literal ? graph.resolve(file, literal) : program.resolveScript(specifier, from, "import");
    return fileName && isTypeScript(fileName) ? path.normalize(fileName) : undefined;
  }

  private outputOf(project: Project, fileName: string): Transformed["output"] {
    return this.settings.hasCompiler ? project.lower(fileName) : project.emit(fileName);
  }

  private annotationIn(fileName: string, text: string): string | undefined {
    const { ts, workspace } = this.tools;
    return mayHaveAnnotations(text) ? annotationIn(ts, workspace.all, toSlashes(fileName), text) : undefined;
  }

  private report(diagnostics: readonly ts.Diagnostic[]): Report {
    const texts = (isError: boolean) =>
      diagnostics
        .filter((diagnostic) => isErrorDiagnostic(diagnostic) === isError)
        .map((diagnostic) => this.tools.ts.format([diagnostic]).trimEnd());
    return { errors: texts(true), warnings: texts(false) };
  }
}
