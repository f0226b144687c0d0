// Whether advice fits what a method returns.
import type { Element, TypeMirror, Types } from "../../transformer/processing/api/index.js";
import { has, type Advice } from "./advice.js";

const isThenable = (types: Types, type: TypeMirror) =>
  type.kind !== "unresolved" && !types.isSameType(types.awaited(type), type);

/** Whether callers count on a promise, and on nothing more. */
export function isAsync(method: Element): boolean {
  const { element } = method.returnType!;
  return (
    has(method, "async") ||
    (!!element?.isFromDependency && element.kind === "interface" && /^Promise(Like)?$/.test(element.name))
  );
}

const isOneOf = (type: TypeMirror, pattern: RegExp) => type.kind === "primitive" && pattern.test(type.toString());

export function mismatchOf(types: Types, method: Element, { kind, method: advice }: Advice): string | undefined {
  const [name, returned] = [advice.qualifiedName, method.returnType!];
  if (
    !isAsync(method) &&
    (has(advice, "async") || (advice.returnType!.kind === "declared" && isThenable(types, advice.returnType!)))
  )
    return `'${name}' is asynchronous, and '${method.name}' cannot wait for it. Make the method async, or the advice synchronous.`;
  if (kind.name !== "Around") return undefined;
  const [given, wanted] = [types.awaited(advice.returnType!), types.awaited(returned)];
  const isOpen = (type: TypeMirror) =>
    isOneOf(type, /^(any|unknown|never)$/) || ["type parameter", "unresolved", "other"].includes(type.kind);
  const takesNothing = types.alternativesOf(wanted).every((type) => isOneOf(type, /^(void|undefined|any|never)$/));
  const isUnrelated = () =>
    !isOpen(given) && !isOpen(wanted) && !types.isAssignable(given, wanted) && !types.isAssignable(wanted, given);
  return !takesNothing && (isOneOf(given, /^void$/) || (given.kind === "primitive" && isUnrelated()))
    ? `The callers of '${method.name}' expect '${wanted.toString()}', and would get the '${given.toString()}' of '${name}'. Return the result of proceed() there.`
    : undefined;
}
