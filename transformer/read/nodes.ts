import type ts from "typescript";
import type { Reference, AnnotationType } from "../model/annotations.js";
import type { Span } from "../model/findings.js";

/** The compiler instance that the host hands in. ts-apt never imports one for the pipeline. */
export type Compiler = typeof ts;

export const symbolOf = (reference: Reference | AnnotationType): ts.Symbol | undefined =>
  reference.handle as ts.Symbol | undefined;

export const spanOf = (node: ts.Node, file?: ts.SourceFile): Span => ({ start: node.getStart(file), end: node.end });

/** The value that `map` has for `key`, computed at the first request. */
export function memo<K, V>(
  map: { get(key: K): V | undefined; has(key: K): boolean; set(key: K, value: V): unknown },
  key: K,
  compute: () => V,
): V {
  const known = map.get(key);
  if (known !== undefined || map.has(key)) return known as V;
  const value = compute();
  map.set(key, value);
  return value;
}

/** Looks through parentheses and the operators that only change a type. */
export function unwrap(ts: Compiler, node: ts.Expression): ts.Expression {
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
export function namePartsOf(ts: Compiler, node: ts.Node): ts.Identifier[] | undefined {
  const parts: ts.Identifier[] = [];
  for (;;) {
    if (ts.isIdentifier(node)) return [node, ...parts];
    const [left, right] = ts.isPropertyAccessExpression(node)
      ? [node.expression, node.name]
      : ts.isQualifiedName(node)
        ? [node.left, node.right]
        : [];
    if (!left || !right || !ts.isIdentifier(right)) return undefined;
    parts.unshift(right);
    node = left;
  }
}

export const hasModifier = (ts: Compiler, node: ts.Node, flag: ts.ModifierFlags): boolean =>
  !!(ts.getCombinedModifierFlags(node as ts.Declaration) & flag);

export const isStatic = (ts: Compiler, node: ts.Node): boolean => hasModifier(ts, node, ts.ModifierFlags.Static);

export const isConst = (ts: Compiler, node: ts.Node): node is ts.VariableDeclaration =>
  ts.isVariableDeclaration(node) && (ts.getCombinedNodeFlags(node) & ts.NodeFlags.BlockScoped) === +ts.NodeFlags.Const;

/** Decorators and modifiers, also where the grammar allows none. */
export const modifiersOf = (node: ts.Node): readonly ts.ModifierLike[] => (node as ts.HasModifiers).modifiers ?? [];

export const nameNodeOf = (node: ts.Node): ts.DeclarationName | undefined => (node as ts.NamedDeclaration).name;

/** Visits every node below `root` in source order, without recursion. `visit` returns false to skip a subtree. */
export function walk(ts: Compiler, root: ts.Node, visit: (node: ts.Node) => boolean | void): void {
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
export function nodeAt(ts: Compiler, file: ts.SourceFile, position: number): ts.Node {
  let node: ts.Node = file;
  const covers = (child: ts.Node) => (child.pos <= position && position < child.end ? child : undefined);
  for (let child; (child = ts.forEachChild(node, covers));) node = child;
  return node;
}
