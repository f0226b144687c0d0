// What counts as an aspect, and as advice.
import type { AnyAnnotationType } from "../../runtime/index.js";
import type { Element, Elements, Types } from "../../transformer/processing/api/index.js";
import { After, AfterReturning, AfterThrowing, Around, Aspect, Before } from "./annotations.js";

/** Within one aspect, from the outermost to the innermost. */
export const KINDS = [Around, Before, After, AfterReturning, AfterThrowing];

export interface Advice {
  readonly kind: AnyAnnotationType;
  readonly aspect: Element;
  readonly method: Element;
  readonly pointcut: AnyAnnotationType;
}

export const has = (element: Element, modifier: string): boolean => element.modifiers.includes(modifier);

export const isPublic = (member: Element): boolean => !has(member, "private") && !has(member, "protected");

export function canBeMade(types: Types, aspect: Element): boolean {
  const constructor = aspect.enclosedElements.find(({ kind }) => kind === "constructor");
  const isConcrete = aspect.kind === "class" && !has(aspect, "abstract") && aspect.name !== "";
  const needsArguments = () =>
    types.parametersOf(aspect.type).some(({ element }) => !has(element, "optional") && !has(element, "rest"));
  return isConcrete && !needsArguments() && !(constructor && !isPublic(constructor));
}

const compare = (a: string, b: string) => Number(a > b) - Number(a < b);

/** That of the project and of its dependencies, from the outermost to the innermost. */
export function allAdvice(elements: Elements, types: Types): Advice[] {
  const own = elements.getProjectElementsAnnotatedWith(Aspect).filter((aspect) => canBeMade(types, aspect));
  const orderOf = (aspect: Element) => aspect.getAnnotation(Aspect)?.order ?? 0;
  return [...own, ...elements.getDependencyElementsAnnotatedWith(Aspect)]
    .sort((a, b) => orderOf(a) - orderOf(b) || compare(a.name, b.name))
    .flatMap((aspect) => {
      const methods = elements.getAllMembers(aspect);
      return KINDS.flatMap((kind) => {
        const advice = methods.flatMap((method) =>
          method
            .getAnnotationsByType(kind)
            .flatMap(({ value }) => (problemOf(method, kind) ? [] : { kind, aspect, method, pointcut: value })),
        );
        // Inner advice finishes first, so advice after the method is nested in reverse to run in source order.
        return kind.name.startsWith("After") ? advice.reverse() : advice;
      });
    });
}

export function problemOf(method: Element, kind: AnyAnnotationType): string | undefined {
  const owner = method.enclosingElement;
  if (
    method.kind !== "method" ||
    owner?.kind !== "class" ||
    !(owner.isAnnotationPresent(Aspect) || has(owner, "abstract"))
  ) {
    return "must be a method of a class that has '@Aspect'";
  }
  if (has(method, "static") || !isPublic(method) || method.name.startsWith("["))
    return "must be a public instance method under a plain name";
  const outcome = { AfterReturning: ", result", AfterThrowing: ", error" }[kind.name] ?? "";
  const [first] = method.parameters;
  const isPrimitive =
    first &&
    (first.type.kind === "primitive" || first.type.kind === "literal") &&
    !/^(any|unknown|object)$/.test(first.type.toString());
  return isPrimitive || method.parameters.length > (outcome ? 2 : 1)
    ? `takes '(joinPoint: JoinPoint${outcome})', or less`
    : undefined;
}
