import type * as ts from "../../compiler/types.js";
import { boundNamesOf, hasModifier, walk } from "../../read/nodes.js";
import type { Reader } from "../../read/reader.js";
import { ownNameOf, signaturesOf } from "../../read/sites.js";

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
  /** The statements of the new body. */
  readonly body: string;
  /** Whether it goes around another wrapper. */
  readonly isOuter: boolean;
}

type Around = [before: string, after: string];

/**
 * The new body for the checker, in a function that is never called. It stands before the old body, which stays the
 * method's own. So the method has exactly the type and the errors that it had.
 */
export function checkedWrapperOf(
  { ts }: Reader,
  method: ts.MethodDeclaration,
  { proceed, proceedWith, body }: Wrapper,
): string {
  const { type, asteriskToken, name, typeParameters } = method;
  const isAsync = hasModifier(ts, method, ts.ModifierFlags.Async);
  const predicate = type && ts.isTypePredicateNode(type) ? type : undefined;
  const written = predicate ? (predicate.assertsModifier ? "void" : "boolean") : type?.getText();
  const typeArguments = typeParameters ? `<${typeParameters.map(({ name }) => name.text).join()}>` : "";
  const isReachable =
    signaturesOf(ts, method).length === 1 &&
    !ts.hasQuestionToken(method) &&
    method.parameters[0]?.name.getText() !== "this";
  const inferred =
    ts.isIdentifier(name) && isReachable
      ? `typeof this.${name.text}${typeArguments} extends (...all: never) => infer Result ? Result : never`
      : isAsync && !asteriskToken
        ? "globalThis.Promise<any>"
        : "any";
  const [result, self] = [`${proceed}Result`, `${proceed}This`];
  const callers = [`${proceed} = ()`, ...(proceedWith ? [`${proceedWith} = (_: readonly unknown[])`] : [])];
  const head = asteriskToken ? `function* (this: typeof ${self}): ${result}` : `(): ${result} =>`;
  return (
    ` void (() => { type ${result} = ${written ?? inferred}; const ${self} = this, ${callers.map((caller) => `${caller}: ${result} => null as never`).join(", ")};` +
    ` return [${self}, ${proceed}, ${isAsync ? "async " : ""}${head} {\n${body}\n}]; });`
  );
}

/**
 * The text around the old body in the JavaScript, which makes it a function. That has parameters of its own, so that a
 * `var` of one's name keeps its value, and the method's name, for stack traces.
 */
export function scriptWrapperOf(
  { ts }: Reader,
  method: ts.MethodDeclaration,
  { proceed, proceedWith, body: statements, isOuter }: Wrapper,
): Around {
  const parameters = method.parameters.filter((parameter) => ownNameOf(ts, parameter) !== "this");
  const names = parameters.flatMap(({ name }) => boundNamesOf(ts, name).map(({ text }) => text)).join(", ");
  const key = JSON.stringify(ownNameOf(ts, method));
  const async = hasModifier(ts, method, ts.ModifierFlags.Async) ? "async " : "";
  const usesArguments = isOuter || /\barguments\b/.test(method.body!.getText());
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
  // The old body may change a rest array or a default, so each later run binds the call's arguments anew.
  const isSimple = parameters.every(
    ({ dotDotDotToken, name, initializer }) => ts.isIdentifier(name) && !dotDotDotToken && !initializer,
  );
  const refill = (list: string) =>
    usesArguments ? `[].splice.call(arguments, 0, arguments.length, ...${list}), ` : "";
  const [anew, runs] = [`${proceed}Anew`, `${proceed}Runs`];
  const lines = [
    `${close};`,
    ...(usesArguments || !isSimple ? [`const ${given} = [].slice.call(arguments);`] : []),
    ...(proceedWith || !isSimple ? [`const ${anew} = (${patterns.join(", ")}) => ${body}(${names});`] : []),
    ...(isSimple ? [] : [`let ${runs} = 0;`]),
    `const ${proceed} = () => (${refill(given)}${isSimple ? "" : `${runs}++ ? ${anew}(...${given}) : `}${body}(${names}));`,
    ...(proceedWith
      ? [`const ${proceedWith} = (${proceed}List) => (${refill(`${proceed}List`)}${anew}(...${proceed}List));`]
      : []),
    statements,
  ];
  return [` const ${body} = ${open}`, `${lines.join("\n")}\n`];
}
