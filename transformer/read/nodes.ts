import type * as ts from "../compiler/types.js";
import type { Reference, AnnotationType } from "../model/annotations.js";
import type { Span } from "../model/findings.js";

export const symbolOf = (reference: Reference | AnnotationType): ts.Symbol | undefined =>
  reference.handle as ts.Symbol | undefined;

export const spanOf = (node: ts.Node, file?: ts.SourceFile): Span => ({ start: node.getStart(file), end: node.end });

/** Looks through parentheses and the operators that only change a type. */
export function unwrap(ts: ts.Compiler, node: ts.Expression): ts.Expression {
  while (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node)
  ) {
    node = node.expression;
  }
  return node;
}

/** The identifiers of `a.b.c`, or undefined for any other expression. */
export function namePartsOf(ts: ts.Compiler, node: ts.Node): ts.MemberName[] | undefined {
  const parts: ts.MemberName[] = [];
  for (;;) {
    if (ts.isIdentifier(node)) return [node, ...parts];
    const [left, right] = ts.isPropertyAccessExpression(node)
      ? [node.expression, node.name]
      : ts.isQualifiedName(node)
        ? [node.left, node.right]
        : [];
    if (!left || !right) return undefined;
    parts.unshift(right);
    node = left;
  }
}

export const hasModifier = (ts: ts.Compiler, node: ts.Node, flag: ts.ModifierFlags): boolean =>
  !!(ts.getCombinedModifierFlags(node as ts.Declaration) & flag);

export const isStatic = (ts: ts.Compiler, node: ts.Node): boolean => hasModifier(ts, node, ts.ModifierFlags.Static);

export const isConst = (ts: ts.Compiler, node: ts.Node): node is ts.VariableDeclaration =>
  ts.isVariableDeclaration(node) && (ts.getCombinedNodeFlags(node) & ts.NodeFlags.BlockScoped) === +ts.NodeFlags.Const;

/** Decorators and modifiers, also where the grammar allows none. */
export const modifiersOf = (node: ts.Node): readonly ts.ModifierLike[] => (node as ts.HasModifiers).modifiers ?? [];

/** The text of a name that is an identifier or a literal. */
export const plainTextOf = (ts: ts.Compiler, name: ts.Node | undefined): string | undefined =>
  name && (ts.isMemberName(name) || ts.isLiteralExpression(name)) ? name.text : undefined;

/** Whether a node is, or stands inside, a declaration with `declare`. */
export const isInAmbient = (ts: ts.Compiler, node: ts.Node): boolean =>
  !!ts.findAncestor(node, (outer) => hasModifier(ts, outer, ts.ModifierFlags.Ambient));

export function childrenOf(ts: ts.Compiler, node: ts.Node): ts.Node[] {
  const children: ts.Node[] = [];
  ts.forEachChild(node, (child) => void children.push(child));
  return children;
}

/** The names that a name or a destructuring pattern declares. */
export function boundNamesOf(ts: ts.Compiler, name: ts.Node | undefined): ts.Identifier[] {
  if (!name || ts.isIdentifier(name)) return name?.getWidth() ? [name] : [];
  return childrenOf(ts, name).flatMap((element) => boundNamesOf(ts, nameNodeOf(element)));
}

export const nameNodeOf = (node: ts.Node): ts.DeclarationName | undefined => (node as ts.NamedDeclaration).name;

/** Visits every node below `root` in source order, without recursion. `visit` returns false to skip a subtree. */
export function walk(ts: ts.Compiler, root: ts.Node, visit: (node: ts.Node) => boolean | void): void {
  const { forEachChild } = ts;
  const pending = [root];
  const push = (child: ts.Node): void => void pending.push(child);
  for (let node; (node = pending.pop());) {
    if (visit(node) === false) continue;
    let first = pending.length;
    forEachChild(node, push);
    for (let last = pending.length - 1; first < last; first++, last--) {
      const child = pending[first]!;
      pending[first] = pending[last]!;
      pending[last] = child;
    }
  }
}

/** The innermost node that covers `position`. */
export function nodeAt(ts: ts.Compiler, file: ts.SourceFile, position: number): ts.Node {
  let node: ts.Node = file;
  const covers = (child: ts.Node) => (child.pos <= position && position < child.end ? child : undefined);
  for (let child; (child = ts.forEachChild(node, covers));) node = child;
  return node;
}
