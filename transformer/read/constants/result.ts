import type * as ts from "../../compiler/types.js";
import type { Value } from "../../model/annotations.js";
import type { Finding, Span } from "../../model/findings.js";

/** A name that an annotation mentions, where it does. */
export interface Mention {
  readonly symbol: ts.Symbol;
  readonly span: Span;
}

/** Where an expression is read. One from a doc comment, or from a blanked decorator, is in a tree apart from its file. */
export interface Scope {
  /** The text that holds the expression's nodes. */
  readonly text: ts.SourceFile;
  /** Turns a position in `text` into one in the real file. */
  readonly offset: number;
  /** The node from which names are resolved. */
  readonly at: ts.Node;
  /** Collects the elements that are given values. */
  readonly mentions?: Mention[];
}

export const scopeOf = (node: ts.Node): Scope => ({ text: node.getSourceFile(), offset: 0, at: node });

export const spanIn = ({ text, offset }: Scope, node: ts.Node): Span => ({
  start: node.getStart(text) + offset,
  end: node.end + offset,
});

export interface Constant {
  readonly value: Value;
  /** Levels below this value, and its size: both are limited. */
  readonly height: number;
  readonly size: number;
  /** The files of the constants and classes that went into it. */
  readonly sources: readonly ts.SourceFile[];
}

/** Why an expression has no value. */
export interface Failure {
  readonly value?: undefined;
  readonly findings: readonly Finding[];
  /** The innermost reason, which a failure passes on through the constants that lead to it. */
  readonly cause?: string;
  /** A name did not resolve, so a later round may do better. */
  readonly isUnresolved?: boolean;
  /** The limit of nesting was passed, which depends on where the evaluation began. */
  readonly isTooDeep?: boolean;
}

export type Result = Constant | Failure;

export const isFailure = (result: Result): result is Failure => result.value === undefined;

/** A value that was made from `parts`. */
export function combine(value: Value, parts: readonly Constant[], size: number): Constant {
  let height = 0;
  let sources: Set<ts.SourceFile> | undefined;
  for (const part of parts) {
    height = Math.max(height, part.height + 1);
    for (const file of part.sources) (sources ??= new Set()).add(file);
  }
  return { value, height, size, sources: sources ? [...sources] : [] };
}
