import type { AnyAnnotationType } from "../../runtime/index.js";
import type { Editor, Element, Elements, Filer, Messager, Types } from "../../transformer/processing/api/index.js";
import { Exclude } from "./annotations.js";

/** The parts of the processor API that the generators use. */
export interface Tools {
  readonly editor: Editor;
  readonly elements: Elements;
  readonly filer: Filer;
  readonly messager: Messager;
  readonly types: Types;
}

export const has = (element: Element, modifier: string): boolean => element.modifiers.includes(modifier);

export const isIdentifier = (name: string): boolean => /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);

/** A property or an `accessor` field, under a name that is not computed. */
export const isField = (element: Element): boolean =>
  (element.kind === "field" || (element.kind === "accessor" && !has(element, "get") && !has(element, "set"))) &&
  !element.name.startsWith("[");

/** `age` for `age`, `_age` and `#age`. */
export const plainNameOf = ({ name }: Element): string => name.replace(/^[#_](?=.)/, "");

export const declares = (type: Element, name: string, isStatic = false): boolean =>
  type.enclosedElements.some((member) => member.name === name && has(member, "static") === isStatic);

function isExcluded(field: Element, annotation: AnyAnnotationType): boolean {
  const from = field.getAnnotation(Exclude)?.value;
  return !!from && (!from.length || from.some(({ name }) => name === annotation.name));
}

/** The instance fields that a class declares. One that is initialised with a function is a method in all but syntax. */
export const ownFieldsOf = (type: Element, annotation: AnyAnnotationType): Element[] =>
  type.enclosedElements.filter(
    (member) =>
      isField(member) &&
      !has(member, "static") &&
      !isExcluded(member, annotation) &&
      !(member.isImplemented && member.type.kind === "function"),
  );

/** A class, then its superclasses. */
export function lineageOf(type: Element): Element[] {
  const lineage = new Set([type]);
  for (const { superclass } of lineage) if (superclass?.element?.kind === "class") lineage.add(superclass.element);
  return [...lineage];
}

/** The fields that code in the first class can reach, inherited ones first. A redeclared field keeps its place. */
export function fieldsAlong(lineage: readonly Element[], annotation: AnyAnnotationType): Element[] {
  const fields = new Map<string, Element>();
  for (const type of lineage.toReversed()) {
    const own = ownFieldsOf(type, annotation);
    for (const member of type.enclosedElements)
      if (isField(member) && !has(member, "static") && !own.includes(member)) fields.delete(member.name);
    for (const field of own) if (type === lineage[0] || !field.name.startsWith("#")) fields.set(field.name, field);
  }
  return [...fields.values()];
}

/** `owner.field` as code in `type` writes it. Brackets reach a superclass's private field. */
export function access({ filer }: Tools, type: Element, owner: string, field: Element): string {
  const isPlain =
    (isIdentifier(field.name) || field.name.startsWith("#")) &&
    (field.enclosingElement === type || !has(field, "private"));
  return isPlain ? `${owner}.${field.name}` : `${owner}[${filer.literal(field.name)}]`;
}
