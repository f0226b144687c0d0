import type * as ts from "../compiler/types.js";
import { quoteAll } from "../model/spelling.js";
import type { Hierarchy } from "./hierarchy.js";

interface Parts {
  readonly ts: ts.Compiler;
  readonly checker: ts.TypeChecker;
  readonly hierarchy: Hierarchy;
}

export type FunctionalShape =
  /** `method` is undefined for a call signature. */
  | { readonly kind: "functional"; readonly method: ts.Symbol | undefined }
  | { readonly kind: "other"; readonly reason: string }
  /** Part of the type does not resolve, which the compiler reports. */
  | { readonly kind: "unknown" };

/** Finds the one required method of a functional interface. */
export function functionalShapeOf({ ts, checker, hierarchy }: Parts, type: ts.Type): FunctionalShape {
  const other = (reason: string): FunctionalShape => ({ kind: "other", reason });
  if (hierarchy.isOpen(type)) return { kind: "unknown" };
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
    return other("it is not one object or function type");
  if (type.getConstructSignatures().length) return other("it has a construct signature");
  const methods: (ts.Symbol | undefined)[] = type.getCallSignatures().map(() => undefined);
  for (const property of type.getProperties()) {
    if (property.flags & ts.SymbolFlags.Optional || hierarchy.objectType?.getProperty(property.name)) continue;
    const propertyType = checker.getTypeOfSymbol(property);
    const signatures = propertyType.getCallSignatures();
    if (!signatures.length)
      return other(
        `it requires the data property '${checker.symbolToString(property)}'. Make it optional or remove it`,
      );
    // An intersection lists the same signature once for each part that has it.
    const distinct = new Set(signatures.map((signature) => checker.signatureToString(signature)));
    methods.push(...[...distinct].map(() => property));
  }
  if (methods.length === 1) return { kind: "functional", method: methods[0] };
  if (!methods.length) return other("it has no required method. Declare one");
  const names = [...new Set(methods.map((method) => (method ? checker.symbolToString(method) : "()")))];
  const what = names.length === 1 ? `overloads of '${names[0]}'` : `required methods (${quoteAll(names)})`;
  return other(`it has ${methods.length} ${what}. Keep one, and make the others optional or move them`);
}
