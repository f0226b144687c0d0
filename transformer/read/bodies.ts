import type * as ts from "../compiler/types.js";

/**
 * The bodies of top-level functions and methods in which no annotation can stand. With `needsType`, only those from
 * which no type is inferred either.
 */
export function closedBodiesOf(ts: ts.Compiler, { text, statements }: ts.SourceFile, needsType: boolean): ts.Node[] {
  return statements
    .flatMap((statement): readonly ts.Node[] => (ts.isClassDeclaration(statement) ? statement.members : [statement]))
    .flatMap((node) => {
      const { body, type } = ts.isFunctionLike(node)
        ? (node as ts.FunctionLikeDeclaration)
        : ({} as Partial<ts.FunctionLikeDeclaration>);
      return body && (type || !needsType) && !text.slice(body.pos, body.end).includes("@") ? body : [];
    });
}
