import type * as ts from "../compiler/types.js";
import { contains, type Span } from "../model/findings.js";
import type { Uses } from "./uses.js";

interface Parts {
  readonly uses: Uses;
}

/** Where `@SuppressWarnings` silences which keys in one file. */
export class Suppressions {
  private readonly ranges: (Span & { keys: readonly unknown[] })[] = [];

  constructor(parts: Parts, file: ts.SourceFile) {
    for (const { type, annotation, holder, sites } of parts.uses.in(file)) {
      if (type.builtIn !== "SuppressWarnings" || !annotation || !sites.length) continue;
      this.ranges.push({ start: holder.pos, end: holder.end, keys: annotation.values.get("value") as string[] });
    }
  }

  silences(key: string, position: number): boolean {
    return this.ranges.some(
      (range) => contains(range, position) && (range.keys.includes(key) || range.keys.includes("all")),
    );
  }
}
