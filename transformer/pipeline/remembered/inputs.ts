import fs from "node:fs";
import { readSource, realNameOf, stateFrom, statOf } from "../../compiler/text-file.js";
import type * as ts from "../../compiler/types.js";
import { hash } from "../../model/hash.js";
import { memo } from "../../model/memo.js";
import { upwards } from "../../model/paths.js";

type States = Partial<Record<ts.Look, string>>;

export type SavedInputs = [name: string, states: States][];

/** A look that would now find something else. */
export interface Change {
  readonly look: ts.Look;
  readonly name: string;
}

/** What was read from disk, or looked for and not found, each in the state in which it was. */
export class Inputs {
  private readonly states: Map<string, States>;

  constructor(saved: SavedInputs = []) {
    this.states = new Map(saved);
  }

  /** The first look counts, since a result may already follow from it. */
  readonly note: ts.OnLook = (look, given) => {
    const name = given.replace(/(?<=[^:])\/$/, "");
    memo(this.states, name, (): States => ({}))[look] ??= stateFor(look, name, statOf(name));
  };

  get names(): Iterable<string> {
    return this.states.keys();
  }

  /** Those at which a look of one kind has found something. */
  found(look: ts.Look): string[] {
    return [...this.states].flatMap(([name, states]) => (states[look] ? name : []));
  }

  /** Whether a file was looked for in vain, itself or by a folder above it. */
  lacks(fileName: string): boolean {
    const { file, text } = this.states.get(fileName) ?? {};
    return file === "" || text === "" || [...upwards(fileName)].some((above) => this.states.get(above)?.folder === "");
  }

  changes(names: Iterable<string> = this.names): Change[] {
    const changes: Change[] = [];
    for (const name of names) {
      const states = this.states.get(name);
      const stat = states && statOf(name);
      for (const look of Object.keys(states ?? {}) as ts.Look[])
        if (stateFor(look, name, stat) !== states![look]) changes.push({ look, name });
    }
    return changes;
  }

  /** Takes some things as they are now. */
  renew(changes: readonly Change[]): void {
    for (const { look, name } of changes) this.states.get(name)![look] = stateFor(look, name, statOf(name));
  }

  save(): SavedInputs {
    return [...this.states];
  }
}

/** Empty if nothing is there. */
function stateFor(look: ts.Look, name: string, stat: fs.Stats | undefined): string {
  if (look === "link") return stat && realNameOf(name) !== name ? realNameOf(name) : "";
  if (look === "folder" || look === "listing" ? !stat?.isDirectory() : !stat?.isFile()) return "";
  if (look === "listing") return hash(listingOf(name).join("/"));
  if (look !== "text") return "there";
  // Package managers write these again and again, and a changed one costs a whole build.
  return name.endsWith("/package.json") ? hash(readSource(name) ?? "") : stateFrom(stat);
}

/** The names in a folder that a program could take in: tests and tools write other files there. */
function listingOf(folder: string): string[] {
  try {
    return fs
      .readdirSync(folder, { withFileTypes: true })
      .filter((entry) => !entry.isFile() || /\.([cm]?[jt]sx?|json)$/.test(entry.name))
      .map((entry) => entry.name + (entry.isSymbolicLink() ? statOf(`${folder}/${entry.name}`)?.mode : ""));
  } catch {
    return [];
  }
}
