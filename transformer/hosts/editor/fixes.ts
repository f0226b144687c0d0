import type * as ts from "../../compiler/types.js";
import { CODES, type Fix, type Span } from "../../model/findings.js";
import type { Compilation } from "../../pipeline/compilation.js";
import { nodeAt } from "../../read/nodes.js";
import type { Reader } from "../../read/reader.js";
import { docCommentOf } from "../../read/scan.js";

/** The quick fixes for ts-apt's diagnostics in a range. */
export function fixesAt(compilation: Compilation, fileName: string, range: Span, codes?: readonly number[]): Fix[] {
  const file = compilation.program.getSourceFile(fileName)!;
  compilation.reader.bind();
  return compilation
    .findingsOf(fileName)
    .filter(
      ({ code, span }) => (codes?.includes(CODES[code]) ?? true) && span.start <= range.end && range.start <= span.end,
    )
    .flatMap(({ fix, key, span }) =>
      [fix ?? [], key ? suppression(compilation.reader, file, span.start, key) : []].flat(),
    );
}

/** Silences a key on the nearest declaration. A doc comment needs no import, and may stand on any of them. */
function suppression({ ts, uses }: Reader, file: ts.SourceFile, position: number, key: string): Fix {
  const isDeclaration = (node: ts.Node) =>
    ts.isVariableStatement(node) ||
    (ts.isClassElement(node) &&
      !ts.isObjectLiteralExpression(node.parent) &&
      !ts.isClassStaticBlockDeclaration(node)) ||
    ts.isTypeElement(node) ||
    ts.isFunctionDeclaration(node) ||
    ts.isClassDeclaration(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isEnumDeclaration(node) ||
    ts.isModuleDeclaration(node);
  const holder = ts.findAncestor(nodeAt(ts, file, position), isDeclaration) ?? file;
  const description = `Add @SuppressWarnings(${JSON.stringify(key)})${holder === file ? " to the module" : ""}`;
  const existing = uses
    .in(file)
    .find((use) => use.holder === holder && use.type.builtIn === "SuppressWarnings" && use.annotation);
  if (existing) {
    const keys = [...(existing.annotation!.values.get("value") as string[]), key];
    return {
      description,
      span: existing.valueSpans.get("value")!,
      text: `[${keys.map((item) => JSON.stringify(item)).join(", ")}]`,
    };
  }
  // Before an existing doc comment, since tools read the last one.
  const start =
    holder === file
      ? (/^#!.*\r?\n/.exec(file.text)?.[0].length ?? 0)
      : Math.min(holder.getStart(), docCommentOf(ts, holder)?.start ?? Infinity);
  const before = file.text.slice(file.text.lastIndexOf("\n", start - 1) + 1, start);
  const gap = /^\s*$/.test(before) ? (file.text.includes("\r\n") ? "\r\n" : "\n") + before : " ";
  const tag = `@SuppressWarnings(${JSON.stringify(key).replace(/\*\//g, "*\\/")})`;
  return { description, span: { start, end: start }, text: `/** ${tag}${holder === file ? " @module" : ""} */${gap}` };
}
