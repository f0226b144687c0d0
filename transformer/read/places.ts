// Where code can be inserted without coming between other code and its comments.
import type * as ts from "../compiler/types.js";
import { insertion, type Edit } from "../model/text-edits.js";
import { hasBody } from "./sites.js";

/** After a position, and the comments on the rest of its line. */
export const afterComments = (ts: ts.Compiler, file: ts.SourceFile, position: number): number =>
  ts.getTrailingCommentRanges(file.text, position)?.at(-1)?.end ?? position;

/** After the directives and imports with which a list of statements starts. */
export function afterPrologue(ts: ts.Compiler, holder: ts.SourceFile | ts.Block | ts.ModuleBlock): number {
  const file = holder.getSourceFile();
  let last: ts.Statement | undefined;
  for (const statement of holder.statements) {
    const isDirective = ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression);
    if (!isDirective && !ts.isImportDeclaration(statement) && !ts.isImportEqualsDeclaration(statement)) break;
    last = statement;
  }
  if (last || holder !== file) return afterComments(ts, file, last?.end ?? holder.statements.pos);
  // A shebang, a licence and pragmas stay at the top, and a doc comment stays with its declaration.
  const start = (file.statements[0] ?? file).getStart();
  const comment = ts.getLeadingCommentRanges(file.text, 0)?.at(-1);
  const isOfStatement =
    comment &&
    /^\/\*\*(?![^]*@(?:jsx|license|module))(?:(?!\*\/)[^])*\*\/[^\S\n]*\n?[^\S\n]*$/.test(
      file.text.slice(comment.pos, start),
    );
  return isOfStatement ? comment.pos : start;
}

/** What keeps the code around a blank from being read in another way. */
export function separatorsFor(ts: ts.Compiler, holder: ts.Node, file: ts.SourceFile): Edit[] {
  if (ts.isClassElement(holder) && ts.isClassLike(holder.parent)) {
    // `x = 1` and, on the next line, `@A ["k"] = 2` would become `x = 1["k"] = 2`.
    if (/[;{]/.test(file.text[holder.pos - 1]!)) return [];
    return terminatorOf(
      ts,
      ts.forEachChild(holder.parent, (member) => (member.end === holder.pos ? member : undefined)),
      file,
    );
  }
  if (!ts.isClassExpression(holder)) return [];
  // A line break after `return`, `throw` or `yield` would end the statement.
  const isRestricted = /\b(return|throw|yield)$/.test(file.text.slice(Math.max(0, holder.pos - 7), holder.pos));
  const start = holder.getStart(file);
  const hasBreak = () =>
    /[\r\n]/.test(file.text.slice(start, holder.name?.pos ?? holder.heritageClauses?.pos ?? holder.members.pos));
  return isRestricted && hasBreak() ? [insertion(start, "("), insertion(holder.end, ")")] : [];
}

/** The semicolon that a member of a class leaves out, if it does. */
export const terminatorOf = (ts: ts.Compiler, member: ts.Node | undefined, file: ts.SourceFile): Edit[] =>
  member && ts.isClassElement(member) && !hasBody(member) && file.text[member.end - 1] !== ";"
    ? [insertion(member.end, ";")]
    : [];
