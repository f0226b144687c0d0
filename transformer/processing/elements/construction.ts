// Reads which fields a class computes while an object is made.
import type * as ts from "../../compiler/types.js";
import { boundNamesOf, isStatic, nameNodeOf, unwrap, walk } from "../../read/nodes.js";
import { hasBody, nameOf } from "../../read/sites.js";
import type { ComputedField, Construction } from "../api/elements.js";

export function constructionOf(ts: ts.Compiler, type: ts.ClassLikeDeclaration): Construction {
  const constructor = type.members.filter(ts.isConstructorDeclaration).find(hasBody);
  const computed = new Map<string, ComputedField>();
  /** The constructor's parameters and variables. */
  const locals = new Map<string, ComputedField>();
  const isThis = (node: ts.Node) => node.kind === ts.SyntaxKind.ThisKeyword;
  const memberAt = (node: ts.Node) =>
    ts.isPropertyAccessExpression(node) && isThis(unwrap(ts, node.expression)) ? node.name.text : undefined;

  const read = (root: ts.Node, targets: readonly ts.Node[] = []): ComputedField => {
    const sources = new Set<string>();
    let isBound = false;
    walk(ts, root, (node) => {
      if (targets.includes(node) || ts.isClassLike(node)) return false;
      const member = memberAt(node);
      const isName = nameNodeOf(node.parent) === node && !ts.isShorthandPropertyAssignment(node.parent);
      const local = ts.isIdentifier(node) && !isName ? locals.get(node.text) : undefined;
      for (const name of member === undefined ? (local?.sources ?? []) : [member]) sources.add(name);
      const isDeferred = () =>
        ts.findAncestor(node, (outer) => (outer === root.parent ? "quit" : ts.isFunctionLike(outer)));
      isBound ||= isThis(node) || !!local?.isBound || (member !== undefined && !!isDeferred());
      return member === undefined;
    });
    return { sources: [...sources], isBound };
  };
  const note = (name: string, { sources, isBound }: ComputedField) => {
    const known = computed.get(name);
    const others = [...new Set([...(known?.sources ?? []), ...sources])].filter((source) => source !== name);
    if (others.length || isBound) computed.set(name, { sources: others, isBound: isBound || !!known?.isBound });
  };

  for (const member of type.members)
    if (ts.isPropertyDeclaration(member) && member.initializer && !isStatic(ts, member))
      note(nameOf(ts, member), read(member.initializer));
  for (const { text } of constructor?.parameters.flatMap(({ name }) => boundNamesOf(ts, name)) ?? [])
    locals.set(text, { sources: [text], isBound: false });
  let freezes = false;
  for (const statement of constructor?.body!.statements ?? []) {
    const targets: ts.Node[] = [];
    walk(ts, statement, (node) => {
      if (ts.isFunctionLike(node) || ts.isClassLike(node)) return false;
      if (ts.isVariableDeclaration(node))
        for (const { text } of boundNamesOf(ts, node.name))
          locals.set(text, read(node.initializer ?? node.parent.parent));
      const { FirstAssignment, LastAssignment } = ts.SyntaxKind;
      if (
        ts.isBinaryExpression(node) &&
        node.operatorToken.kind >= FirstAssignment &&
        node.operatorToken.kind <= LastAssignment
      )
        targets.push(node.left);
      if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return;
      freezes ||=
        /^(deep)?freeze$/i.test(node.expression.name.text) &&
        !!node.arguments[0] &&
        isThis(unwrap(ts, node.arguments[0]));
      // As in `this.items.push(first);`
      if (ts.isExpressionStatement(node.parent)) targets.push(node.expression.expression);
    });
    // A condition around an assignment counts as well.
    const fields = targets.filter((target) => memberAt(target) !== undefined);
    for (const field of fields) note(memberAt(field)!, read(statement, fields));
  }
  return { freezes, computed };
}
