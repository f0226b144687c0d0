import type * as ts from "../../compiler/types.js";
import { boundNamesOf, hasModifier, nameNodeOf, walk } from "../../read/nodes.js";
import type { Reader } from "../../read/reader.js";
import { ownNameOf } from "../../read/sites.js";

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

export interface Wrapper {
  readonly proceed: string;
  /** Undefined if the new body does not use it. */
  readonly proceedWith: string | undefined;
  /** The method's return type, for one that writes none. */
  readonly inferred: string | undefined;
}

type Around = [before: string, after: string];

/**
 * The text around a body that makes it the function `proceed`, for the checker: it sees the method's own parameters
 * wherever it can, so that it narrows them as before. The user's text stays whole between the two.
 */
export function checkedWrapperOf(reader: Reader, method: ts.MethodDeclaration, wrapper: Wrapper): Around {
  const { ts } = reader;
  const { type, asteriskToken } = method;
  const { proceed, proceedWith, inferred } = wrapper;
  const predicate = type && ts.isTypePredicateNode(type) ? type : undefined;
  const written = predicate ? (predicate.assertsModifier ? "void" : "boolean") : (type?.getText() ?? inferred);
  const returns = written ? `: ${written}` : "";
  const async = hasModifier(ts, method, ts.ModifierFlags.Async) ? "async " : "";
  const copies = assignedParameters(reader, method).join(", ");
  const other = proceedWith ? ` const ${proceedWith} = (_: readonly unknown[]) => ${proceed}();` : "";
  if (!asteriskToken)
    return [` const ${proceed} = () => (${async}(${copies})${returns} => {`, `})(${copies});${other}`];
  const kept = `${proceed}Copies`;
  return [
    ` const ${proceed}This = this, ${kept} = [${copies}] as const; const ${proceed} = () => (${async}function* (this: typeof ${proceed}This, ...[${copies}]: typeof ${kept})${returns} {`,
    `}).call(${proceed}This, ...${kept});${other}`,
  ];
}

/**
 * The same for the JavaScript. The body gets parameters of its own, so that a `var` of one's name keeps its value, and
 * a second `proceed()` starts from the same arguments. It gets the method's name too, for stack traces.
 */
export function scriptWrapperOf(
  { ts }: Reader,
  method: ts.MethodDeclaration,
  { proceed, proceedWith }: Wrapper,
): Around {
  const parameters = method.parameters.filter((parameter) => ownNameOf(ts, parameter) !== "this");
  const names = parameters.flatMap(({ name }) => boundNamesOf(ts, name).map(({ text }) => text)).join(", ");
  const key = JSON.stringify(ownNameOf(ts, method));
  const async = hasModifier(ts, method, ts.ModifierFlags.Async) ? "async " : "";
  const usesArguments = /\barguments\b/.test(method.body!.getText());
  const [body, given] = [`${proceed}Body`, `${proceed}Arguments`];
  const [open, close] = !method.asteriskToken
    ? [`{ ${key}: ${async}(${names}) => {`, `} }[${key}]`]
    : usesArguments
      ? [`(${names}) => ({ ${async}*${key}() {`, `} })[${key}].apply(this, arguments)`]
      : [`{ ${async}*${key}(${names}) {`, `} }[${key}].bind(this)`];
  const patterns = parameters.map(
    ({ dotDotDotToken, name, initializer }) =>
      `${dotDotDotToken ? "..." : ""}${name.getText()}${initializer ? ` = ${initializer.getText()}` : ""}`,
  );
  const refills = proceedWith && usesArguments;
  const refill = (list: string) => (refills ? `[].splice.call(arguments, 0, arguments.length, ...${list}), ` : "");
  const lines = [
    `${close};`,
    ...(refills ? [`const ${given} = [].slice.call(arguments);`] : []),
    `const ${proceed} = () => (${refill(given)}${body}(${names}));`,
    ...(proceedWith
      ? [
          `const ${proceedWith} = (${proceed}List) => (${refill(`${proceed}List`)}((${patterns.join(", ")}) => ${body}(${names}))(...${proceed}List));`,
        ]
      : []),
  ];
  return [` const ${body} = ${open}`, lines.join("\n")];
}

/** Whether a body may lead the checker back to its own method while that one's return type is being inferred. */
export function mayRecurse({ ts }: Reader, method: ts.MethodDeclaration): boolean {
  const owner = ownNameOf(ts, method.parent);
  let found = false;
  walk(ts, method.body!, (node) => {
    if (!ts.isPropertyAccessExpression(node) || !ts.isCallExpression(node.parent)) return;
    found ||= node.name.text === ownNameOf(ts, method) || ["this", owner].includes(node.expression.getText());
  });
  return found;
}

function assignedParameters({ ts, names, queries }: Reader, method: ts.MethodDeclaration): string[] {
  const own = new Set(method.parameters.flatMap(({ name }) => boundNamesOf(ts, name).map(({ text }) => text)));
  const assigned = new Set<string>();
  walk(ts, method.body!, (node) => {
    if (!ts.isIdentifier(node) || !own.has(node.text)) return;
    const isDeclared =
      nameNodeOf(node.parent) === node && (ts.isVariableDeclaration(node.parent) || ts.isBindingElement(node.parent));
    if (!isDeclared && !queries.isAssignedTo(node)) return;
    const { pos, end } = method.parameters;
    if (names.at(node)?.declarations?.some((one) => one.pos >= pos && one.end <= end)) assigned.add(node.text);
  });
  return [...assigned];
}
