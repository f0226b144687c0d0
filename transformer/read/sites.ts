// The nodes on which annotations stand: their kinds and names.
import type * as ts from "../compiler/types.js";
import type { SiteKind } from "../model/targets.js";
import { childrenOf, hasModifier, isStatic, nameNodeOf, namePartsOf, plainTextOf } from "./nodes.js";

/** The declarations that an annotation written before `node` applies to. */
export function sitesOf(ts: ts.Compiler, node: ts.Node): readonly ts.Node[] {
  if (ts.isVariableStatement(node)) return node.declarationList.declarations;
  const exports = ts.isExportDeclaration(node) && node.exportClause;
  if (exports) return ts.isNamedExports(exports) ? exports.elements : [exports];
  return ts.isVariableDeclarationList(node) ? node.declarations : [node];
}

/** The nodes before which the annotations of `site` may be written, outermost first. */
export function holdersOf(ts: ts.Compiler, site: ts.Node): ts.Node[] {
  if (ts.isExportSpecifier(site)) return [site.parent.parent, site];
  if (ts.isNamespaceExport(site)) return [site.parent, site];
  if (!ts.isVariableDeclaration(site) || !ts.isVariableDeclarationList(site.parent)) return [site];
  return ts.isVariableStatement(site.parent.parent) ? [site.parent.parent, site.parent, site] : [site.parent, site];
}

export const isTopLevel = (ts: ts.Compiler, site: ts.Node): boolean => {
  const { parent } = holdersOf(ts, site)[0]!;
  return ts.isSourceFile(parent) || ts.isModuleBlock(parent) || ts.isModuleDeclaration(parent);
};

/** The kind by syntax alone: an annotation type counts as the class and the variable that declare it. */
export function syntacticKindOf(ts: ts.Compiler, node: ts.Node): SiteKind | undefined {
  const Kind = ts.SyntaxKind;
  switch (node.kind) {
    case Kind.ClassDeclaration:
    case Kind.ClassExpression:
      return "class";
    case Kind.InterfaceDeclaration:
      return "interface";
    case Kind.EnumDeclaration:
      return "enum";
    case Kind.TypeAliasDeclaration:
      return "type alias";
    case Kind.PropertyDeclaration:
      return hasModifier(ts, node, ts.ModifierFlags.Accessor) ? "accessor" : "field";
    case Kind.PropertySignature:
    case Kind.PropertyAssignment:
    case Kind.ShorthandPropertyAssignment:
    case Kind.IndexSignature:
      return "field";
    case Kind.GetAccessor:
    case Kind.SetAccessor:
      return "accessor";
    case Kind.EnumMember:
      return "enum member";
    case Kind.MethodDeclaration:
    case Kind.MethodSignature:
    case Kind.CallSignature:
      return "method";
    case Kind.FunctionDeclaration:
    case Kind.FunctionExpression:
    case Kind.ArrowFunction:
      return "function";
    case Kind.Constructor:
    case Kind.ConstructSignature:
      return "constructor";
    case Kind.Parameter:
      return ts.isParameterPropertyDeclaration(node, node.parent) ? "parameter property" : "parameter";
    case Kind.VariableDeclaration:
      return ts.isCatchClause(node.parent) ? "parameter" : isTopLevel(ts, node) ? "variable" : "local variable";
    case Kind.BindingElement:
      return syntacticKindOf(ts, node.parent.parent);
    case Kind.TypeParameter:
      return "type parameter";
    case Kind.ModuleDeclaration:
      return "namespace";
    case Kind.ExportSpecifier:
    case Kind.NamespaceExport:
    case Kind.ExportAssignment:
      return "export";
    case Kind.ImportEqualsDeclaration:
      return hasModifier(ts, node, ts.ModifierFlags.Export) ? "export" : undefined;
    case Kind.SourceFile:
      return "module";
    default:
      // The compilers disagree on `Base<T>`, which is a type after `extends` and a value anywhere else.
      return (node.kind === Kind.ExpressionWithTypeArguments ? ts.isHeritageClause(node.parent) : ts.isTypeNode(node))
        ? "type"
        : undefined;
  }
}

/** A declaration's name as users write it: `save`, `#id`, `[Symbol.iterator]`, `constructor`. Empty if it has none. */
export function nameOf(ts: ts.Compiler, node: ts.Node): string {
  if (ts.isConstructorDeclaration(node) || ts.isConstructSignatureDeclaration(node)) return "constructor";
  const name = nameNodeOf(node);
  if (!name) return ts.isExportAssignment(node) || hasModifier(ts, node, ts.ModifierFlags.Default) ? "default" : "";
  const text = plainTextOf(ts, name);
  if (text !== undefined) return text;
  if (!ts.isComputedPropertyName(name)) return name.getText().replace(/\s+/g, " ");
  if (ts.isStringLiteralLike(name.expression) || ts.isNumericLiteral(name.expression)) return name.expression.text;
  const parts = namePartsOf(ts, name.expression);
  return `[${parts?.map((part) => part.text).join(".") ?? name.expression.getText()}]`;
}

