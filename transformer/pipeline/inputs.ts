import path from "node:path";
import { stateOf } from "../compiler/text-file.js";
import { resolvePath } from "../model/paths.js";
import { findPackage } from "../read/packages.js";
import type { Compilation } from "./compilation.js";

/** The files on disk that a build has read, each in the state in which it was. */
export class Inputs {
  constructor(readonly states: ReadonlyMap<string, string>) {}

  /** `before` has the states from before the build, so that an edit during it is not missed. */
  static of(
    { program, processed }: Compilation,
    configs: readonly string[],
    before: ReadonlyMap<string, string>,
  ): Inputs {
    const { loadedFiles, generated } = processed;
    const sources = program.fileNames.filter((fileName) => !program.isDefaultLibrary(fileName));
    const manifests = configs
      .slice(0, 1)
      .flatMap((config) => findPackage(path.dirname(config)) ?? [])
      .map(({ directory }) => resolvePath(directory, "package.json"));
    const names = [...configs, ...manifests, ...sources, ...loadedFiles, ...generated.keys()];
    return new Inputs(
      new Map(names.map((name) => [name, (generated.has(name) ? undefined : before.get(name)) ?? stateOf(name)])),
    );
  }

  /** Installed files aside. */
  get fileNames(): string[] {
    return [...this.states.keys()].filter((name) => !name.includes("/node_modules/"));
  }

  changed(names: Iterable<string> = this.states.keys()): string[] {
    return [...names].filter((name) => this.states.has(name) && stateOf(name) !== this.states.get(name));
  }
}

export const statesOf = (names: Iterable<string>): Map<string, string> =>
  new Map([...names].map((name) => [name, stateOf(name)]));
