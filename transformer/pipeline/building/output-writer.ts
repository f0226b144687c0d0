import fs from "node:fs";
import path from "node:path";
import { CATEGORY } from "../../compiler/diagnostics.js";
import type * as ts from "../../compiler/types.js";
import { hash } from "../../model/hash.js";

const CANNOT_WRITE = 5033;

/** By source file: the hash of each output that is on disk. */
export type OutputHashes = Map<string, Record<string, string>>;

/** Writes the outputs of one build. With `hashes`, one that is on disk already is left alone. */
export class OutputWriter {
  readonly written: string[] = [];
  /** Whether an output would have replaced an input. The compiler has reported that. */
  hasRefused = false;
  private readonly directories = new Set<string>();

  constructor(
    private readonly program: ts.Program,
    private readonly hashes: OutputHashes | undefined,
  ) {}

  write(sourceName: string, files: readonly ts.OutputFile[]): ts.Diagnostic[] {
    const before = this.hashes?.get(sourceName);
    const now: Record<string, string> = {};
    this.hashes?.set(sourceName, now);
    return files.flatMap(({ fileName, text }) => {
      if (this.program.sourceOf(fileName)) {
        this.hasRefused ||= !fileName.endsWith(".json");
        return [];
      }
      const key = this.hashes && hash(text);
      try {
        if (key === undefined || before?.[fileName] !== key || !fs.existsSync(fileName)) this.put(fileName, text);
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
      now[fileName] = key!;
      return [];
    });
  }

  private put(fileName: string, text: string): void {
    const directory = path.dirname(fileName);
    if (!this.directories.has(directory)) fs.mkdirSync(directory, { recursive: true });
    this.directories.add(directory);
    fs.writeFileSync(fileName, text);
    this.written.push(fileName);
  }
}
