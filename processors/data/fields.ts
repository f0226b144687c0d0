import type { AnyAnnotation, AnyAnnotationType } from "../../runtime/index.js";
import type {
  Editor,
  Element,
  Elements,
  Filer,
  Messager,
  TypeMirror,
  Types,
} from "../../transformer/processing/api/index.js";
import { Data, EqualsAndHashCode, Exclude, Getter, Setter, ToString, Value } from "./annotations.js";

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
export const plainNameOf = ({ name }: Pick<Element, "name">): string => name.replace(/^[#_](?=.)/, "");

export const declares = (type: Element, name: string, isStatic = false): boolean =>
  type.enclosedElements.some((member) => member.name === name && has(member, "static") === isStatic);

/** The annotations that stand for others. */
const SHORTHANDS = new Map<AnyAnnotationType, readonly AnyAnnotationType[]>([
  [Data, [Getter, Setter, ToString, EqualsAndHashCode]],
  [Value, [Getter, ToString, EqualsAndHashCode]],
]);

const standsFor = (written: { name: string }, annotation: AnyAnnotationType) =>
  written.name === annotation.name ||
  [...SHORTHANDS].some(([{ name }, parts]) => name === written.name && parts.includes(annotation));

/** The annotation on an element that asks for what `annotation` generates: itself, or a shorthand. */
export const useOf = (element: Element, annotation: AnyAnnotationType): AnyAnnotation | undefined =>
  [annotation, ...SHORTHANDS.keys()]
    .map((type) => (standsFor(type, annotation) ? element.getAnnotation(type) : undefined))
    .find(Boolean);

export function isExcluded(field: Element, annotation: AnyAnnotationType): boolean {
  const from = field.getAnnotation(Exclude)?.value;
  return !!from && (!from.length || from.some((written) => standsFor(written, annotation)));
}

/** The instance fields that a class declares. One that is initialised with a function is a method in all but syntax. */
export const instanceFieldsOf = (type: Element): Element[] =>
  type.enclosedElements.filter(
    (member) => isField(member) && !has(member, "static") && !(member.isImplemented && member.type.kind === "function"),
  );

/** A field's type. Where that is not exported, it is named by the way to the field. */
export function typeOf({ filer }: Tools, type: Element, field: Element, mirror: TypeMirror = field.type): string {
  const names = type.typeParameters.map(({ name }) => name);
  const owner = has(field, "static")
    ? `(typeof ${filer.typeReference(type)})`
    : filer.typeReference(type) + (names.length ? `<${names.join(", ")}>` : "");
  // No type can name a #private field. The class itself is still checked by the real one.
  return filer.typeReference(mirror, field.name.startsWith("#") ? "any" : `${owner}[${filer.literal(field.name)}]`);
}

/** The doc comment of a member that stands for a field, which is as deprecated as that is. */
export function docOf({ elements, filer }: Tools, field: Element): string | undefined {
  const { docComment = "" } = field;
  const { since, forRemoval, reason } = elements.getDeprecation(field) ?? {};
  if (reason === undefined) return docComment || undefined;
  const tag = `@deprecated ${[since && `Since ${since}.`, reason]
    .filter(Boolean)
    .join(" ")
    .replace(/\s+/g, " ")
    .replace(/(^| )@/g, "$1\\@")}`;
  const removal = forRemoval ? `@Deprecated(${filer.literal({ since, forRemoval, reason })})` : "";
  return [docComment, removal, /(^|\s)@deprecated\b/.test(docComment) ? "" : tag.trim()].filter(Boolean).join("\n * ");
}

/** A name for a parameter that does not hide the class. */
export const freeName = (type: Element, wanted: string): string => (type.name === wanted ? `${wanted}$` : wanted);

export const capitalised = (name: string): string => name.replace(/^./u, (first) => first.toUpperCase());

/** `owner.field` as code in `type` writes it. Brackets reach a superclass's private field. */
export function access({ filer }: Tools, type: Element, owner: string, field: Element): string {
  const isPlain =
    (isIdentifier(field.name) || field.name.startsWith("#")) &&
    (field.enclosingElement === type || !has(field, "private"));
  return isPlain ? `${owner}.${field.name}` : `${owner}[${filer.literal(field.name)}]`;
}
