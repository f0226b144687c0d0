import fs from "node:fs";
import path from "node:path";
import type ts from "typescript";
import { memo, type Compiler } from "../read/nodes.js";
import { findInstalled } from "../read/packages.js";
import { Project, readConfig, type ModuleFormat } from "./project.js";
import { toSlashes, unsupportedCompiler } from "./settings.js";

/** The TypeScript that is installed for a directory. Throws if ts-apt cannot use it. */
export function loadCompiler(directory: string): Compiler {
  const installed = findInstalled("typescript", directory) ?? findInstalled("typescript", __dirname);
  if (!installed) throw new Error(`ts-apt finds no TypeScript from '${directory}'. Install 'typescript@6'.`);
  const objection = unsupportedCompiler(String(installed.manifest.version));
  if (objection) throw new Error(objection);
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- the project's compiler, not one of ours
  return require(installed.directory) as Compiler;
}

/** The projects whose files a tool asks for. */
export class Workspace {
  readonly ts: Compiler;
  private readonly projects = new Map<string, Project>();
  private readonly configs = new Map<string, string[]>();
  private readonly rootConfig: string | undefined;

  /** Without `tsconfig`, each file belongs to the nearest tsconfig.json, or to a project that one references. */
  constructor(
    private readonly directory: string,
    private readonly tsconfig: string | undefined,
    private readonly format: ModuleFormat,
  ) {
    this.ts = loadCompiler(directory);
    this.rootConfig =
      tsconfig === undefined ? this.nearestConfig(directory) : toSlashes(path.resolve(directory, tsconfig));
    if (this.rootConfig && !fs.existsSync(this.rootConfig))
      throw new Error(`ts-apt cannot find the tsconfig '${this.rootConfig}'.`);
  }

  /** The projects of the tool's root, and any other that a file has led to. */
  get all(): Project[] {
    for (const config of this.rootConfig ? this.withReferences(this.rootConfig) : []) this.project(config);
    return [...this.projects.values()];
  }

  refresh(): void {
    this.configs.clear();
    for (const project of this.projects.values()) project.refresh();
  }

  /** Throws if no project has the file. */
  locate(fileName: string, text?: string): { project: Project; file: ts.SourceFile } {
    const name = toSlashes(fileName);
    const nearest = this.nearestConfig(path.dirname(name));
    const configs = (this.tsconfig === undefined ? [nearest, this.rootConfig] : [this.rootConfig, nearest]).flatMap(
      (config) => config ?? [],
    );
    const projects = [...new Set(configs.flatMap((config) => this.withReferences(config)))].map((config) =>
      this.project(config),
    );
    // Referenced projects are built first, since they may generate what the others import.
    for (const project of projects.toReversed()) void project.compilation;
    // A project that lacks the file looks for new files, which is slow, so those that have it are asked first.
    for (const project of [...projects.filter((project) => project.ownFile(name)), ...projects]) {
      const file = project.sourceFile(name, text);
      if (file) return { project, file };
    }
    throw new Error(
      configs.length
        ? `'${name}' is outside the project '${configs[0]}', so ts-apt cannot read its annotations. Add it to "include" there, or name another file with the option 'tsconfig'.`
        : `ts-apt finds no tsconfig.json for '${name}' or in '${this.directory}'. Create one, or name one with the option 'tsconfig'.`,
    );
  }

  private project(config: string): Project {
    return memo(this.projects, config, () => new Project(this.ts, config, this.format));
  }

  private nearestConfig(directory: string): string | undefined {
    return this.ts.findConfigFile(toSlashes(directory), (name) => fs.existsSync(name));
  }

  /** A tsconfig, then all that it references. */
  private withReferences(root: string): string[] {
    const { ts } = this;
    return memo(this.configs, root, () => {
      const found = new Set([root]);
      for (const config of found) {
        for (const reference of readConfig(ts, config).projectReferences ?? [])
          found.add(ts.resolveProjectReferencePath(reference));
      }
      return [...found];
    });
  }
}
