// The shape of an object type or a class.
import type { Element, Property, TypeMirror } from "../../../transformer/processing/api/index.js";
import { JsonName } from "../annotations.js";
import { primitiveOf, type Construction, type Field, type Index, type Shape } from "./model.js";
import type { Place, Shapes } from "./shapes.js";

const has = (element: Element | undefined, modifier: string) => !!element?.modifiers.includes(modifier);
const isPublic = (element: Element | undefined) => !has(element, "private") && !has(element, "protected");
const plain = (name: string) => name.replace(/^_(?=.)/, "");

export function objectOf(shapes: Shapes, type: TypeMirror, place: Place): Shape {
  const { types, elements, demands } = shapes;
  const owner = type.kind === "declared" && type.element?.kind === "class" ? type.element : undefined;
  const lineage = lineageOf(owner);
  const builtIn = lineage.find(({ isBuiltIn, name }) => isBuiltIn && !/^Object$|Error$/.test(name));
  if (builtIn) return shapes.refuse(place, `no test can tell what its base '${builtIn.name}' holds`).shape;
  const [properties, methods] = [types.propertiesOf(type), types.methodsOf(type)];
  const [method] = owner ? [] : methods;
  if ((method && methods.some(({ isOptional }) => !isOptional)) || types.signaturesOf(type).length)
    return shapes.refuse(
      place,
      `no test can tell what ${method ? `its method '${method.name}'` : "a function"} takes and returns. Leave it out with Omit, or use a class`,
    ).shape;
  const hidden = lineage
    .flatMap((one) => (one.isBuiltIn ? [] : one.enclosedElements))
    .filter(({ name }) => name.startsWith("#"));
  for (const member of hidden)
    if (demands.on(member).length)
      shapes.refuse(place, `generated code cannot read '${member.name}'. Put its constraints on a getter`);

  const parameters = owner ? types.parametersOf(type).map(({ element }) => element) : [];
  const constructions = lineage.flatMap((one) => elements.getConstruction(one) ?? []);
  const parameterFor = (name: string) => parameters.find((one) => plain(one.name) === plain(name));
  const fields = properties.flatMap((property): Field[] => {
    const { name, type: mirror, isOptional, acceptsUndefined, element, declarations } = property;
    const above = declarationsAbove(shapes, property);
    const isConstrained = [...mirror.trail, ...above].some(
      (one) => one.kind !== "type alias" && demands.on(one).length,
    );
    const parameter = parameterFor(name);
    const isGetter = has(element, "get") && !declarations.some((one) => has(one, "set"));
    const isComputed = !parameter && constructions.some(({ computed }) => computed.has(name)) && property.isReadonly;
    const isDerived = !!owner && (isGetter || isComputed);
    // What a class keeps to itself is not for a client to set.
    const isOwnAffair =
      owner &&
      (isDerived ||
        element?.isBuiltIn ||
        (element?.isImplemented && mirror.kind === "function") ||
        (!isPublic(element) && !parameter));
    if (isOwnAffair && !isConstrained) return [];
    const here = {
      ...place,
      path: `${place.path}.${name}`,
      site: element?.fileName === place.site.fileName ? element : place.site,
    };
    const isErased = has(element, "private") && element!.isFromDependency && mirror.toString() === "any";
    const node = isErased
      ? shapes.refuse(here, "a library does not declare the type of a private field")
      : shapes.nodeOf(mirror, here, above, true);
    const isTag = node.shape.kind === "literal" && node.shape.values.length === 1;
    const hasDefault =
      !!owner &&
      !isTag &&
      (parameter
        ? has(parameter, "optional")
        : !has(element, "get") && !has(element, "set") && !!element?.isImplemented && !isOptional);
    const renamed = [...declarations, ...above]
      .map((one) => (one.name === name ? one.getAnnotation(JsonName) : undefined))
      .find(Boolean);
    return [
      {
        name,
        jsonName: renamed?.value ?? name,
        node,
        isOptional,
        acceptsUndefined,
        hasDefault,
        isDerived,
        description: element?.docComment,
      },
    ];
  });
  const twin = fields.find((field) => fields.some((other) => other !== field && other.jsonName === field.jsonName));
  if (twin) shapes.refuse(place, `two of its fields are '${twin.jsonName}' in JSON`);

  const indexes = indexesOf(shapes, type, place);
  if (!owner && !properties.length && !methods.length && !types.indexSignaturesOf(type).length && !place.rejects)
    return { kind: "present" };
  let construction: Construction | undefined;
  if (owner) {
    const taken = parameters.map(
      (parameter) => fields.find(({ name, isDerived }) => !isDerived && parameterFor(name) === parameter)?.name,
    );
    const isOpen =
      !has(owner, "abstract") &&
      isPublic(parameters[0]?.enclosingElement) &&
      isPublic(owner.enclosedElements.find(({ kind }) => kind === "constructor"));
    const isSupplied = parameters.every((one, index) =>
      taken[index] === undefined ? has(one, "optional") || has(one, "rest") : !has(one, "rest"),
    );
    const isStuck =
      constructions.some(({ freezes }) => freezes) &&
      fields.some(({ name, isDerived }) => !isDerived && !taken.includes(name));
    const hasBehaviour =
      methods.some(({ isOptional }) => !isOptional) ||
      lineage.some((one) => !one.isFromDependency && elements.getAddedMembers(one).length);
    const isNominal =
      hasBehaviour ||
      hidden.length > 0 ||
      lineage.some(({ isBuiltIn }) => isBuiltIn) ||
      properties.some(
        ({ name, element }) => !isPublic(element) || !fields.some((field) => field.name === name && !field.isDerived),
      );
    const given = taken.slice(0, taken.findLastIndex((name) => name !== undefined) + 1);
    construction = { element: owner, isNominal, parameters: isOpen && isSupplied && !isStuck ? given : undefined };
  }
  // `Partial` of a class has its methods, as optional ones. No data may stand in their place.
  const absent = (owner ? [] : methods)
    .filter(({ name }) => !(name in Object.prototype))
    .map(({ name }): Field => ({
      ...{
        name,
        jsonName: name,
        node: { shape: { kind: "instance", global: "Function" }, rules: [] },
        description: undefined,
      },
      ...{ isOptional: true, acceptsUndefined: true, hasDefault: false, isDerived: true },
    }));
  const memberNames = [...properties, ...methods].map(({ name }) => name);
  return {
    kind: "object",
    fields: [...fields, ...absent],
    indexes,
    memberNames,
    rejectsUnknownKeys: place.rejects,
    construction,
    isNamed: type.kind === "declared" || type.aliases.some(({ isBuiltIn }) => !isBuiltIn),
  };
}

