import type { Element } from "../../transformer/processing/api/index.js";
import { With } from "./annotations.js";
import { Copying } from "./copying.js";
import { creation, inputsOf, isParameter, readOf, typeArgumentsOf, whyNoCopy } from "./creation.js";
import {
  access,
  capitalised,
  declares,
  docOf,
  freeName,
  has,
  isExcluded,
  plainNameOf,
  typeOf,
  type Tools,
} from "./fields.js";

/** `withAge(3)`, for the field that `annotated` is, or for each that the class has or inherits. */
export function addCopies(tools: Tools, type: Element, annotated: Element): void {
  const inputs = inputsOf(tools, type, undefined);
  const isOfField = annotated !== type;
  const chosen = inputs.filter(({ field }) => {
    if (!field || isOfField) return field?.element === annotated;
    const { element, isOpaque } = field;
    return (
      !isOpaque &&
      !isExcluded(element, With) &&
      !(element.enclosingElement === type && element.isAnnotationPresent(With))
    );
  });
  const problem =
    whyNoCopy(type, inputs) ??
    (isOfField && !chosen.length ? `'${annotated.name}' is no part of an object's state. Remove '@With'` : undefined);
  if (problem)
    return tools.messager.error(
      `'${type.name}' cannot be copied: ${problem}.`,
      annotated,
      annotated.getAnnotation(With),
    );
  const copying = new Copying(tools, type, inputs);
  copying.warn(annotated, annotated.getAnnotation(With)!);
  const value = freeName(type, "value");
  for (const changed of chosen.filter((input) => copying.canSet(input))) {
    const { element, type: mirror } = changed.field!;
    const name = `with${capitalised(plainNameOf(element))}`;
    if (declares(type, name)) continue;
    const given = isParameter(changed) ? `(${value} as ${has(changed.element, "rest") ? "never[]" : "never"})` : value;
    const body = creation(
      tools,
      type,
      inputs.filter((input) => copying.keeps(input, changed)),
      (input) => (input === changed ? given : readOf(tools, type, input)),
      // It may be a method, which the copy has already.
      (input) =>
        input.field!.isOpaque ? `typeof ${access(tools, type, "this", input.element)} !== "function"` : undefined,
      copying.mayBeFrozen,
    );
    const parameters = [{ name: value, type: typeOf(tools, type, element, mirror) }];
    tools.editor.addMethod(type, {
      name,
      parameters,
      returnType: tools.filer.typeReference(type) + typeArgumentsOf(type),
      body,
      doc: docOf(tools, element),
    });
  }
}
