import type * as ts from "../../../compiler/types.js";
import type { Compilation } from "../../../pipeline/compilation.js";
import type { Document } from "./document.js";

/** Puts a question to the server behind ts-apt. */
export type Ask = (method: string, params: object) => Promise<unknown>;

/** One of a project's own documents. It holds until the next question to the server. */
export interface Opened {
  readonly compilation: Compilation;
  /** The server's own. */
  readonly program: ts.Program;
  readonly document: Document;
}

export interface Context {
  readonly ask: Ask;
  /** Whether another server gives the editor TypeScript's part. */
  readonly isAlone: boolean;
  /** With `processes`, the processors have run. */
  readonly open: (uri: string, processes?: boolean) => Opened | undefined;
  /** The server's answer to the editor's request, or null if that is not wanted. After it, the server has the editor's text. */
  readonly original: <T>() => Promise<T | null>;
  /** Waits until the server has the editor's text. */
  readonly synchronize: () => Promise<unknown>;
}
