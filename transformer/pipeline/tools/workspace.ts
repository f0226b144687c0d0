import fs from "node:fs";
import path from "node:path";
import { memo } from "../../model/memo.js";
import { resolvePath, toSlashes } from "../../model/paths.js";
import { nearestConfig, referencesOf } from "../config.js";

/** A project, as far as a workspace has to know it. */
export interface Member {
  /** Builds it, if that has not happened, so that its generated files exist. */
  prepare(): void;
  refresh(): void;
  /** The project's name for a file of its own. */
  nameOf(fileName: string): string | undefined;
  /** The same, after a look for changes if the project lacks the file, or has another text. */
  take(fileName: string, text?: string): string | undefined;
}

/** The projects whose files a tool asks for. */
export class Workspace<P extends Member> {
  private readonly projects = new Map<string, P>();
  private readonly configs = new Map<string, string[]>();
  private readonly rootConfig: string | undefined;

  /** Without `tsconfig`, each file belongs to the nearest tsconfig.json, or to a project that one references. */
  constructor(
    private readonly directory: string,
    private readonly tsconfig: string | undefined,
    private readonly create: (configPath: string) => P,
  ) {
    this.rootConfig = tsconfig === undefined ? nearestConfig(directory) : resolvePath(directory, tsconfig);
    if (this.rootConfig && !fs.existsSync(this.rootConfig))
      throw new Error(`ts-apt cannot find the tsconfig '${this.rootConfig}'.`);
  }

  /** The projects of the tool's root, and any other that a file has led to. */
  get all(): P[] {
    for (const config of this.rootConfig ? this.withReferences(this.rootConfig) : []) this.project(config);
    return [...this.projects.values()];
  }

  refresh(): void {
    this.configs.clear();
    for (const project of [...this.projects.values()].reverse()) project.refresh();
  }

  /** Undefined if no project has the file. */
  find(given: string, text?: string): { project: P; fileName: string } | undefined {
    const name = toSlashes(given);
    const projects = this.around(name);
    // Referenced projects are built first, since they may generate what the others import.
    for (const project of projects.toReversed()) project.prepare();
    // A project that lacks the file looks for new files, which is slow, so those that have it are asked first.
    for (const project of [...projects.filter((project) => project.nameOf(name)), ...projects]) {
      const fileName = project.take(name, text);
      if (fileName !== undefined) return { project, fileName };
    }
    return undefined;
  }

  /** The projects that can have a file, or that one of those references. */
  around(fileName: string): P[] {
    return [...new Set(this.configsFor(toSlashes(fileName)).flatMap((config) => this.below(config)))];
  }

  /** A tsconfig's project, and then those that it references. */
  below(configPath: string): P[] {
    return this.withReferences(configPath).map((config) => this.project(config));
  }

  /** Throws if no project has the file. */
  locate(fileName: string, text?: string): { project: P; fileName: string } {
    const found = this.find(fileName, text);
    if (!found) throw this.outsideError(fileName);
    return found;
  }

  outsideError(fileName: string): Error {
    const name = toSlashes(fileName);
    const [config] = this.configsFor(name);
    return new Error(
      config
        ? `'${name}' is outside the project '${config}', so ts-apt cannot read its annotations. Add it to "include" there, or name another file with the option 'tsconfig'.`
        : `ts-apt finds no tsconfig.json for '${name}' or in '${this.directory}'. Create one, or name one with the option 'tsconfig'.`,
    );
  }

  /** The first is the one that counts. */
  configsFor(fileName: string): string[] {
    const folder = path.dirname(fileName);
    return memo(this.configs, `${folder}/`, () => {
      const configs = [nearestConfig(folder), this.rootConfig];
      return (this.tsconfig === undefined ? configs : configs.reverse()).filter((config) => config !== undefined);
    });
  }

  private project(config: string): P {
    return memo(this.projects, config, () => this.create(config));
  }

  /** A tsconfig, then all that it references. */
  private withReferences(root: string): string[] {
    return memo(this.configs, root, () => {
      const found = new Set([root]);
      for (const config of found) for (const reference of referencesOf(config)) found.add(reference);
      return [...found];
    });
  }
}
