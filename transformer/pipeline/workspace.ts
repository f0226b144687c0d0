import fs from "node:fs";
import path from "node:path";
import type * as ts from "../compiler/types.js";
import { memo } from "../model/memo.js";
import { resolvePath, toSlashes } from "../model/paths.js";
import { nearestConfig } from "./config.js";
import { Project } from "./project.js";
import type { ScriptTarget } from "./tool-script.js";

/** The projects whose files a tool asks for. */
export class Workspace {
  private readonly projects = new Map<string, Project>();
  private readonly configs = new Map<string, string[]>();
  private readonly rootConfig: string | undefined;

  /** Without `tsconfig`, each file belongs to the nearest tsconfig.json, or to a project that one references. */
  constructor(
    readonly ts: ts.Compiler,
    private readonly directory: string,
    private readonly tsconfig: string | undefined,
    private readonly target: ScriptTarget,
  ) {
    this.rootConfig = tsconfig === undefined ? nearestConfig(directory) : resolvePath(directory, tsconfig);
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
  locate(fileName: string, text?: string): { project: Project; fileName: string } {
    const name = toSlashes(fileName);
    const nearest = nearestConfig(path.dirname(name));
    const configs = (this.tsconfig === undefined ? [nearest, this.rootConfig] : [this.rootConfig, nearest]).flatMap(
      (config) => config ?? [],
    );
    const projects = [...new Set(configs.flatMap((config) => this.withReferences(config)))].map((config) =>
      this.project(config),
    );
    // Referenced projects are built first, since they may generate what the others import.
    for (const project of projects.toReversed()) void project.compilation;
    // A project that lacks the file looks for new files, which is slow, so those that have it are asked first.
    for (const project of [...projects.filter((project) => project.owns(name)), ...projects]) {
      if (project.take(name, text)) return { project, fileName: name };
    }
    throw new Error(
      configs.length
        ? `'${name}' is outside the project '${configs[0]}', so ts-apt cannot read its annotations. Add it to "include" there, or name another file with the option 'tsconfig'.`
        : `ts-apt finds no tsconfig.json for '${name}' or in '${this.directory}'. Create one, or name one with the option 'tsconfig'.`,
    );
  }

  private project(config: string): Project {
    return memo(this.projects, config, () => new Project(this.ts, config, this.target));
  }

  /** A tsconfig, then all that it references. */
  private withReferences(root: string): string[] {
    const { ts } = this;
    return memo(this.configs, root, () => {
      const found = new Set([root]);
      for (const config of found) {
        for (const reference of ts.readConfig(config).references) found.add(reference);
      }
      return [...found];
    });
  }
}
