import fs from "node:fs";
import path from "node:path";
import { statOf } from "../../../compiler/text-file.js";
import type { Inputs } from "../../../pipeline/remembered/inputs.js";

/** In milliseconds: an editor may save a file in several steps. */
const SETTLING = 60;
/** How often to look where the system cannot watch a folder. */
const POLLING = 500;

/** Says when to look at the disk. It does not say what has changed, since events get lost. */
export class Watcher {
  private readonly watchers = new Map<string, { identity: string; watcher: fs.FSWatcher }>();
  /** The names that matter, and every folder above them. */
  private names = new Set<string>();
  private listed = new Set<string>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly look: () => void) {}

  /** Watches for all that some inputs have looked at, and for some `others`, to come, go or change. */
  followInputs(others: readonly string[], inputs: readonly Inputs[]): void {
    const names = others.concat(inputs.flatMap((some) => [...some.names]));
    const listed = inputs.flatMap((some) => some.found("listing"));
    const folders = new Set(listed);
    [this.names, this.listed] = [new Set(), new Set(listed)];
    for (let name of names) {
      for (; !this.names.has(name); name = parentOf(name)) {
        this.names.add(name);
        folders.add(parentOf(name));
      }
    }
    for (const folder of this.watchers.keys()) if (!folders.has(folder)) this.drop(folder);
    let delay: number | undefined;
    for (const folder of folders) {
      const stat = statOf(folder);
      // A folder that was made anew sends nothing to the old one's watcher.
      const identity = stat?.isDirectory() ? `${stat.ino} ${stat.birthtimeMs}` : undefined;
      if (identity === this.watchers.get(folder)?.identity) continue;
      this.drop(folder);
      // What happened in a folder before it was watched has sent no event.
      if (identity !== undefined) delay = this.start(folder, identity) ? SETTLING : (delay ?? POLLING);
    }
    if (delay !== undefined) this.wake(delay);
  }

  private start(folder: string, identity: string): boolean {
    const onEvent = (_: string, name: string | null) => {
      // This is how a folder tells that it is gone itself.
      const isOwn = !name || name === path.basename(folder) || path.isAbsolute(name);
      if (isOwn) this.drop(folder);
      if (isOwn || this.listed.has(folder) || this.names.has(path.posix.join(folder, name))) this.wake(SETTLING);
    };
    try {
      const watcher = fs.watch(folder, onEvent).on("error", () => (this.drop(folder), this.wake(POLLING)));
      this.watchers.set(folder, { identity, watcher });
      return true;
    } catch {
      return false;
    }
  }

  private wake(delay: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(this.look, delay);
  }

  private drop(folder: string): void {
    this.watchers.get(folder)?.watcher.close();
    this.watchers.delete(folder);
  }
}

/** The root of a drive keeps its slash. */
const parentOf = (name: string) =>
  path.posix
    .dirname(name)
    .replace(/^[a-z]:$/i, "$&/")
    .replace(/^\.$/, name);
