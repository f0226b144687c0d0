import type * as ts from "../../compiler/types.js";
import { memo } from "../../model/memo.js";
import { isDeclarationName } from "../../model/paths.js";
import { importBindingsOf, type ImportBinding } from "../../read/imports.js";
import { walk } from "../../read/nodes.js";
import type { Reader } from "../../read/reader.js";

const constEnumNames = new WeakMap<ts.Program, RegExp | undefined>();

/** Whether a lowered file has something that a compiler of one file at a time gets wrong, or leaves in. */
export function needsCompiler(reader: Reader, file: ts.SourceFile): boolean {
  const { ts, program } = reader;
  const { isolatedModules, verbatimModuleSyntax } = program.options;
  let hasDecorators = false;
  if (/@|\baccessor\b/.test(file.text))
    walk(ts, file, (node) => !(hasDecorators ||= ts.isDecorator(node) || node.kind === ts.SyntaxKind.AccessorKeyword));
  // Under either option, TypeScript itself refuses the rest.
  return (
    hasDecorators ||
    (!isolatedModules && !verbatimModuleSyntax && (exportsType(reader, file) || usesErasedEnum(reader, file)))
  );
}

/** `export { Shape }`, where only the checker knows that `Shape` is a type. */
function exportsType(reader: Reader, file: ts.SourceFile): boolean {
  const { ts } = reader;
  const isType = (symbol: ts.Symbol | undefined) =>
    !((reader.names.target(symbol)?.flags ?? ts.SymbolFlags.Value) & ts.SymbolFlags.Value);
  return file.statements.some((node) => {
    if (ts.isExportAssignment(node))
      return ts.isIdentifier(node.expression) && isType(reader.names.at(node.expression));
    const clause = ts.isExportDeclaration(node) && !node.isTypeOnly && node.exportClause;
    return (
      !!clause &&
      "elements" in clause &&
      clause.elements.some((item) => !item.isTypeOnly && isType(reader.names.of(item)))
    );
  });
}

/** A `const enum` that has no JavaScript, since it is only declared, or another project's build erases it. */
function usesErasedEnum(reader: Reader, file: ts.SourceFile): boolean {
  const { ts, program, files } = reader;
  const pattern = memo(constEnumNames, program, () => {
    const names = program.fileNames.flatMap((fileName) => {
      const { text } = program.sourceOf(fileName)!;
      if (
        !text.includes("const enum") ||
        (files.isOwn(fileName) && !isDeclarationName(fileName) && !text.includes("declare"))
      )
        return [];
      return [...text.matchAll(/\bconst enum\s+(\w+)/g)].map(([, name]) => name);
    });
    return names.length ? new RegExp(`\\b(${names.join("|")})\\b`) : undefined;
  });
  const isConstEnum = ({ node }: ImportBinding) =>
    (reader.names.target(reader.names.of(node))?.flags ?? 0) & ts.SymbolFlags.ConstEnum;
  return !!pattern && (pattern.test(file.text) || importBindingsOf(ts, file).some(isConstEnum));
}
