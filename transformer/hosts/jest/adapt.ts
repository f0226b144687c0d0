import fs from "node:fs";
import path from "node:path";
import type ts from "typescript";
import type { TextEdits } from "../../model/text-edits.js";
import type { Compiler } from "../../read/nodes.js";

const HOISTED = ["mock", "unmock", "deepUnmock", "enableAutomock", "disableAutomock"];

/** What Jest's own transform does besides compiling: `jest.mock` goes before the imports. Also finds `.ts` for `.js`. */
export function adaptToJest(
  ts: Compiler,
  context: ts.TransformationContext,
  file: ts.SourceFile,
  edits: TextEdits | undefined,
): ts.SourceFile {
  const { factory } = context;
  const isJestMethod = (node: ts.Node): node is ts.PropertyAccessExpression => {
    const owner = ts.isPropertyAccessExpression(node) ? node.expression : undefined;
    return (
      !!owner &&
      (ts.isIdentifier(owner) ? owner.text === "jest" : ts.isCallExpression(owner) && isJestMethod(owner.expression))
    );
  };
  const takesModule = (node: ts.Node) => {
    if (!ts.isCallExpression(node)) return ts.isImportDeclaration(node) || ts.isExportDeclaration(node);
    const callee = node.expression;
    return (
      callee.kind === ts.SyntaxKind.ImportKeyword ||
      isJestMethod(callee) ||
      (ts.isIdentifier(callee) && callee.text === "require")
    );
  };
  const toSource = (node: ts.Node): ts.Node => {
    if (!ts.isStringLiteral(node) || !/^\.\.?\/.*\.[cm]?jsx?$/.test(node.text)) return visit(node);
    const exists = (name: string) => fs.existsSync(path.resolve(path.dirname(file.fileName), name));
    const source = [node.text.replace(/js(x?)$/, "ts$1"), node.text.replace(/jsx?$/, "tsx")].find(exists);
    return source ? factory.createStringLiteral(source) : node;
  };
  /** Metadata and added members have no lines in the source, and must not count against its coverage. */
  const isAdded = (node: ts.Node) => {
    if (!ts.isFunctionLike(node)) return false;
    const { body } = node as ts.FunctionLikeDeclaration;
    const [statement] = body && ts.isBlock(body) ? body.statements : [];
    const result = statement && ts.isReturnStatement(statement) ? statement.expression : body;
    const [first] = result && ts.isArrayLiteralExpression(result) ? result.elements : [];
    const source = ts.isClassElement(node) ? ts.getParseTreeNode(node) : undefined;
    return (
      (first && ts.isIdentifier(first) && first.text.startsWith("'")) ||
      (source && edits?.locate(source.getStart()).insertion)
    );
  };
  const visit = (node: ts.Node): ts.Node => {
    const visited = ts.visitEachChild(node, takesModule(node) ? toSource : visit, context);
    return isAdded(node)
      ? ts.addSyntheticLeadingComment(visited, ts.SyntaxKind.MultiLineCommentTrivia, " istanbul ignore next ")
      : visited;
  };

  const rank = (statement: ts.Statement): number => {
    const expression = ts.isExpressionStatement(statement) ? statement.expression : undefined;
    if (expression && ts.isStringLiteral(expression)) return 0;
    const [declaration] = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [];
    const [required] =
      declaration?.initializer && ts.isCallExpression(declaration.initializer) ? declaration.initializer.arguments : [];
    if (required && ts.isStringLiteral(required) && required.text === "@jest/globals") return 1;
    const callee = expression && ts.isCallExpression(expression) ? expression.expression : undefined;
    return callee && isJestMethod(callee) && HOISTED.includes(callee.name.text) ? 2 : 3;
  };
  const edited = visit(file) as ts.SourceFile;
  if (!edited.statements.some((statement) => rank(statement) === 2)) return edited;
  return factory.updateSourceFile(
    edited,
    edited.statements.toSorted((a, b) => rank(a) - rank(b)),
  );
}
