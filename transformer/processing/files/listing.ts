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

/** A folder that has changed more recently than this many milliseconds can change again under the same time. */
const TICK = 100;

/** Changes with the folder's entries. Undefined if that cannot be relied on. */
function stampOf(folder: string): string | undefined {
  const { ino, mtimeMs = 0, ctimeMs = 0 } = fs.statSync(folder, { throwIfNoEntry: false }) ?? {};
  return ctimeMs % 1000 && Date.now() - ctimeMs > TICK ? `${ino} ${mtimeMs} ${ctimeMs}` : undefined;
}

const isSame = (a: fs.Dirent, b: fs.Dirent) =>
  a.name === b.name && a.isFile() === b.isFile() && a.isDirectory() === b.isDirectory();

/** Everything in a directory. It outlives a build, since most builds find the same. Links are not followed. */
export class Listing {
  /** By name. */
  entries: ReadonlyMap<string, fs.Dirent> = new Map();
  /** The names, by their folded form. */
  names: ReadonlyMap<string, string> = new Map();
  private folders: [prefix: string, entries: fs.Dirent[], stamp?: string][] = [];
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

  /** With `goesByTime`, folders whose times are the same are not read again. */
  read(goesByTime: boolean): void {
    const isUntouched = ([prefix, , stamp]: Listing["folders"][number]) =>
      stamp && stamp === stampOf(`${this.root}/${prefix}`);
    if (goesByTime && this.folders.length && this.folders.every(isUntouched)) return;
    const folders = this.list("");
    const isAsBefore = ([prefix, entries]: (typeof folders)[number], index: number) => {
      const [earlierPrefix, earlier] = this.folders[index]!;
      return (
        prefix === earlierPrefix &&
        entries.length === earlier.length &&
        entries.every((entry, at) => isSame(entry, earlier[at]!))
      );
    };
    const isUnchanged = folders.length === this.folders.length && folders.every(isAsBefore);
    this.folders = folders;
    if (isUnchanged) return;
    this.entries = new Map(folders.flatMap(([prefix, entries]) => entries.map((one) => [prefix + one.name, one])));
    this.places = new Map([...this.places].filter(([name]) => this.entries.has(name)));
    this.names = new Map([...this.entries.keys()].map((name) => [this.placeOf(name).folded, name]));
  }

  private list(prefix: string): Listing["folders"] {
    let entries: fs.Dirent[], stamp: string | undefined;
    try {
      stamp = stampOf(`${this.root}/${prefix}`);
      entries = fs.readdirSync(`${this.root}/${prefix}`, { withFileTypes: true });
    } catch (error) {
      if (isAbsent(error)) return [];
      throw error;
    }
    const below = entries.filter((entry) => entry.isDirectory() && entry.name !== "node_modules");
    return [[prefix, entries, stamp], ...below.flatMap(({ name }) => this.list(`${prefix}${name}/`))];
  }
}
