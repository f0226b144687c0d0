// How generated code makes an object: by its constructor, and then by setting the fields that this does not take.
import type { AnyAnnotationType } from "../../runtime/index.js";
import type { Element, Parameter, TypeMirror } from "../../transformer/processing/api/index.js";
import { access, has, plainNameOf, type Tools } from "./fields.js";
import { fieldsAlong, lineageOf, type Field } from "./state.js";

/** A parameter of the constructor, or a field that it does not take. */
export interface Input {
  readonly element: Element;
  readonly name: string;
  readonly type: TypeMirror;
  /** Where an object keeps it. */
  readonly field: Field | undefined;
}

export const isParameter = ({ element }: Input): boolean => element.kind === "parameter";

/** Only its class's constructor can set it. */
export const isSealed = ({ element }: Input): boolean => element.name.startsWith("#") && has(element, "readonly");

/** A parameter stands for the field of its name. Of the other fields, those excluded from `annotation` are left out. */
export function inputsOf(tools: Tools, type: Element, annotation: AnyAnnotationType | undefined): Input[] {
  const lineage = lineageOf(type);
  const all = fieldsAlong(tools, lineage, undefined);
  // A mixin's constructor passes on whatever it gets, and wants nothing itself.
  const isPassedOn = ({ element, type: mirror }: Parameter) =>
    has(element, "rest") &&
    element.enclosingElement?.enclosingElement !== type &&
    /^(any|unknown)\[\]$/.test(mirror.toString());
  const parameters = tools.types
    .parametersOf(type.type)
    .filter((one) => !isPassedOn(one))
    .map(({ element, type }) => {
      const name = plainNameOf(element);
      const fields = all.filter((field) => plainNameOf(field.element) === name);
      const own = element.enclosingElement?.enclosingElement?.enclosedElements.find(
        (member) => member.name === element.name && member.kind === "field",
      );
      return {
        element,
        type,
        name,
        field:
          fields.at(-1) ??
          (own && { element: own, type, isOpaque: false, isMasked: false, isOptional: false, isReadonly: false }),
      };
    });
  const others = (annotation ? fieldsAlong(tools, lineage, annotation) : all)
    .map((field) => ({ element: field.element, type: field.type, name: plainNameOf(field.element), field }))
    .filter(({ name }) => !parameters.some((parameter) => parameter.name === name));
  return [...parameters, ...others];
}

export const typeArgumentsOf = (type: Element): string =>
  type.typeParameters.length ? `<${type.typeParameters.map(({ name }) => name).join(", ")}>` : "";

/**
 * The statements. They stand in the class, so a private constructor or field is no obstacle.
 *
 * @param conditionOf - The code that tells whether a field is to be set; undefined if it always is.
 */
export function creation(
  tools: Tools,
  type: Element,
  inputs: readonly Input[],
  valueOf: (input: Input) => string,
  conditionOf: (input: Input) => string | undefined,
  mayBeFrozen: boolean,
): string {
  const { filer } = tools;
  const args = inputs
    .filter(isParameter)
    .map((input) => (has(input.element, "rest") ? `...(${valueOf(input)} ?? [])` : valueOf(input)));
  const made = `new ${filer.valueReference(type)}${typeArgumentsOf(type)}(${args.join(", ")})`;
  const assignments = inputs.flatMap((input) => {
    const { element, field } = input;
    if (isParameter(input)) return [];
    const isChecked = element.name.startsWith("#") || !(field!.isReadonly || field!.isOptional || field!.isOpaque);
    const target = isChecked
      ? access(tools, type, "built$", element)
      : `(built$ as unknown as { [key: string]: unknown })[${filer.literal(element.name)}]`;
    const condition = conditionOf(input);
    return `${condition ? `if (${condition}) ` : ""}${target} = ${valueOf(input)}${isChecked && has(element, "optional") ? "!" : ""};`;
  });
  if (!assignments.length) return `return ${made};`;
  if (!mayBeFrozen) return [`const built$ = ${made};`, ...assignments, "return built$;"].join("\n");
  const object = "globalThis.Object";
  return [
    `const made$ = ${made};`,
    `const built$: typeof made$ = ${object}.isFrozen(made$) ? ${object}.assign(${object}.create(${object}.getPrototypeOf(made$)), made$) : made$;`,
    ...assignments,
    `if (built$ !== made$) ${object}.freeze(built$);`,
    "return built$;",
  ].join("\n");
}

/** Why an object cannot be made again from its own fields. */
export function whyNoCopy(type: Element, inputs: readonly Input[]): string | undefined {
  if (has(type, "abstract")) return "it is abstract. Annotate its subclasses";
  const lost = inputs.find(({ field }) => !field);
  if (lost) return `its constructor takes '${lost.element.name}', which no field of that name keeps. Add one`;
  const sealed = inputs.find(isSealed);
  return sealed && `'${sealed.element.name}' is read-only. Take it in the constructor`;
}

/** The code that reads an input from `this`. A field may have a wider type than its parameter. */
export const readOf = (tools: Tools, type: Element, input: Input): string =>
  `(${access(tools, type, "this", input.field!.element)} as ${has(input.element, "rest") ? "never[]" : "never"})`;
