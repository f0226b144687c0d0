import fs from "node:fs";
import path from "node:path";
import { readTextFile, type TextFile } from "../../../compiler/text-file.js";
import { withRoot, withValue } from "./json-edit.js";

export interface Manifest {
  scripts?: Record<string, string>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  jest?: object;
  mocha?: object;
}

/** What `init` will do. Nothing is written until all of it is known, so a mistake in one file leaves every file alone. */
export class SetUp {
  /** What the user has to do, a paragraph each. */
  readonly steps: string[] = [];
  needsInstall = false;
  private readonly edits = new Map<string, { file: TextFile; text: string; notes: Set<string> }>();

  constructor(
    /** That of package.json. */
    readonly directory: string,
    readonly manifest: Manifest,
  ) {}

  pathOf(name: string): string {
    return path.relative(".", path.resolve(this.directory, name));
  }

  /** The files in the package's folder whose names match. */
  filesLike(pattern: RegExp): string[] {
    return fs.readdirSync(this.directory).flatMap((name) => (pattern.test(name) ? this.pathOf(name) : []));
  }

  has(dependency: string): boolean {
    return dependency in { ...this.manifest.dependencies, ...this.manifest.devDependencies };
  }

  runs(pattern: RegExp): boolean {
    return Object.values(this.manifest.scripts ?? {}).some((script) => pattern.test(script));
  }

  /** Returns whether `change` has changed the text. */
  edit(fileName: string, note: string, change: (text: string) => string): boolean {
    const file = this.edits.get(fileName)?.file ?? readTextFile(fileName);
    const { text = withRoot(file.text), notes = new Set<string>() } = this.edits.get(fileName) ?? {};
    const changed = change(text);
    if (changed !== text) this.edits.set(fileName, { file, text: changed, notes: notes.add(note) });
    return changed !== text;
  }

  set(fileName: string, keys: readonly string[], value: unknown): void {
    this.edit(fileName, `Set "${keys.join(".")}" in ${fileName}.`, (text) => withValue(fileName, text, keys, value));
  }

  write(): string[] {
    return [...this.edits].flatMap(([fileName, { file, text, notes }]) => {
      const target = fs.realpathSync(fileName);
      const temporary = `${target}.${process.pid}.tmp`;
      fs.writeFileSync(temporary, file.encode(text), { mode: fs.statSync(target).mode });
      fs.renameSync(temporary, target);
      return [...notes];
    });
  }

  /** The lines that would go, and those that would come. */
  show(): string[] {
    return [...this.edits].flatMap(([fileName, { file, text }]) => {
      const [before, after] = [file.text, text].map((whole) => whole.split(/\r?\n/)) as [string[], string[]];
      const only = (sign: string, lines: string[], others: string[]) =>
        lines.flatMap((line) => (others.includes(line) ? [] : sign + line));
      return [`Would change ${fileName}:`, ...only("- ", before, after), ...only("+ ", after, before)];
    });
  }
}
