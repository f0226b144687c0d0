import type * as ts from "../compiler/types.js";

/** A name that an import declares. */
export interface ImportBinding {
  readonly node: ts.ImportClause | ts.NamespaceImport | ts.ImportSpecifier | ts.ImportEqualsDeclaration;
  readonly statement: ts.ImportDeclaration | ts.ImportEqualsDeclaration;
  readonly name: string;
  readonly specifier: string | undefined;
  /** The export that it takes; undefined if it takes the whole module. */
  readonly imported: string | undefined;
  readonly isTypeOnly: boolean;
}

export function importBindingsOf(ts: ts.Compiler, file: ts.SourceFile): ImportBinding[] {
  const bindings: ImportBinding[] = [];
  for (const statement of file.statements) {
    if (!ts.isImportDeclaration(statement) && !ts.isImportEqualsDeclaration(statement)) continue;
    const reference = ts.isImportDeclaration(statement) ? statement.moduleSpecifier : statement.moduleReference;
    const literal = ts.isExternalModuleReference(reference) ? reference.expression : reference;
    const specifier = ts.isStringLiteral(literal) ? literal.text : undefined;
    const add = (node: ImportBinding["node"], imported?: string) =>
      bindings.push({
        node,
        statement,
        name: node.name!.text,
        specifier,
        imported,
        isTypeOnly: ts.isTypeOnlyImportDeclaration(node),
      });
    if (ts.isImportEqualsDeclaration(statement)) {
      add(statement);
      continue;
    }
    const { importClause } = statement;
    if (importClause?.name) add(importClause, "default");
    const named = importClause?.namedBindings;
    if (named && ts.isNamespaceImport(named)) add(named);
    else for (const element of named?.elements ?? []) add(element, (element.propertyName ?? element.name).text);
  }
  return bindings;
}
