import { byUnionOrder } from "../../compiler/checker.js";
import type * as ts from "../../compiler/types.js";
import { nameNodeOf } from "../../read/nodes.js";
import { syntacticKindOf } from "../../read/sites.js";
import type { Parameter, Property, TypeMirror, Types } from "../api/types.js";
import type { ElementTable } from "./element.js";
import { lostAt, sourceOf, type Form, type Scope } from "./trails/form.js";
import type { Trails } from "./trails/trails.js";
import { acceptsUndefined } from "./type-keys.js";
import { membersOf, SourceType, type Step } from "./type-mirror.js";

const unwrap = (mirror: TypeMirror) => SourceType.unwrap(mirror);
const inner: typeof SourceType.inner = (...given) => SourceType.inner(...given);

/** `this.types` */
export function createTypes(table: ElementTable): Types {
  const { view } = table;
  const { ts } = view;
  let tracksNull: boolean | undefined;
  const isAssignable = (source: TypeMirror, target: TypeMirror) => {
    const kinds = [source.kind, target.kind];
    if (kinds.includes("unresolved")) return false;
    const ask = () => view.reader.checker.isTypeAssignableTo(unwrap(source), unwrap(target));
    // Added members can make one object type fit another.
    return kinds.includes("primitive") || unwrap(source) === unwrap(target) ? ask() : table.inferences.answer(ask);
  };

  const types: Types = {
    get tracksNull() {
      const { checker } = view.reader;
      return (tracksNull ??= !checker.isTypeAssignableTo(checker.getUndefinedType(), checker.getStringLiteralType("")));
    },
    isAssignable,
    isSameType: (a, b) => a.kind !== "unresolved" && a.key === b.key,
    directSupertypes({ element }) {
      return element ? [...(element.superclass ? [element.superclass] : []), ...element.interfaces] : [];
    },
    asMemberOf(type, member) {
      const node = table.nodeOf(member);
      const step = (whole: ts.Type, checker: ts.TypeChecker): Step => {
        const { names, hierarchy } = view.reader;
        const property = hierarchy.propertyOf(whole, names.of(node)!);
        return property
          ? {
              type: checker.getTypeOfSymbol(property),
              form: ({ members }, outer) => members.property(outer, property.name),
            }
          : { type: unwrap(member.type), form: (trails) => trails.ofDeclaration(node) };
      };
      return inner(type, step, node);
    },
    parametersOf(type) {
      const isClass = type.kind === "declared" && unwrap(type).getSymbol()!.flags & ts.SymbolFlags.Class;
      // The last signature is the widest, where there are overloads.
      return parametersOf(table, type, (whole, checker) =>
        (isClass ? checker.getTypeOfSymbol(whole.getSymbol()!).getConstructSignatures() : whole.getCallSignatures()).at(
          -1,
        ),
      );
    },
    signaturesOf: (type) =>
      unwrap(type)
        .getCallSignatures()
        .map(({ declaration }, index) => {
          const pick = (whole: ts.Type) => whole.getCallSignatures()[index];
          const step = (whole: ts.Type) => {
            const signature = pick(whole);
            return (
              signature && {
                type: signature.getReturnType(),
                form: within(declaration, (trails, scope) => trails.valueOf(declaration!, scope)),
              }
            );
          };
          return { parameters: parametersOf(table, type, pick), returnType: inner(type, step, declaration) };
        }),
    propertiesOf: (type) => propertiesOf(table, type, false),
    methodsOf: (type) => propertiesOf(table, type, true),
    indexTypeOf: (type) =>
      types.indexSignaturesOf(type).find(({ key }) => unwrap(key).flags & ts.TypeFlags.String)?.value,
    indexSignaturesOf(type) {
      const infos = view.perProgram(({ checker }) => {
        const named = checker
          .getIndexInfosOfType(unwrap(type))
          .map((info) => ({ ...info, name: checker.typeToString(info.keyType, true) }));
        return named.sort((a, b) => byUnionOrder(a.name, b.name));
      });
      const sideOf = (index: number, side: "key" | "value") =>
        inner(type, () => {
          const info = infos()[index];
          return (
            info && {
              type: side === "key" ? info.keyType : info.type,
              form: ({ members }, outer) => members.index(outer, info.keyType, side),
            }
          );
        });
      return infos().map((_, index) => ({ key: sideOf(index, "key"), value: sideOf(index, "value") }));
    },
    tupleItemsOf(type) {
      const { items = [] } = view.reader.checker.getTupleShape(unwrap(type)) ?? {};
      const typeArguments = items.length ? type.typeArguments : [];
      return items.map(({ isOptional, isRest, name }, index) => ({
        type: typeArguments[index]!,
        isOptional,
        isRest,
        name,
      }));
    },
    templatePartsOf(type) {
      const holeAt = (index: number) =>
        inner(type, (whole, checker) => {
          const hole = checker.getTemplate(whole)?.types[index];
          return hole && { type: hole, form: (trails, outer) => holeOf(trails, outer, index, texts.length - 1) };
        });
      const { texts = [] } = view.reader.checker.getTemplate(unwrap(type)) ?? {};
      return texts.flatMap((text, index) => (index ? [holeAt(index - 1), text] : text));
    },
    alternativesOf(type) {
      const members =
        type.element?.kind === "enum" && type.kind === "declared" ? type.element.enclosedElements : undefined;
      const all = members?.map((member) => member.type) ?? (type.kind === "union" ? type.parts : [type]);
      const [first, second] = all.filter(({ value }) => typeof value === "boolean");
      const isBoolean = (type?: ts.Type) => !!type && !!(type.flags & ts.TypeFlags.BooleanLiteral);
      const whole = () =>
        inner(type, (_, checker) => ({
          type: checker.getBaseTypeOfLiteralType(unwrap(first!)),
          form: (_, outer) => membersOf(outer, (branch) => isBoolean(branch.type)),
        }));
      return second ? all.flatMap((one) => (one === first ? whole() : one === second ? [] : one)) : [...all];
    },
    awaited: (type) =>
      inner(type, (whole, checker) => ({
        type: checker.getAwaitedType(whole) ?? whole,
        form: ({ members }, outer) => members.awaited(outer),
      })),
    nonNullable: (type) =>
      inner(type, (whole) => ({
        type: whole.flags & (ts.TypeFlags.String | ts.TypeFlags.Number) ? whole : whole.getNonNullableType(),
        form: (_, outer) => outer,
      })),
    constraintOf(type) {
      const node = type.kind === "type parameter" && type.element ? table.nodeOf(type.element) : undefined;
      const constraint = node && ts.isTypeParameterDeclaration(node) ? node.constraint : undefined;
      return constraint && table.typeAt(constraint);
    },
  };
  return types;
}

