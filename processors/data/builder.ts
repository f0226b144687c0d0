import type { Element, TypeMirror } from "../../transformer/processing/api/index.js";
import { Builder } from "./annotations.js";
import { access, declares, fieldsAlong, has, isIdentifier, lineageOf, plainNameOf, type Tools } from "./fields.js";

interface Property {
  readonly element: Element;
  readonly name: string;
  readonly type: TypeMirror;
  readonly isRequired: boolean;
}

/** The constructor's parameters, or the fields if it has none. */
export function builderPropertiesOf({ types }: Tools, type: Element): Property[] {
  const parameters = types.parametersOf(type.type);
  const sources = parameters.length
    ? parameters
    : fieldsAlong(lineageOf(type), Builder).map((element) => ({ element, type: types.asMemberOf(type.type, element) }));
  return sources.map(({ element, type }) => ({
    element,
    type,
    name: plainNameOf(element),
    isRequired: !has(element, "optional") && !has(element, "rest") && !element.isImplemented,
  }));
}

export function addBuilder(tools: Tools, type: Element): void {
  if (declares(type, "builder", true)) return;
  const { filer, editor, messager } = tools;
  const properties = builderPropertiesOf(tools, type);
  const problem = problemOf(type, properties);
  if (problem)
    return messager.error(`'${type.name}' cannot have a builder: ${problem}.`, type, type.getAnnotation(Builder));

  const name = `${type.name}Builder`;
  const [, stem, format] = /^(.*)\.([cm]?)tsx?$/.exec(type.fileName.replaceAll("../", "_/"))!;
  const fileName = `${stem}.${name}.${format}ts`;
  const typeArguments = type.typeParameters.length
    ? `<${type.typeParameters.map((parameter) => parameter.name).join(", ")}>`
    : "";
  filer.createSourceFile(fileName, builderClass(tools, type, name, properties), type);

  const signature = {
    typeParameters: filer.typeParameters(type),
    returnType: filer.importReference(`./${fileName}`, name, { typeOnly: true }) + typeArguments,
  };
  const inherits = lineageOf(type)
    .slice(1)
    .some((base) => base.isAnnotationPresent(Builder) || declares(base, "builder", true));
  // Named after the class, since a subclass cannot repeat a private name.
  const factory = `create$${type.name}`;
  editor.addMethod(type, {
    name: factory,
    static: true,
    private: true,
    typeParameters: signature.typeParameters,
    parameters: properties.map((property, index) => ({ name: slot(index), type: slotTypeOf(tools, property) })),
    returnType: filer.typeReference(type) + typeArguments,
    body: creation(tools, type, typeArguments, properties),
  });
  editor.addMethod(type, {
    ...signature,
    name: "builder",
    static: true,
    // A class's static side must be assignable to its superclass's. No call can choose this second overload.
    overloads: inherits ? [signature, { parameters: [{ name: "this", type: "never" }], returnType: "never" }] : [],
    body: `return new ${filer.importReference(`./${fileName}`, name)}${typeArguments}(${filer.valueReference(type)}.${factory}${typeArguments});`,
  });
}

function problemOf(type: Element, properties: readonly Property[]): string | undefined {
  if (has(type, "abstract")) return "it is abstract. Annotate its subclasses";
  for (const { element, name } of properties) {
    if (element.kind === "parameter" && !isIdentifier(name))
      return "its constructor destructures a parameter. Give each value a parameter of its own";
    if (name in Object.prototype || name === "build")
      return `a builder has a member '${name}' already. Rename '${element.name}'`;
    if (properties.some((other) => other.name === name && other.element !== element))
      return `two of its values would both be set by '${name}()'. Rename one`;
    if (element.name.startsWith("#") && has(element, "readonly"))
      return `'${element.name}' is read-only. Take it in a constructor`;
  }
  return undefined;
}

/** The statements that make the object. They stand in the class, so a private constructor or field is no obstacle. */
function creation(tools: Tools, type: Element, typeArguments: string, properties: readonly Property[]): string {
  const { filer } = tools;
  const create = `new ${filer.valueReference(type)}${typeArguments}`;
  if (properties.every(({ element }) => element.kind === "parameter")) {
    return `return ${create}(${properties.map(({ element }, index) => (has(element, "rest") ? `...(${slot(index)} ?? [])` : slot(index))).join(", ")});`;
  }
  const assignments = properties.map(({ element, isRequired }, index) => {
    const target = has(element, "readonly")
      ? `(built$ as unknown as Record<string, unknown>)[${filer.literal(element.name)}]`
      : access(tools, type, "built$", element);
    return `${isRequired ? "" : `if (${slot(index)} !== undefined) `}${target} = ${slot(index)};`;
  });
  return [`const built$ = ${create}();`, ...assignments, "return built$;"].join("\n");
}

const slotTypeOf = ({ filer }: Tools, { type, isRequired }: Property) =>
  isRequired ? filer.typeReference(type) : `(${filer.typeReference(type)}) | undefined`;

/** Where the builder keeps a value. A property's own name is taken by its setter, and may be a keyword. */
const slot = (index: number) => `value$${index}`;

/** `Missing$` holds the names of the required values that are not set yet; `build` can be called once it is empty. */
function builderClass(tools: Tools, type: Element, name: string, properties: readonly Property[]): string {
  const { filer } = tools;
  const names = type.typeParameters.map((parameter) => parameter.name);
  const list = (items: string[]) => (items.length ? `<${items.join(", ")}>` : "");
  const built = filer.typeReference(type) + list(names);
  const required = properties.filter(({ isRequired }) => isRequired).map(({ name }) => filer.literal(name));
  const slots = properties.map((property, index) => `${slot(index)}: ${slotTypeOf(tools, property)}`);
  const setters = properties.map(
    (property, index) => `
  ${isIdentifier(property.name) ? property.name : filer.literal(property.name)}(value: ${filer.typeReference(property.type)}): ${name}${list([...names, `Exclude<Missing$, ${filer.literal(property.name)}>`])} {
    this.${slot(index)} = value;
    return this as never;
  }
`,
  );
  return `/** @SuppressWarnings("all") */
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
