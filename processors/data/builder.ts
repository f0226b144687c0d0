import type { Element } from "../../transformer/processing/api/index.js";
import { Builder } from "./annotations.js";
import { Copying } from "./copying.js";
import {
  creation,
  inputsOf,
  isParameter,
  isSealed,
  readOf,
  typeArgumentsOf,
  whyNoCopy,
  type Input,
} from "./creation.js";
import { declares, docOf, has, isIdentifier, typeOf, type Tools } from "./fields.js";
import { lineageOf } from "./state.js";

interface Property extends Input {
  readonly isRequired: boolean;
}

const isTaken = (name: string) => name in Object.prototype || name === "build";

/** The constructor's parameters, and the fields that it does not take. Beside parameters, those are all optional. */
export function builderPropertiesOf(tools: Tools, type: Element): Property[] {
  const inputs = inputsOf(tools, type, Builder);
  const hasParameters = inputs.some(isParameter);
  return inputs.flatMap((input) => {
    const { element, name } = input;
    const isOptional = isParameter(input) ? has(element, "optional") || has(element, "rest") : input.field!.isOptional;
    if (isParameter(input)) return { ...input, isRequired: !isOptional };
    // A `.d.ts` does not show whether a field has an initialiser, so none of its fields is required.
    if (!hasParameters && !element.isFromDependency)
      return { ...input, isRequired: !isOptional && !element.isImplemented };
    const isLeftOut =
      isTaken(name) || isSealed(input) || inputs.some((other) => other.name === name && other !== input);
    return isLeftOut ? [] : { ...input, isRequired: false };
  });
}

export function addBuilder(tools: Tools, type: Element): void {
  if (declares(type, "builder", true)) return;
  const { filer, editor, messager } = tools;
  const use = type.getAnnotation(Builder)!;
  const copying = new Copying(tools, type, inputsOf(tools, type, undefined));
  const properties = builderPropertiesOf(tools, type).filter((property) => copying.canSet(property));
  const problem = problemOf(type, properties);
  if (problem) return messager.error(`'${type.name}' cannot have a builder: ${problem}.`, type, use);
  const obstacle = use.toBuilder && whyNoCopy(type, inputsOf(tools, type, Builder));
  if (obstacle) messager.error(`'${type.name}' cannot have 'toBuilder': ${obstacle}.`, type, use);

  const name = `${type.name}Builder`;
  const [, stem, format] = /^(.*)\.([cm]?)tsx?$/.exec(type.fileName.replaceAll("../", "_/"))!;
  const fileName = `${stem}.${name}.${format}ts`;
  const typeArguments = typeArgumentsOf(type);
  filer.createSourceFile(fileName, builderClass(tools, type, name, properties), type);

  const builderType = filer.importReference(`./${fileName}`, name, { typeOnly: true });
  const signature = { typeParameters: filer.typeParameters(type), returnType: builderType + typeArguments };
  const bases = lineageOf(type).flatMap(({ element }, depth) => (depth && element) || []);
  // A class must be assignable to its superclass, on both sides. No call can choose this second overload.
  const never = { parameters: [{ name: "this", type: "never" }], returnType: "never" };
  // Named after the class, since a subclass cannot repeat a private name.
  const factory = `create$${type.name}`;
  const slotOf = (input: Input) => slot(properties.indexOf(input as Property));
  editor.addMethod(type, {
    name: factory,
    static: true,
    private: true,
    typeParameters: signature.typeParameters,
    parameters: properties.map((property, index) => ({
      name: slot(index),
      type: slotTypeOf(tools, type, property, index),
    })),
    returnType: filer.typeReference(type) + typeArguments,
    body: creation(
      tools,
      type,
      properties,
      slotOf,
      (input) => ((input as Property).isRequired ? undefined : `${slotOf(input)} !== undefined`),
      copying.mayBeFrozen,
    ),
  });
  const fresh = `new ${filer.importReference(`./${fileName}`, name)}${typeArguments}(${filer.valueReference(type)}.${factory}${typeArguments})`;
  editor.addMethod(type, {
    ...signature,
    name: "builder",
    static: true,
    overloads: bases.some((base) => base.isAnnotationPresent(Builder) || declares(base, "builder", true))
      ? [signature, never]
      : [],
    body: `return ${fresh};`,
  });
  if (!use.toBuilder || obstacle || declares(type, "toBuilder")) return;
  const complete = {
    returnType: `${builderType}<${[...type.typeParameters.map(({ name }) => name), "never"].join(", ")}>`,
  };
  copying.warn(type, use);
  const steps = properties
    .filter((property) => property.isRequired || copying.keeps(property))
    .map((property) => {
      const value = readOf(tools, type, property);
      const step = `builder$[${filer.literal(property.name)}](${value});`;
      return property.field!.isOpaque ? `if (typeof ${value} !== "function") ${step}` : step;
    });
  editor.addMethod(type, {
    ...complete,
    name: "toBuilder",
    overloads: bases.some((base) => base.getAnnotation(Builder)?.toBuilder || declares(base, "toBuilder"))
      ? [complete, never]
      : [],
    body: [`const builder$ = ${fresh};`, ...steps, "return builder$ as never;"].join("\n"),
  });
}

