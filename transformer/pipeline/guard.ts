import type * as ts from "../compiler/types.js";
import { internalFailure, type Finding } from "../model/findings.js";
import { memo } from "../model/memo.js";

/** Turns an exception in the work on a file into one diagnostic that names the file. */
export class Guard {
  readonly failures = new Map<string, Finding>();

  constructor(private readonly ts: ts.Compiler) {}

  run<T>(fileName: string, fallback: T, action: () => T): T {
    try {
      return action();
    } catch (error) {
      if (this.ts.isInterruption(error)) throw error;
      memo(this.failures, fileName, () => ({ ...internalFailure(error, `'${fileName}'`), span: { start: 0, end: 0 } }));
      return fallback;
    }
  }
}
