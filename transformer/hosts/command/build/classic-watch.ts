// tsc's watch keeps where imports lead after a manifest or a link has changed, and under -b follows no package at all.
// So what it has read is compared here too, and such a change starts it anew.
import type ts from "typescript";
import { tellLooksOf } from "../../../compiler/classic/looking.js";
import type { ClassicProgram } from "../../../compiler/classic/program.js";
import { Inputs, type Change } from "../../../pipeline/remembered/inputs.js";
import { Watcher } from "./watcher.js";

export class ClassicWatch {
  private inputs = new Inputs();
  private known = new WeakSet<object>();
  /** What ends each of tsc's watchers and timers. */
  private readonly running = new Set<() => void>();
  private readonly written = new Set<string>();
  private readonly watcher = new Watcher(() => this.look());

  constructor(
    system: ts.System,
    private readonly isBuild: boolean,
    private readonly start: () => void,
  ) {
    const { watchFile, watchDirectory, setTimeout, writeFile } = { ...system };
    const kept = (watcher: ts.FileWatcher) => {
      const close = () => void (this.running.delete(close) && watcher.close());
      this.running.add(close);
      return { close };
    };
    system.watchFile = (...args) => kept(watchFile!(...args));
    system.watchDirectory = (...args) => kept(watchDirectory!(...args));
    system.setTimeout = (run, delay, ...args: unknown[]) => {
      const timer = kept({ close: () => clearTimeout(handle) });
      const handle = setTimeout!(() => (timer.close(), run(...args)), delay) as NodeJS.Timeout;
      return timer;
    };
    system.clearTimeout = (timer: ts.FileWatcher | undefined) => timer?.close();
    system.writeFile = (name, ...rest) => (this.written.add(name), writeFile(name, ...rest));
  }

  /** Takes note of what a program has read. One with the structure of an earlier one has read the same. */
  follow({ raw, sources, structure }: ClassicProgram, generated: readonly string[]): void {
    for (const name of generated) this.written.add(name);
    if (this.known.has(structure)) return;
    this.known.add(structure);
    tellLooksOf(raw, sources, this.inputs.note);
    setImmediate(() => this.watch());
  }

  private watch(): void {
    this.watcher.followInputs([], [this.inputs]);
  }

  private look(): void {
    const changes = this.inputs.changes();
    this.inputs.renew(changes);
    if (!changes.some((change) => this.escapesTsc(change))) return this.watch();
    for (const close of this.running) close();
    [this.inputs, this.known] = [new Inputs(), new WeakSet()];
    this.start();
  }

  private escapesTsc({ look, name }: Change): boolean {
    if (this.written.has(name)) return false;
    if (look === "link" || look === "listing" || name.endsWith("/package.json")) return true;
    return this.isBuild || (look === "file" && (name.includes("/node_modules/") || !/(?<!\.d)\.[cm]?tsx?$/.test(name)));
  }
}
