import type * as ts from "../../compiler/types.js";
import { ownNameOf, syntacticKindOf } from "../../read/sites.js";
import type { TypeMirror, Types } from "../api/types.js";
import type { ElementTable } from "./element.js";
import { SourceType } from "./type-mirror.js";

/** `this.types` */
export function createTypes(table: ElementTable): Types {
  const { view } = table;
  const { ts } = view;
  const unwrap = (mirror: TypeMirror) => SourceType.unwrap(mirror);
  const isAssignable = (source: TypeMirror, target: TypeMirror) => {
    const kinds = [source.kind, target.kind];
    if (kinds.includes("unresolved")) return false;
    const ask = () => view.reader.checker.isTypeAssignableTo(unwrap(source), unwrap(target));
    // Added members can make one object type fit another.
    return kinds.includes("primitive") || unwrap(source) === unwrap(target) ? ask() : table.inferences.answer(ask);
  };
  const isAny = (mirror: TypeMirror) => !!(unwrap(mirror).flags & ts.TypeFlags.Any);

  /** The parameters of the last signature, which is the widest where there are overloads. */
  const parameterSymbolsOf = (mirror: TypeMirror, checker: ts.TypeChecker): readonly ts.Symbol[] => {
    const type = unwrap(mirror);
    const isClass = mirror.kind === "declared" && type.getSymbol()!.flags & ts.SymbolFlags.Class;
    const signatures = isClass
      ? checker.getTypeOfSymbol(type.getSymbol()!).getConstructSignatures()
      : type.getCallSignatures();
    return signatures.at(-1)?.parameters ?? [];
  };

  return {
    isAssignable,
    isSameType: (a, b) => isAny(a) === isAny(b) && isAssignable(a, b) && isAssignable(b, a),
    directSupertypes({ element }) {
      return element ? [...(element.superclass ? [element.superclass] : []), ...element.interfaces] : [];
    },
    asMemberOf(type, member) {
      const node = table.nodeOf(member);
      return table.type((checker) => {
        const { names, hierarchy } = view.reader;
        const property = hierarchy.propertyOf(unwrap(type), names.of(node)!);
        return property ? checker.getTypeOfSymbol(property) : unwrap(member.type);
      }, node);
    },
    parametersOf: (type) =>
      parameterSymbolsOf(type, view.reader.checker).flatMap(({ valueDeclaration }, index) =>
        valueDeclaration
          ? {
              element: table.of(valueDeclaration),
              type: table.type(
                (checker) => checker.getTypeOfSymbol(parameterSymbolsOf(type, checker)[index]!),
                valueDeclaration,
              ),
            }
          : [],
      ),
    propertiesOf(type) {
      const byName = view.perProgram(
        () =>
          new Map(
            unwrap(type)
              .getProperties()
              .map((symbol) => [symbol.name, symbol]),
          ),
      );
      return [...byName().values()].flatMap((symbol) => {
        const { name, flags, declarations = [] } = symbol;
        const [node] = declarations;
        // A private or computed name has no text.
        const isPlain = !node || !/^[#[]/.test(ownNameOf(ts, node));
        if (flags & ts.SymbolFlags.Method || !isPlain || (node && view.lacks(symbol))) return [];
        return {
          name,
          type: table.type((checker) => checker.getTypeOfSymbol(byName().get(name) ?? symbol), node),
          isOptional: !!(flags & ts.SymbolFlags.Optional),
          element: node && syntacticKindOf(ts, node) ? table.of(node, true) : undefined,
        };
      });
    },
    indexTypeOf: (type) => unwrap(type).getStringIndexType() && table.type(() => unwrap(type).getStringIndexType()!),
    alternativesOf(type) {
      const members =
        type.element?.kind === "enum" && type.kind === "declared" ? type.element.enclosedElements : undefined;
      const all = members?.map((member) => member.type) ?? (type.kind === "union" ? type.parts : [type]);
      const [first, second] = all.filter(({ value }) => typeof value === "boolean");
      const whole = () => table.type((checker) => checker.getBaseTypeOfLiteralType(unwrap(first!)));
      return second ? all.flatMap((one) => (one === first ? whole() : one === second ? [] : one)) : [...all];
    },
    awaited: (type) => table.type((checker) => checker.getAwaitedType(unwrap(type)) ?? unwrap(type)),
    nonNullable: (type) => table.type(() => unwrap(type).getNonNullableType()),
    constraintOf(type) {
      const node = type.kind === "type parameter" ? table.nodeOf(type.element!) : undefined;
      const constraint = node && ts.isTypeParameterDeclaration(node) ? node.constraint : undefined;
      return constraint && table.type((checker) => checker.getTypeFromTypeNode(constraint));
    },
  };
}
