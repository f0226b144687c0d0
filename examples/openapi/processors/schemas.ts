import type { Decorator, Element, Messager, TypeMirror, Types } from "ts-apt/processing";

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

/** A generic type can unfold for ever. */
const MOST_DEPTH = 30;

export interface Member {
  readonly name: string;
  readonly type: TypeMirror;
  readonly isRequired: boolean;
}

/** A decorator of the field that has given a type, also through `Partial` or `Pick`. */
const decoratorOf = (type: TypeMirror, name: string) =>
  type.trail.map((element) => element.getDecorator(name)).find(Boolean);

/** JSON Schemas of types. Those that have a name or contain themselves become components. */
export class Schemas {
  readonly named: Record<string, Schema> = {};
  /** Where a type that cannot be described is reported. */
  place: Element | undefined;
  private readonly names = new Map<string, string>();
  private readonly open: string[] = [];

  constructor(
    private readonly types: Types,
    private readonly messager: Messager,
  ) {}

  of(type: TypeMirror): Schema {
    const { key } = type;
    const isNamed =
      ["declared", "object"].includes(type.kind) &&
      type.element &&
      !type.element.isBuiltIn &&
      type.element.kind !== "enum";
    // A way back that leads through a component ends there.
    const since = this.open.lastIndexOf(key);
    const isRecursive = since >= 0 && !this.open.slice(since).some((other) => this.names.has(other));
    if (!this.names.has(key) && (isNamed || isRecursive)) {
      let name = (type.element ? String(type) : "Nested").replace(/\W+/g, "_").replace(/_$/, "");
      while (name in this.named) name += "_";
      this.names.set(key, name);
      this.named[name] = {};
      this.named[name] = this.within(type);
    }
    return this.names.has(key) ? { $ref: `#/components/schemas/${this.names.get(key)}` } : this.within(type);
  }

  /** The public fields that class-transformer lets through. */
  membersOf(type: TypeMirror): Member[] {
    return this.types.propertiesOf(type).flatMap(({ name, type, isOptional, element }) => {
      const isExposed = decoratorOf(type, "class-transformer#Expose");
      const exclusion = decoratorOf(type, "class-transformer#Exclude");
      const owner = element?.enclosingElement;
      const needsExposure =
        owner?.getDecorator("class-transformer#Exclude") ||
        (owner?.kind === "class" && element!.modifiers.includes("get"));
      const isHidden = element?.modifiers.some((word) => word === "private" || word === "protected");
      if (
        isHidden ||
        (exclusion && !exclusion.arguments.length) ||
        (needsExposure && !isExposed) ||
        type.kind === "function"
      )
        return [];
      const isRequired = !isOptional && !element?.isImplemented && !decoratorOf(type, "class-validator#IsOptional");
      return { name: String(isExposed?.arguments[0]?.properties?.name?.value ?? name), type, isRequired };
    });
  }

  ofMember({ type }: Member): Schema {
    const [own, ofItems]: Schema[] = [{}, {}];
    for (const [name, toSchema] of Object.entries(VALIDATORS)) {
      const given = decoratorOf(type, `class-validator#${name}`)?.arguments;
      const isOfItems = given?.at(-1)?.properties?.each?.value;
      if (given) Object.assign(isOfItems ? ofItems : own, toSchema(...given.filter(({ properties }) => !properties)));
    }
    const { toPlainOnly, toClassOnly } = decoratorOf(type, "class-transformer#Exclude")?.arguments[0]?.properties ?? {};
    const schema = this.of(type);
    if (Object.keys(ofItems).length) own.items = { ...(schema.items as Schema), ...ofItems };
    const description = type.trail.find(({ kind }) => kind === "field")?.docComment;
    return { ...schema, description, ...own, writeOnly: toPlainOnly?.value, readOnly: toClassOnly?.value };
  }

  ofMembers(members: readonly Member[]): Schema {
    return {
      type: "object",
      properties: Object.fromEntries(members.map((member) => [member.name, this.ofMember(member)])),
      required: members.filter(({ isRequired }) => isRequired).map(({ name }) => name),
    };
  }

  private within(type: TypeMirror): Schema {
    if (this.open.length > MOST_DEPTH) throw new Error(`The types of '${this.place}' unfold without end.`);
    const alternatives = this.types.alternativesOf(type).filter((one) => !/^(undefined|void)$/.test(String(one)));
    if (alternatives.length > 1 && alternatives.every(({ value }) => value !== undefined))
      return { enum: alternatives.map(({ value }) => value) };
    this.open.push(type.key);
    const schemas = alternatives.map((one) => (one.key === type.key ? this.ofOne(one) : this.of(one)));
    this.open.pop();
    return schemas.length > 1 ? { anyOf: schemas } : (schemas[0] ?? {});
  }

  private ofOne(type: TypeMirror): Schema {
    const { kind, element, value } = type;
    if (value !== undefined && typeof value !== "bigint") return { const: value };
    const primitive = [type, ...type.parts].find((one) => one.kind === "primitive");
    if (primitive && /^(string|number|boolean|null|object)$/.test(String(primitive)))
      return { type: String(primitive) };
    if (/^(any|unknown)$/.test(String(type))) return {};
    if (this.types.templatePartsOf(type).length) return { type: "string" };
    if (kind === "array") return { type: "array", items: this.of(type.typeArguments[0]) };
    if (kind === "tuple") {
      const items = this.types.tupleItemsOf(type);
      const rest = items.find(({ isRest }) => isRest);
      return {
        type: "array",
        prefixItems: items.slice(0, rest && items.indexOf(rest)).map((item) => this.of(item.type)),
        items: !!rest && this.of(rest.type),
      };
    }
    if (element?.name === "Date" && element.isBuiltIn) return { type: "string", format: "date-time" };
    const hasOwnForm = this.types.methodsOf(type).some(({ name }) => /^(toJSON|getStream|subscribe)$/.test(name));
    if (
      !["declared", "object", "intersection"].includes(kind) ||
      primitive ||
      hasOwnForm ||
      (kind === "declared" && element!.isBuiltIn)
    ) {
      this.messager.warning(`The document cannot say what '${type}' is in JSON.`, this.place);
      return {};
    }
    const others = this.types.indexTypeOf(type);
    return { ...this.ofMembers(this.membersOf(type)), additionalProperties: others && this.of(others) };
  }
}
