import fs from "node:fs";
import { memo } from "../../model/memo.js";

/** As a file system that ignores case would compare names. */
export const fold = (name: string): string => name.normalize("NFC").toLowerCase();

export const isAbsent = (error: unknown): boolean => (error as NodeJS.ErrnoException).code === "ENOENT";

/** A name within a directory, in all the forms that each build needs. */
export interface Place {
  readonly name: string;
  readonly path: string;
  readonly folded: string;
  /** Each folder on the way: folded, and as it is, with a slash. */
  readonly folders: readonly (readonly [folded: string, name: string])[];
  /** The content in which its header was last found. */
  headed?: unknown;
}

const isSame = (a: fs.Dirent, b: fs.Dirent) =>
  a.name === b.name && a.isFile() === b.isFile() && a.isDirectory() === b.isDirectory();

/** Everything in a directory. It outlives a build, since most builds find the same. Links are not followed. */
export class Listing {
  /** By name. */
  entries: ReadonlyMap<string, fs.Dirent> = new Map();
  /** The names, by their folded form. */
  names: ReadonlyMap<string, string> = new Map();
  private folders: [prefix: string, entries: fs.Dirent[]][] = [];
  private places = new Map<string, Place>();

  constructor(readonly root: string) {}

  placeOf(name: string): Place {
    return (
      this.places.get(name) ??
      memo(this.places, name, () => ({
        name,
        path: `${this.root}/${name}`,
        folded: fold(name),
        folders: [...name.matchAll(/\//g)].map(({ index }) => [fold(name.slice(0, index)), name.slice(0, index + 1)]),
      }))
    );
  }

  read(): void {
    const folders = this.list("");
    const isAsBefore = ([prefix, entries]: (typeof folders)[number], index: number) => {
      const [earlierPrefix, earlier] = this.folders[index]!;
      return (
        prefix === earlierPrefix &&
        entries.length === earlier.length &&
        entries.every((entry, at) => isSame(entry, earlier[at]!))
      );
    };
    if (folders.length === this.folders.length && folders.every(isAsBefore)) return;
    this.folders = folders;
    this.entries = new Map(folders.flatMap(([prefix, entries]) => entries.map((one) => [prefix + one.name, one])));
    this.places = new Map([...this.places].filter(([name]) => this.entries.has(name)));
    this.names = new Map([...this.entries.keys()].map((name) => [this.placeOf(name).folded, name]));
  }

  private list(prefix: string): Listing["folders"] {
    let entries: fs.Dirent[];
    try {
      entries = fs.readdirSync(`${this.root}/${prefix}`, { withFileTypes: true });
    } catch (error) {
      if (isAbsent(error)) return [];
      throw error;
    }
    const below = entries.filter((entry) => entry.isDirectory() && entry.name !== "node_modules");
    return [[prefix, entries], ...below.flatMap(({ name }) => this.list(`${prefix}${name}/`))];
  }
}
