// What an object holds: the fields of its class and of all above it, wherever those are declared.
import type { AnyAnnotationType } from "../../runtime/index.js";
import type { Element, TypeMirror } from "../../transformer/processing/api/index.js";
import { Masked } from "./annotations.js";
import { has, instanceFieldsOf, isExcluded, isField, type Tools } from "./fields.js";

/** One step of a class's ancestry. A mixin gives several, and in a `.d.ts` these are object types. */
export interface Layer {
  readonly element: Element | undefined;
  readonly type: TypeMirror;
}

export interface Field {
  readonly element: Element;
  /** As the class sees it. */
  readonly type: TypeMirror;
  /** Inherited and private. A `.d.ts` tells nothing of such a field, not even whether it is a method, so nothing is assumed. */
  readonly isOpaque: boolean;
  readonly isMasked: boolean;
  /** As the class sees it: a mapped type may have changed these. */
  readonly isOptional: boolean;
  readonly isReadonly: boolean;
}

export const isBuiltIn = ({ element }: Layer): boolean => !!element?.isBuiltIn;

/** A class, then what it extends. */
export function lineageOf(type: Element): Layer[] {
  const layers: Layer[] = [{ element: type, type: type.type }];
  for (const { element } of layers) {
    const { superclass } = element ?? {};
    for (const part of superclass?.kind === "intersection" ? superclass.parts : superclass ? [superclass] : []) {
      const above = part.kind === "declared" ? part.element : undefined;
      if (!above || !layers.some((layer) => layer.element === above)) layers.push({ element: above, type: part });
    }
  }
  return layers;
}

function declaredIn({ types }: Tools, layer: Layer): Element[] {
  const { element, type } = layer;
  if (isBuiltIn(layer)) return [];
  if (element?.kind !== "class")
    return types
      .propertiesOf(type)
      .flatMap((property) => property.element ?? [])
      .filter(isField);
  const fields = element.enclosedElements.filter((member) => isField(member) && !has(member, "static"));
  const constructors = element.enclosedElements.filter(({ kind }) => kind === "constructor");
  const isParameter = (field: Element) =>
    !element.isFromDependency &&
    constructors.some(({ parameters }) =>
      parameters.some(
        (one) => one.name === field.name && /public|private|protected|readonly/.test(one.modifiers.join()),
      ),
    );
  // As in a `.d.ts`, where parameter properties come first.
  return [...fields.filter(isParameter), ...fields.filter((field) => !isParameter(field))];
}

/**
 * The fields of the first `count` layers that code in the class can reach, inherited ones first. A redeclared field
 * keeps its place, and what any of its declarations says of it.
 */
export function fieldsAlong(
  tools: Tools,
  lineage: readonly Layer[],
  annotation: AnyAnnotationType | undefined,
  count = lineage.length,
): Field[] {
  const [own] = lineage as [Layer];
  const declarations = new Map<string, { element: Element; depth: number }[]>();
  for (const [depth, layer] of [...lineage.entries()].reverse()) {
    for (const element of depth
      ? declaredIn(tools, layer).filter(({ name }) => name[0] !== "#")
      : instanceFieldsOf(own.element!))
      declarations.set(element.name, [{ element, depth }, ...(declarations.get(element.name) ?? [])]);
  }
  const isMapped = lineage.some(({ element }) => !element);
  const properties = new Map(
    (isMapped ? tools.types.propertiesOf(own.type) : []).map((property) => [property.name, property]),
  );
  return [...declarations.values()].flatMap((all) => {
    const { element, depth } = all[0]!;
    if (depth >= count || (annotation && all.some(({ element }) => isExcluded(element, annotation)))) return [];
    const isOpaque = depth > 0 && has(element, "private");
    const type = depth ? tools.types.asMemberOf(own.type, element) : element.type;
    // A `.d.ts` does not show which of these are initialised, and thus methods.
    if (depth && !isOpaque && tools.types.nonNullable(type).kind === "function" && annotation?.name !== "Builder")
      return [];
    const { isOptional = has(element, "optional"), isReadonly = has(element, "readonly") } =
      properties.get(element.name) ?? {};
    const isMasked = all.some(({ element }) => element.isAnnotationPresent(Masked));
    return { element, type, isOpaque, isMasked, isOptional, isReadonly };
  });
}

/** What of a built-in class's state there is a way to: `error`, `content`, or `none`. Undefined if it has none. */
export function builtInStateOf(
  layers: readonly Layer[],
): { kind: "error" | "content" | "none"; name: string } | undefined {
  const layer = layers.find((one) => isBuiltIn(one) || one.type.toString() === "any");
  const name = layer?.element?.name ?? "any";
  if (!layer || /^(Object|EventTarget)$/.test(name)) return undefined;
  return {
    name,
    kind: /(Error|Exception)$/.test(name)
      ? "error"
      : /^(Map|Set|Date|RegExp|\w*Array)$/.test(name)
        ? "content"
        : "none",
  };
}
