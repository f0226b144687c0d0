import { stateOf } from "../compiler/text-file.js";
import type { Compilation } from "./compilation.js";

/** The files on disk that a build has read, each in the state in which it was. */
export class Inputs {
  private readonly states = new Map<string, string>();

  /** `before` has the states from before the build, so that an edit during it is not missed. */
  constructor({ program, processed }: Compilation, configs: readonly string[], before: ReadonlyMap<string, string>) {
    const { loadedFiles, generated } = processed;
    const sources = program.fileNames.filter((fileName) => !program.isDefaultLibrary(fileName));
    for (const name of [...configs, ...sources, ...loadedFiles, ...generated.keys()]) {
      if (!name.includes("/node_modules/"))
        this.states.set(name, (generated.has(name) ? undefined : before.get(name)) ?? stateOf(name));
    }
  }

  /** Dependencies aside. */
  get fileNames(): string[] {
    return [...this.states.keys()];
  }

  changed(): string[] {
    return [...this.states].flatMap(([name, state]) => (stateOf(name) === state ? [] : name));
  }
}
