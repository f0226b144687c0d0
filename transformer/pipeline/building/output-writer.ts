import fs from "node:fs";
import path from "node:path";
import { CATEGORY } from "../../compiler/diagnostics.js";
import { stateOf } from "../../compiler/text-file.js";
import type * as ts from "../../compiler/types.js";
import { hash } from "../../model/hash.js";
import type { Outputs, Written } from "../remembered/outputs.js";
import { legacyBytesOf } from "./legacy-bytes.js";

const CANNOT_WRITE = 5033;

/** Writes the outputs of one build. With `outputs`, one that is on disk already is left alone. */
export class OutputWriter {
  readonly written: string[] = [];
  /** Whether an output would have replaced an input. The compiler has reported that. */
  hasRefused = false;
  private readonly directories = new Set<string>();

  constructor(
    private readonly program: ts.Program,
    private readonly outputs: Outputs | undefined,
    /** The sources that have bytes which are not UTF-8. */
    private readonly legacy: ReadonlyMap<string, unknown>,
  ) {}

  write(sourceName: string, files: readonly ts.OutputFile[]): ts.Diagnostic[] {
    const before = this.outputs?.get(sourceName);
    const now: Written = {};
    this.outputs?.set(sourceName, now);
    return files.flatMap(({ fileName, text }) => {
      if (this.program.sourceOf(fileName)) {
        this.hasRefused ||= !fileName.endsWith(".json");
        return [];
      }
      const key = this.outputs && hash(text);
      const known = before?.[fileName];
      try {
        if (!known || known[0] !== key || known[1] !== stateOf(fileName))
          this.put(fileName, this.legacy.has(sourceName) ? legacyBytesOf(text) : text);
      } catch (error) {
        const messageText = `Could not write file '${fileName}': ${(error as Error).message}.`;
        return {
          file: undefined,
          start: undefined,
          length: undefined,
          category: CATEGORY.error,
          code: CANNOT_WRITE,
          messageText,
        };
      }
      if (key) now[fileName] = [key, stateOf(fileName)];
      return [];
    });
  }

  private put(fileName: string, content: string | Buffer): void {
    const directory = path.dirname(fileName);
    if (!this.directories.has(directory)) fs.mkdirSync(directory, { recursive: true });
    this.directories.add(directory);
    fs.writeFileSync(fileName, content);
    this.written.push(fileName);
  }
}