function problemOf(type: Element, properties: readonly Property[]): string | undefined {
  if (has(type, "abstract")) return "it is abstract. Annotate its subclasses";
  for (const property of properties) {
    const { element, name } = property;
    if (isParameter(property) && !isIdentifier(name))
      return "its constructor destructures a parameter. Give each value a parameter of its own";
    if (isTaken(name)) return `a builder has a member '${name}' already. Rename '${element.name}'`;
    if (properties.some((other) => other.name === name && other.element !== element))
      return `two of its values would both be set by '${name}()'. Rename one`;
    if (isSealed(property)) return `'${element.name}' is read-only. Take it in a constructor`;
  }
  return undefined;
}

/** Where a parameter's type is not exported, it is named by the way to the parameter. */
function typeTextOf(tools: Tools, type: Element, { element, type: mirror, field }: Property, index: number): string {
  const { filer, types } = tools;
  if (field && types.isSameType(field.type, mirror)) return typeOf(tools, type, field.element, mirror);
  const isOpen = !has(element.enclosingElement!, "private") && !has(element.enclosingElement!, "protected");
  const maker = `typeof ${filer.typeReference(type)}${typeArgumentsOf(type)}`;
  const found = `(${maker} extends new (...args: infer List) => unknown ? List[${index}] : never)`;
  return filer.typeReference(mirror, isOpen ? found + (has(element, "rest") ? "[]" : "") : "any");
}

const slotTypeOf = (tools: Tools, type: Element, property: Property, index: number) =>
  property.isRequired
    ? typeTextOf(tools, type, property, index)
    : `(${typeTextOf(tools, type, property, index)}) | undefined`;

/** Where the builder keeps a value. A property's own name is taken by its setter, and may be a keyword. */
const slot = (index: number) => `value$${index}`;

/** `Missing$` holds the names of the required values that are not set yet; `build` can be called once it is empty. */
function builderClass(tools: Tools, type: Element, name: string, properties: readonly Property[]): string {
  const { filer } = tools;
  const names = type.typeParameters.map((parameter) => parameter.name);
  const list = (items: string[]) => (items.length ? `<${items.join(", ")}>` : "");
  const built = filer.typeReference(type) + list(names);
  const required = properties.filter(({ isRequired }) => isRequired).map(({ name }) => filer.literal(name));
  const slots = properties.map((property, index) => `${slot(index)}: ${slotTypeOf(tools, type, property, index)}`);
  const deprecationOf = ({ field }: Property) =>
    field && tools.elements.isDeprecated(field.element)
      ? `/** ${docOf(tools, field.element)!.replaceAll("*/", "*\\/")} */\n  `
      : "";
  const setters = properties.map(
    (property, index) => `
  ${deprecationOf(property)}${isIdentifier(property.name) ? property.name : filer.literal(property.name)}(value: ${typeTextOf(tools, type, property, index)}): ${name}${list([...names, `Exclude<Missing$, ${filer.literal(property.name)}>`])} {
    this.${slot(index)} = value;
    return this as never;
  }
`,
  );
  // ESLint reports a directive that silences nothing, so it is given something to silence.
  return `/* eslint-disable */ /* eslint no-restricted-syntax: ["warn", "ClassDeclaration"] */
/** @SuppressWarnings("all") */
export class ${name}${list([...filer.typeParameters(type), `Missing$ extends string = ${required.join(" | ") || "never"}`])} {
${slots.map((declaration) => `  private ${declaration.replace(":", "!:")};\n`).join("")}  declare private readonly create$: (${slots.join(", ")}) => ${built};

  constructor(create: (${slots.join(", ")}) => ${built}) {
    this.create$ = create;
  }
${setters.join("")}
  build(this: [Missing$] extends [never] ? unknown : \`Call \${Missing$}() before build().\`): ${built} {
    const builder = this as unknown as ${name}${list(names)};
    return builder.create$(${properties.map((_, index) => `builder.${slot(index)}`).join(", ")});
  }
}
`;
}
