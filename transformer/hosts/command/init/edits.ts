import fs from "node:fs";
import { readSource, readTextFile, replaceFile, type TextFile } from "../../../compiler/text-file.js";
import { withRoot } from "./json-edit.js";

const NEW_FILE: TextFile = { text: "", isUtf16: false, encode: (text) => Buffer.from(text) };

/** Nothing is written until all edits are known, so a mistake in one file leaves every file alone. */
export class Edits {
  private readonly edits = new Map<string, { file: TextFile; text: string; notes: Set<string> }>();

  /** As it will be. */
  textOf(fileName: string): string {
    return this.edits.get(fileName)?.text ?? readSource(fileName) ?? "";
  }

  create(fileName: string, text: string): void {
    this.edits.set(fileName, { file: NEW_FILE, text, notes: new Set([`Created ${fileName}.`]) });
  }

  /** Returns whether `change` has changed the text. */
  edit(fileName: string, note: string, change: (text: string) => string): boolean {
    const file = this.edits.get(fileName)?.file ?? readTextFile(fileName);
    const { text = fileName.endsWith(".json") ? withRoot(file.text) : file.text, notes = new Set<string>() } =
      this.edits.get(fileName) ?? {};
    const changed = change(text);
    if (changed !== text) this.edits.set(fileName, { file, text: changed, notes: notes.add(note) });
    return changed !== text;
  }

  write(): string[] {
    return [...this.edits].flatMap(([fileName, { file, text, notes }]) => {
      if (file === NEW_FILE) fs.writeFileSync(fileName, "");
      const target = fs.realpathSync(fileName);
      const temporary = `${target}.${process.pid}.tmp`;
      fs.writeFileSync(temporary, file.encode(text), { mode: fs.statSync(target).mode });
      replaceFile(temporary, target);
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