function lineageOf(owner: Element | undefined): Element[] {
  const lineage = new Set(owner ? [owner] : []);
  for (const { superclass } of lineage)
    for (const { kind, element } of superclass ? [superclass, ...superclass.parts] : [])
      if (kind === "declared" && element) lineage.add(element);
  return [...lineage];
}

/** As in Bean Validation, a member that is declared again keeps the constraints that it had. */
function declarationsAbove({ elements, types }: Shapes, { type, name }: Property): Element[] {
  const own = type.trail.filter((one) => one.name === name && (one.kind === "field" || one.kind === "accessor"));
  const hasSupertypes = ({ enclosingElement: owner }: Element) =>
    (owner?.kind === "class" || owner?.kind === "interface") && (!!owner.superclass || owner.interfaces.length > 0);
  const members = new Set(own);
  for (const member of members)
    for (const above of hasSupertypes(member) ? elements.getOverridden(member) : []) members.add(above);
  return [...members].flatMap((member) =>
    own.includes(member) || member.kind === "method" ? [] : [member, ...types.nonNullable(member.type).trail],
  );
}

function indexesOf(shapes: Shapes, type: TypeMirror, place: Place): Index[] {
  return shapes.types.indexSignaturesOf(type).flatMap(({ key, value }) => {
    const here = { ...place, path: `${place.path}[]` };
    const index = { key: shapes.nodeOf(key, here), node: shapes.nodeOf(value, here, [], true) };
    if (primitiveOf(index.key.shape) !== "symbol")
      return { ...index, acceptsUndefined: shapes.acceptsUndefined(value) };
    if (index.node.shape.kind !== "any") shapes.refuse(place, "it has symbols as keys");
    return [];
  });
}
