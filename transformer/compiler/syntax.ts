import type ts from "typescript";
import type { SourceText } from "./diagnostics.js";

/** What every compiler has for trees, by its name in TypeScript 6. The numbers in the enums differ between compilers. */
// prettier-ignore
export const SYNTAX_NAMES = [
  "JsxEmit", "LanguageVariant", "ModifierFlags", "ModuleKind", "ModuleResolutionKind", "NewLineKind", "NodeFlags",
  "ScriptTarget", "SymbolFlags", "SyntaxKind", "TypeFlags", "findAncestor", "getCombinedModifierFlags",
  "getCombinedNodeFlags", "getLeadingCommentRanges", "getNameOfDeclaration", "getTrailingCommentRanges", "isAccessor",
  "isArrayLiteralExpression", "isArrayTypeNode", "isAssertionExpression", "isAwaitExpression", "isBigIntLiteral",
  "isBinaryExpression", "isBindingElement", "isBlock", "isBreakOrContinueStatement", "isBreakStatement",
  "isCallExpression", "isCaseClause", "isCatchClause", "isClassDeclaration", "isClassElement", "isClassExpression",
  "isClassLike", "isClassStaticBlockDeclaration", "isComputedPropertyName", "isConditionalExpression",
  "isConstTypeReference", "isConstructSignatureDeclaration", "isConstructorDeclaration", "isDecorator",
  "isDefaultClause", "isDeleteExpression", "isDoStatement", "isElementAccessExpression", "isEnumDeclaration",
  "isEnumMember", "isExportAssignment", "isExportDeclaration", "isExportSpecifier", "isExpression",
  "isExpressionStatement", "isExternalModule", "isExternalModuleReference", "isForInStatement", "isForOfStatement",
  "isForStatement", "isFunctionDeclaration", "isFunctionLike", "isGetAccessor", "isIdentifier", "isIfStatement",
  "isImportDeclaration", "isImportEqualsDeclaration", "isImportOrExportSpecifier", "isImportTypeNode",
  "isIndexSignatureDeclaration", "isIndexedAccessTypeNode", "isInterfaceDeclaration", "isIntersectionTypeNode",
  "isIterationStatement", "isJsxAttribute", "isJsxClosingElement", "isLabeledStatement", "isLiteralExpression",
  "isLiteralTypeNode", "isMemberName", "isMetaProperty", "isMethodDeclaration", "isModifierLike", "isModuleBlock",
  "isModuleDeclaration", "isNamedExports", "isNamedImports", "isNamedTupleMember", "isNamespaceExport",
  "isNamespaceImport", "isNewExpression", "isNonNullExpression", "isNumericLiteral", "isObjectBindingPattern",
  "isObjectLiteralElement", "isObjectLiteralExpression", "isOmittedExpression", "isParameter",
  "isParameterPropertyDeclaration", "isParenthesizedExpression", "isParenthesizedTypeNode", "isPartOfTypeNode",
  "isPostfixUnaryExpression", "isPrefixUnaryExpression", "isPrivateIdentifier", "isPropertyAccessExpression",
  "isPropertyAssignment", "isPropertyDeclaration", "isPropertySignature", "isQualifiedName",
  "isRegularExpressionLiteral", "isRestParameter", "isReturnStatement", "isSatisfiesExpression",
  "isSemicolonClassElement", "isSetAccessor", "isShorthandPropertyAssignment", "isSourceFile", "isSpreadElement",
  "isStringLiteral", "isStringLiteralLike", "isSwitchStatement", "isTaggedTemplateExpression", "isTemplateExpression",
  "isTemplateSpan", "isThrowStatement", "isToken", "isTryStatement", "isTupleTypeNode", "isTypeAliasDeclaration",
  "isTypeElement", "isTypeLiteralNode", "isTypeNode", "isTypeOfExpression", "isTypeOnlyImportDeclaration",
  "isTypeOperatorNode", "isTypeParameterDeclaration", "isTypePredicateNode", "isTypeQueryNode", "isTypeReferenceNode",
  "isVariableDeclaration", "isVariableDeclarationList", "isVariableStatement", "isVoidExpression", "isWhileStatement",
  "isConditionalTypeNode", "isHeritageClause", "isInferTypeNode", "isMappedTypeNode", "isTemplateLiteralTypeNode",
  "isUnionTypeNode", "tokenToString",
] as const;

export type SharedSyntax = Pick<typeof ts, (typeof SYNTAX_NAMES)[number]>;

/** Trees are alike in all compilers, but for the parts that these functions reach. */
export interface Syntax extends SharedSyntax {
  forEachChild<T>(node: ts.Node, visit: (child: ts.Node) => T | undefined): T | undefined;
  /** The name or expression in one entry of an `extends` or `implements` clause. */
  heritageNameOf(entry: ts.Node): ts.Node;
  /** Whether a member or parameter is written with `?`. */
  hasQuestionToken(node: ts.Node): boolean;
  defaultOf(parameter: ts.TypeParameterDeclaration): ts.TypeNode | undefined;
  /** The text of a name or literal. For loops over every name of a file. */
  textOfName(name: ts.MemberName | ts.LiteralExpression): string;
  /** Every module specifier in a file of a program. */
  importsOf(file: ts.SourceFile): readonly ts.StringLiteralLike[];
  /** The specifiers in a module's `declare module` blocks. */
  augmentedBy(file: ts.SourceFile): readonly ts.StringLiteralLike[];
  /** False only if no identifier of the file is `name`. */
  mentionsName(file: SourceText, name: string): boolean;
}
