import fs from "node:fs";
import path from "node:path";

/** In milliseconds: an editor may save a file in several steps. */
const SETTLING = 60;

/** Collects the events in some folders, until they have settled. */
export class Watcher {
  private readonly watchers = new Map<string, fs.FSWatcher>();
  private events = new Set<string>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly onEvents: (names: ReadonlySet<string>) => void) {}

  /** Returns whether one of the folders was not watched before. */
  watch(folders: ReadonlySet<string>): boolean {
    for (const folder of this.watchers.keys()) if (!folders.has(folder)) this.drop(folder);
    const fresh = [...folders].filter((folder) => !this.watchers.has(folder) && fs.existsSync(folder));
    for (const folder of fresh) {
      const watcher = fs.watch(folder, (_, name) => {
        // A folder that is removed, or made anew, sends nothing more.
        if (name === path.basename(folder)) this.drop(folder);
        this.wake(name && name !== path.basename(folder) ? `${folder}/${name}` : folder);
      });
      this.watchers.set(
        folder,
        watcher.on("error", () => (this.drop(folder), this.wake(folder))),
      );
    }
    return fresh.length > 0;
  }

  has(folder: string): boolean {
    return this.watchers.has(folder);
  }

  wake(...names: string[]): void {
    for (const name of names) this.events.add(name);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      const { events } = this;
      this.events = new Set();
      this.onEvents(events);
    }, SETTLING);
  }

  private drop(folder: string): void {
    this.watchers.get(folder)?.close();
    this.watchers.delete(folder);
  }
}
