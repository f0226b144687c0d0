import type * as ts from "../../compiler/types.js";
import type { TypeMirror, Types } from "../api/types.js";
import type { ElementTable } from "./element.js";
import { SourceType } from "./type-mirror.js";

/** `this.types` */
export function createTypes(table: ElementTable): Types {
  const { view } = table;
  const { ts } = view;
  const unwrap = (mirror: TypeMirror) => SourceType.unwrap(mirror);
  const isAssignable = (source: TypeMirror, target: TypeMirror) =>
    source.kind !== "unresolved" &&
    target.kind !== "unresolved" &&
    view.reader.checker.isTypeAssignableTo(unwrap(source), unwrap(target));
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
      });
    },
    parametersOf: (type) =>
      parameterSymbolsOf(type, view.reader.checker).flatMap(({ valueDeclaration }, index) =>
        valueDeclaration
          ? {
              element: table.of(valueDeclaration),
              type: table.type((checker) => checker.getTypeOfSymbol(parameterSymbolsOf(type, checker)[index]!)),
            }
          : [],
      ),
    awaited: (type) => table.type((checker) => checker.getAwaitedType(unwrap(type)) ?? unwrap(type)),
    nonNullable: (type) => table.type(() => unwrap(type).getNonNullableType()),
    constraintOf(type) {
      const node = type.kind === "type parameter" ? table.nodeOf(type.element!) : undefined;
      const constraint = node && ts.isTypeParameterDeclaration(node) ? node.constraint : undefined;
      return constraint && table.type((checker) => checker.getTypeFromTypeNode(constraint));
    },
  };
}