/** The name of a class or function, also one that it takes from the variable it initialises. */
export function ownNameOf(ts: ts.Compiler, node: ts.Node): string {
  const { parent } = node;
  return (
    nameOf(ts, node) || (ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) ? nameOf(ts, parent) : "")
  );
}

/** The name with its enclosing namespaces. */
export function qualifiedNameOf(ts: ts.Compiler, node: ts.Node): string {
  let name = ownNameOf(ts, node);
  for (let outer = node.parent; outer && name; outer = outer.parent) {
    if (ts.isModuleDeclaration(outer) && ts.isIdentifier(outer.name)) name = `${outer.name.text}.${name}`;
  }
  return name;
}

/** All declarations of a function, method or constructor: its overload signatures, then its implementation. */
export function signaturesOf(ts: ts.Compiler, node: ts.SignatureDeclaration): readonly ts.SignatureDeclaration[] {
  const { parent, kind } = node;
  const isOverloadable = ts.isFunctionDeclaration(node) || ts.isClassElement(node) || ts.isTypeElement(node);
  if (!isOverloadable) return [node];
  const sameAs = (original: ts.Node) => {
    const name = nameOf(ts, original);
    return (other: ts.Node) => other.kind === original.kind && nameOf(ts, other) === name;
  };
  // The blocks of an interface make one list of members.
  const holders = ts.isInterfaceDeclaration(parent) ? childrenOf(ts, parent.parent).filter(sameAs(parent)) : [parent];
  return holders
    .flatMap((holder) => childrenOf(ts, holder).filter((other) => other.kind === kind))
    .filter(sameAs(node))
    .filter((other) => isStatic(ts, other) === isStatic(ts, node)) as ts.SignatureDeclaration[];
}

export const hasBody = (node: ts.Node): boolean => !!(node as ts.FunctionLikeDeclaration).body;

/** The implementation behind an overload signature. */
export const implementationOf = (ts: ts.Compiler, node: ts.Node): ts.SignatureDeclaration | undefined =>
  (ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node) || ts.isConstructorDeclaration(node)) &&
  !hasBody(node) &&
  !node.getSourceFile().isDeclarationFile
    ? signaturesOf(ts, node).find(hasBody)
    : undefined;

/** The members that a class, interface, enum or object type declares itself, parameter properties included. */
export function membersOf(ts: ts.Compiler, node: ts.Node): ts.NamedDeclaration[] {
  const holder = ts.isTypeAliasDeclaration(node) && ts.isTypeLiteralNode(node.type) ? node.type : node;
  const members = (holder as { members?: readonly ts.NamedDeclaration[] }).members ?? [];
  return members.flatMap((member): ts.NamedDeclaration[] => {
    if (!syntacticKindOf(ts, member) || ts.isIndexSignatureDeclaration(member)) return [];
    if (!ts.isConstructorDeclaration(member)) return [member];
    return [member, ...member.parameters.filter((parameter) => ts.isParameterPropertyDeclaration(parameter, member))];
  });
}

/** The declarations directly in a module or namespace. */
export function declarationsIn(ts: ts.Compiler, container: ts.SourceFile | ts.ModuleDeclaration): ts.Node[] {
  const body = ts.isSourceFile(container) ? container : container.body;
  if (!body || ts.isIdentifier(body)) return [];
  if (ts.isModuleDeclaration(body)) return [body];
  return body.statements
    .flatMap((statement) => sitesOf(ts, statement))
    .filter((node) => (syntacticKindOf(ts, node) ?? "export") !== "export");
}

const MODIFIERS = [
  "export",
  "default",
  "public",
  "protected",
  "private",
  "abstract",
  "static",
  "readonly",
  "async",
] as const;

/** The modifiers of a declaration as words. `private` also stands for `#name`, and `optional` for `name?`. */
export function modifierWordsOf(ts: ts.Compiler, node: ts.Node): string[] {
  const Flag = ts.ModifierFlags;
  const all = [
    Flag.Export,
    Flag.Default,
    Flag.Public,
    Flag.Protected,
    Flag.Private,
    Flag.Abstract,
    Flag.Static,
    Flag.Readonly,
    Flag.Async,
  ];
  const name = nameNodeOf(node);
  const flags =
    ts.getCombinedModifierFlags(node as ts.Declaration) | (name && ts.isPrivateIdentifier(name) ? Flag.Private : 0);
  const words: string[] = MODIFIERS.filter((_, index) => flags & all[index]!);
  const { initializer, dotDotDotToken, asteriskToken } = node as Partial<
    ts.ParameterDeclaration & { asteriskToken: ts.Node }
  >;
  if (ts.hasQuestionToken(node) || (initializer && ts.isParameter(node))) words.push("optional");
  if (dotDotDotToken) words.push("rest");
  if (asteriskToken) words.push("generator");
  return words;
}
