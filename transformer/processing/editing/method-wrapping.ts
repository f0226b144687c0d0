import type * as ts from "../../compiler/types.js";
import { hasModifier, walk } from "../../read/nodes.js";
import type { Reader } from "../../read/reader.js";

/** Why a method's body cannot be moved into a function of its own. */
export function objectionToWrapping({ ts }: Reader, node: ts.Node): string | undefined {
  if (!ts.isMethodDeclaration(node) || !ts.isClassLike(node.parent)) return "only a method of a class can be wrapped";
  if (!node.body) return "it has no body. Annotate the implementation";
  let usesSuper = false;
  if (node.asteriskToken) {
    walk(ts, node.body, (inner) => {
      usesSuper ||= inner.kind === ts.SyntaxKind.SuperKeyword;
      return !ts.isClassLike(inner);
    });
  }
  return usesSuper
    ? "a generator that uses 'super' cannot be wrapped. Move that use into a method of its own"
    : undefined;
}

/** The text around a body that makes it the function `proceed`. The user's own text stays whole between the two. */
export function wrappersOf(
  reader: Reader,
  method: ts.MethodDeclaration,
  proceed: string,
  isInnermost: boolean,
): [before: string, after: string] {
  const { ts } = reader;
  const { type, asteriskToken } = method;
  const predicate = type && ts.isTypePredicateNode(type) ? type : undefined;
  const returns = predicate ? (predicate.assertsModifier ? ": void" : ": boolean") : type ? `: ${type.getText()}` : "";
  const async = hasModifier(ts, method, ts.ModifierFlags.Async) ? "async " : "";
  // A body that assigns to a parameter gets a copy, so that a second `proceed()` starts from the same arguments.
  const copies = isInnermost ? assignedParameters(reader, method).join(", ") : "";
  const [open, close] = asteriskToken
    ? [
        `() => (${async}function* (this: typeof ${proceed}This)${returns} {`,
        `}).apply(${proceed}This, arguments as unknown as [])`,
      ]
    : [`${async}()${returns} => {`, "}"];
  const receiver = asteriskToken ? `const ${proceed}This = this; ` : "";
  return copies
    ? [` ${receiver}const ${proceed} = () => ((${copies}) => (${open}`, `${close})())(${copies});`]
    : [` ${receiver}const ${proceed} = ${open}`, `${close};`];
}

function assignedParameters({ ts, names, queries }: Reader, method: ts.MethodDeclaration): string[] {
  const assigned = new Set<string>();
  walk(ts, method.body!, (node) => {
    if (!ts.isIdentifier(node) || !queries.isAssignedTo(node)) return;
    const declaration = names.at(node)?.valueDeclaration;
    if (
      declaration &&
      declaration.pos >= method.parameters.pos &&
      declaration.end <= method.parameters.end &&
      declaration.getSourceFile() === method.getSourceFile()
    )
      assigned.add(node.text);
  });
  return [...assigned];
}
