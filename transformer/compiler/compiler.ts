import type ts from "typescript";
import type { Diagnostic } from "./diagnostics.js";
import type { OnLook } from "./looks.js";
import type { Program } from "./program.js";
import type { Syntax } from "./syntax.js";

/** A tsconfig, with all that it extends. */
export interface Config {
  readonly path: string | undefined;
  readonly options: ts.CompilerOptions;
  readonly fileNames: readonly string[];
  /** The tsconfigs of the projects that it references. */
  readonly references: readonly string[];
  readonly errors: readonly Diagnostic[];
}

export interface OpenRequest {
  readonly config: Config;
  readonly directory: string;
  /** Texts that lie over the disk. */
  readonly memory?: ReadonlyMap<string, string>;
  /** Reads a referenced project's sources, as an editor does, where `tsc` would read its declarations. */
  readonly readsSources?: boolean;
  /** The program before this one, whose unchanged files need not be read again. */
  readonly previous?: Program;
  /** From a host which knows that these files of `previous` were edited, and that nothing else has happened. */
  readonly edited?: readonly string[];
  /** Told of what this program, and each that is made from it, reads. */
  readonly onLook?: OnLook;
}

export interface Transpiled {
  readonly code: string;
  readonly map: string | undefined;
  readonly errors: readonly Diagnostic[];
}

/** All that ts-apt asks of a compiler. `classic/` has it for TypeScript 5.9 and 6, and `native/` for 7. */
export interface Compiler extends Syntax {
  readonly version: string;
  /** A tree that belongs to no program. Its nodes have parents. */
  parse(fileName: string, text: string): ts.SourceFile;
  parseErrorsOf(file: ts.SourceFile): readonly Diagnostic[];
  /** Compiles one file without regard to any other. */
  transpile(fileName: string, text: string, options: ts.CompilerOptions): Transpiled;
  /** Throws if the file cannot be read. */
  readConfig(configPath: string, onLook?: OnLook): Config;
  /** A JSON file with comments, as it is written. */
  readJson(fileName: string): unknown;
  /** Options as a tsconfig in `directory` would spell them. */
  convertOptions(json: object, directory: string): Pick<Config, "options" | "errors">;
  open(request: OpenRequest): Program;
  /** As tsc prints them, with names relative to `directory`. */
  format(diagnostics: readonly Diagnostic[], pretty?: boolean, directory?: string): string;
  /** Whether an exception is the compiler's way of giving up, which must pass. */
  isInterruption(error: unknown): boolean;
}
