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
  editor.addMethod(type, {
    ...signature,
    name: "builder",
    static: true,
    // A class's static side must be assignable to its superclass's. No call can choose this second overload.
    overloads: inherits ? [signature, { parameters: [{ name: "this", type: "never" }], returnType: "never" }] : [],
    body: `return new ${filer.importReference(`./${fileName}`, name)}${typeArguments}(${creation(tools, type, typeArguments, properties)});`,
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

/** The function that makes the object. It stands in the class, so a private constructor or field is no obstacle. */
function creation(tools: Tools, type: Element, typeArguments: string, properties: readonly Property[]): string {
  const { filer } = tools;
  const create = `new ${filer.valueReference(type)}${typeArguments}`;
  const valueOf = ({ name }: Property) => `values$[${filer.literal(name)}]`;
  if (!properties.length) return `() => ${create}()`;
  if (properties[0]!.element.kind === "parameter") {
    return `(values$) => ${create}(${properties.map((property) => (has(property.element, "rest") ? `...(${valueOf(property)} ?? [])` : valueOf(property))).join(", ")})`;
  }
  const assignments = properties.map((property) => {
    const { element, isRequired } = property;
    const target = has(element, "readonly")
      ? `(built$ as unknown as Record<string, unknown>)[${filer.literal(element.name)}]`
      : access(tools, type, "built$", element);
    return `${isRequired ? "" : `if (${valueOf(property)} !== undefined) `}${target} = ${valueOf(property)};`;
  });
  return `(values$) => {\nconst built$ = ${create}();\n${assignments.join("\n")}\nreturn built$;\n}`;
}

/** `Missing$` holds the names of the required values that are not set yet; `build` can be called once it is empty. */
function builderClass({ filer }: Tools, type: Element, name: string, properties: readonly Property[]): string {
  const declared = filer.typeParameters(type);
  const names = type.typeParameters.map((parameter) => parameter.name);
  const list = (items: string[]) => (items.length ? `<${items.join(", ")}>` : "");
  const key = ({ name }: Property) => (isIdentifier(name) ? name : filer.literal(name));
  const built = filer.typeReference(type) + list(names);
  const values = `${type.name}Values${list(names)}`;
  const required = properties.filter(({ isRequired }) => isRequired).map(({ name }) => filer.literal(name));
  const fields = properties.map(
    (property) => `  ${key(property)}${property.isRequired ? "" : "?"}: ${filer.typeReference(property.type)};\n`,
  );
  const setters = properties.map(
    (property) => `
  ${key(property)}(value: ${filer.typeReference(property.type)}): ${name}${list([...names, `Exclude<Missing$, ${filer.literal(property.name)}>`])} {
    this.values$[${filer.literal(property.name)}] = value;
    return this as never;
  }
`,
  );
  return `/** @SuppressWarnings("all") */
export interface ${type.name}Values${list(declared)} {
${fields.join("")}}

/** @SuppressWarnings("all") */
export class ${name}${list([...declared, `Missing$ extends string = ${required.join(" | ") || "never"}`])} {
  private readonly values$ = {} as ${values};
  private readonly create$: (values: ${values}) => ${built};

  constructor(create: (values: ${values}) => ${built}) {
    this.create$ = create;
  }
${setters.join("")}
  build(this: [Missing$] extends [never] ? unknown : \`Call \${Missing$}() before build().\`): ${built} {
    const builder = this as unknown as ${name}${list(names)};
    return builder.create$(builder.values$);
  }
}
`;
}
