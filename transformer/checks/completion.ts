import type * as ts from "../compiler/types.js";
import { walk } from "../read/nodes.js";
import type { Reader } from "../read/reader.js";

/** Whether control can reach the end of a list of statements, by Java's rules and calls that return `never`. */
export function canComplete(reader: Reader, statements: readonly ts.Statement[]): boolean {
  return statements.every((statement) => completes(reader, statement));
}

function completes(reader: Reader, node: ts.Statement): boolean {
  const { ts } = reader;
  const isTrue = (condition: ts.Expression | undefined) => !condition || condition.kind === ts.SyntaxKind.TrueKeyword;
  if (ts.isReturnStatement(node) || ts.isThrowStatement(node) || ts.isBreakOrContinueStatement(node)) return false;
  if (ts.isBlock(node)) return canComplete(reader, node.statements);
  if (ts.isExpressionStatement(node)) return !reader.queries.neverReturns(node.expression);
  if (ts.isIfStatement(node))
    return !node.elseStatement || completes(reader, node.thenStatement) || completes(reader, node.elseStatement);
  if (ts.isLabeledStatement(node)) return completes(reader, node.statement) || isLeft(reader, node);
  if (ts.isWhileStatement(node) || ts.isDoStatement(node)) return !isTrue(node.expression) || isLeft(reader, node);
  if (ts.isForStatement(node)) return !isTrue(node.condition) || isLeft(reader, node);
  if (ts.isTryStatement(node)) {
    const bodies = [node.tryBlock, node.catchClause?.block];
    return (
      bodies.some((body) => body && completes(reader, body)) &&
      (!node.finallyBlock || completes(reader, node.finallyBlock))
    );
  }
  if (!ts.isSwitchStatement(node)) return true;
  const { clauses } = node.caseBlock;
  const isExhaustive = clauses.some(ts.isDefaultClause) || reader.queries.coversEveryCase(node);
  return !isExhaustive || canComplete(reader, clauses.at(-1)!.statements) || isLeft(reader, node);
}

/** Whether a `break` leaves this loop, switch or labelled statement. */
function isLeft({ ts }: Reader, statement: ts.Statement): boolean {
  let found = false;
  walk(ts, statement, (node) => {
    if (ts.isBreakStatement(node)) {
      const isTarget = (outer: ts.Node) =>
        node.label
          ? ts.isLabeledStatement(outer) && outer.label.text === node.label.text
          : ts.isIterationStatement(outer, false) || ts.isSwitchStatement(outer);
      found ||= ts.findAncestor(node, isTarget) === statement;
    }
    return !found && !ts.isFunctionLike(node);
  });
  return found;
}
