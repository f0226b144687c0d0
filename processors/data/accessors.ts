import type { Element } from "../../transformer/processing/api/index.js";
import { Setter, type Getter } from "./annotations.js";
import {
  access,
  capitalised,
  declares,
  docOf,
  freeName,
  has,
  instanceFieldsOf,
  isExcluded,
  isField,
  plainNameOf,
  typeOf,
  type Tools,
} from "./fields.js";

/** The fields that an annotation means: the one that it stands on, or those of the class that have none themselves. */
export function fieldsFor(element: Element, annotation: typeof Getter): Element[] {
  if (isField(element)) return [element];
  return instanceFieldsOf(element).filter(
    (field) => !isExcluded(field, annotation) && !field.isAnnotationPresent(annotation),
  );
}

export function addGetters(tools: Tools, type: Element, fields: readonly Element[]): void {
  for (const field of fields) {
    const plain = plainNameOf(field);
    // A field `isOpen` has taken the name that its getter would get.
    const name = (field.type.toString() === "boolean" && !/^is\p{Lu}/u.test(plain) ? "is" : "get") + capitalised(plain);
    const isStatic = has(field, "static");
    if (declares(type, name, isStatic)) continue;
    const body = `return ${access(tools, type, isStatic ? tools.filer.valueReference(type) : "this", field)};`;
    tools.editor.addMethod(type, {
      name,
      static: isStatic,
      returnType: typeOf(tools, type, field),
      body,
      doc: docOf(tools, field),
    });
  }
}

export function addSetters(tools: Tools, type: Element, fields: readonly Element[], annotated: Element): void {
  for (const field of fields) {
    const name = `set${capitalised(plainNameOf(field))}`;
    const isStatic = has(field, "static");
    if (has(field, "readonly") && field === annotated) {
      tools.messager.error(
        `'${field.name}' is read-only, so it cannot have a setter. Remove 'readonly' or '@Setter'.`,
        field,
        field.getAnnotation(Setter),
      );
    }
    if (has(field, "readonly") || declares(type, name, isStatic)) continue;
    // Under exactOptionalPropertyTypes an optional field can hold undefined, and not be assigned it.
    const body = `${access(tools, type, isStatic ? tools.filer.valueReference(type) : "this", field)} = ${freeName(type, "value")}${has(field, "optional") ? "!" : ""};`;
    const parameters = [{ name: freeName(type, "value"), type: typeOf(tools, type, field) }];
    tools.editor.addMethod(type, {
      name,
      static: isStatic,
      parameters,
      returnType: "void",
      body,
      doc: docOf(tools, field),
    });
  }
}
