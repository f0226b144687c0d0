import type { Decorator, Property, TypeMirror, Types } from "ts-apt/processing";

type Schema = Record<string, unknown>;

/** By class-validator's decorator: what it adds to a schema. */
const VALIDATORS: Record<string, (...args: Decorator["arguments"]) => Schema> = {
  IsInt: () => ({ type: "integer" }),
  IsEmail: () => ({ format: "email" }),
  IsUUID: () => ({ format: "uuid" }),
  Min: ({ value }) => ({ minimum: value }),
  Max: ({ value }) => ({ maximum: value }),
  MinLength: ({ value }) => ({ minLength: value }),
  MaxLength: ({ value }) => ({ maxLength: value }),
  Length: (min, max) => ({ minLength: min.value, maxLength: max?.value }),
  Matches: ({ text }) => ({ pattern: /^\/(.*)\/$/.exec(text)?.[1] }),
};

/** JSON Schemas of types. Those of classes and interfaces get a name, which also ends a recursion. */
export class Schemas {
  readonly named: Record<string, Schema> = {};
  private readonly names: { type: TypeMirror; name: string }[] = [];

  constructor(private readonly types: Types) {}

  of(type: TypeMirror): Schema {
    const alternatives = this.types.alternativesOf(type).filter((one) => String(one) !== "undefined");
    if (alternatives.length > 1 && alternatives.every(({ value }) => value !== undefined))
      return { enum: alternatives.map(({ value }) => value) };
    const schemas = alternatives.map((one) => this.ofOne(one));
    return schemas.length === 1 ? schemas[0] : { anyOf: schemas };
  }

  ofProperty({ type, element }: Property): Schema {
    const limits = Object.entries(VALIDATORS).map(([name, toSchema]) => {
      const found = element?.getDecorator(`class-validator#${name}`);
      return found && toSchema(...found.arguments);
    });
    return Object.assign({ ...this.of(type), description: element?.docComment }, ...limits);
  }

  private ofOne(type: TypeMirror): Schema {
    if (type.value !== undefined) return { const: type.value };
    if (type.kind === "primitive")
      return /^(string|number|boolean|null|object)$/.test(String(type)) ? { type: String(type) } : {};
    if (type.kind === "array") return { type: "array", items: this.of(type.typeArguments[0]) };
    if (type.kind === "tuple") return { type: "array", prefixItems: type.typeArguments.map((item) => this.of(item)) };
    if (type.element?.name === "Date") return { type: "string", format: "date-time" };
    const isNamed = type.element && !type.element.isFromDependency;
    return isNamed ? { $ref: `#/components/schemas/${this.nameOf(type)}` } : this.ofObject(type);
  }

  private nameOf(type: TypeMirror): string {
    const known = this.names.find(
      (other) => other.type.element === type.element && this.types.isSameType(other.type, type),
    );
    if (known) return known.name;
    let name = String(type).replace(/\W+/g, "_").replace(/_$/, "");
    while (this.names.some((other) => other.name === name)) name += "_";
    this.names.push({ type, name });
    this.named[name] = this.ofObject(type);
    return name;
  }

  private ofObject(type: TypeMirror): Schema {
    const properties = this.types.propertiesOf(type).filter(({ element }) => !element?.modifiers.includes("private"));
    const others = this.types.indexTypeOf(type);
    return {
      type: "object",
      properties: Object.fromEntries(properties.map((property) => [property.name, this.ofProperty(property)])),
      required: properties
        .filter(({ isOptional, element }) => !isOptional && !element?.isImplemented)
        .map(({ name }) => name),
      additionalProperties: others && this.of(others),
    };
  }
}