/** The form of something in a signature of a type. */
const within =
  (signature: ts.Node | undefined, formOf: (trails: Trails, scope: Scope) => Form): Step["form"] =>
  (trails, outer) =>
    signature ? formOf(trails, trails.members.scopeOfSignature(outer, signature)) : lostAt(sourceOf(outer));

function holeOf(trails: Trails, form: Form, index: number, count: number): Form {
  const [atom, other] = form.flatMap(({ atoms }) => atoms);
  const spans =
    atom?.node && !other && trails.reader.ts.isTemplateLiteralTypeNode(atom.node) ? atom.node.templateSpans : undefined;
  return spans?.length === count ? trails.of(spans[index]!.type, atom!.scope) : lostAt(sourceOf(form));
}

function parametersOf(
  table: ElementTable,
  mirror: TypeMirror,
  pick: (type: ts.Type, checker: ts.TypeChecker) => ts.Signature | undefined,
): Parameter[] {
  const { ts, reader } = table.view;
  return (pick(unwrap(mirror), reader.checker)?.parameters ?? []).flatMap(({ valueDeclaration: node }, index) => {
    if (!node || !ts.isParameter(node)) return [];
    const step = (whole: ts.Type, checker: ts.TypeChecker): Step | undefined => {
      const signature = pick(whole, checker);
      const symbol = signature?.parameters[index];
      if (!symbol) return undefined;
      const form = within(node.parent, (trails, scope) => trails.ofDeclaration(node, scope));
      if (!ts.isConstructorDeclaration(node.parent)) return { type: checker.getTypeOfSymbol(symbol), form };
      // A constructor belongs to the class as a whole, and so knows nothing of this use's type arguments.
      const [own, given] = [signature.getReturnType(), whole].map((type) => checker.getTypeArguments(type) ?? []);
      const pairs = own!.flatMap((parameter, at) =>
        given![at] && given![at] !== parameter ? [[parameter, given![at]] as const] : [],
      );
      const field =
        pairs.length && syntacticKindOf(ts, node) === "parameter property" && !node.initializer
          ? whole.getProperty(symbol.name)
          : undefined;
      if (field?.declarations?.includes(node)) return { type: checker.getTypeOfSymbol(field), form };
      return { type: checker.getTypeOfSymbol(symbol), form, fill: pairs.length ? new Map(pairs) : undefined };
    };
    return { element: table.of(node), type: inner(mirror, step, node) };
  });
}

function propertiesOf(table: ElementTable, mirror: TypeMirror, wantsMethods: boolean): Property[] {
  const { view } = table;
  const { ts } = view;
  const byName = view.perProgram(({ checker }) => {
    table.readAhead();
    const symbols = unwrap(mirror).getProperties();
    checker.expect({ members: symbols });
    return new Map(symbols.map((symbol) => [symbol.name, symbol]));
  });
  const isMethod = (symbol: ts.Symbol) => {
    if (symbol.flags & ts.SymbolFlags.Method) return true;
    // A mapped type makes a property of a method, and may give it any type.
    const wasOne =
      symbol.declarations?.length && symbol.declarations.every((node) => syntacticKindOf(ts, node) === "method");
    return !!wasOne && view.reader.checker.getTypeOfSymbol(symbol).getNonNullableType().getCallSignatures().length > 0;
  };
  return [...byName().values()].flatMap((symbol): Property[] => {
    const { name, flags, declarations = [] } = symbol;
    const [node] = declarations;
    const key = node && nameNodeOf(node);
    const isPrivate = key && ts.isPrivateIdentifier(key);
    const isSymbol = name.startsWith("__@") && (!key || ts.isComputedPropertyName(key));
    if (isPrivate || isSymbol || (node && view.lacks(symbol)) || isMethod(symbol) !== wantsMethods) return [];
    const current = () => byName().get(name) ?? symbol;
    const elements = declarations
      .filter((one) => syntacticKindOf(ts, one) && !view.isHidden(one))
      .map((one) => table.memberOf(one));
    const step = (_: ts.Type, checker: ts.TypeChecker): Step => ({
      type: checker.getTypeOfSymbol(current()),
      form: ({ members }, outer) => members.property(outer, name),
    });
    return [
      {
        name,
        type: inner(mirror, step, node),
        isOptional: !!(flags & ts.SymbolFlags.Optional),
        get isReadonly() {
          return view.reader.checker.isReadonlySymbol(current());
        },
        get acceptsUndefined() {
          return acceptsUndefined(view.reader, current());
        },
        element: elements[0],
        declarations: elements,
      },
    ];
  });
}
