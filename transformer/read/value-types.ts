import type * as ts from "../compiler/types.js";
import type { AnnotationType, EnumValue, Primitive, ValueType } from "../model/annotations.js";
import type { AnnotationTypes } from "./annotation-types.js";
import { valueOfType } from "./constants/literal-types.js";
import type { Names } from "./names.js";
import { symbolOf, unwrap, walk } from "./nodes.js";

interface Parts {
  readonly ts: ts.Compiler;
  readonly checker: ts.TypeChecker;
  readonly names: Names;
  readonly types: AnnotationTypes;
}

/** A type that no element may have. Without a reason, the compiler has reported the cause. */
export interface Refusal {
  readonly reason?: string;
}

const ALLOWED =
  "Use a string, number, boolean, bigint, enum, union of literals, class or annotation, or an array of one of these";

/** Turns the compiler's type of an element into the model's. */
export class ValueTypes {
  constructor(private readonly parts: Parts) {}

  /** `nested` finds the annotation type that the element's declaration names; a type alone cannot tell it. */
  of(type: ts.Type, nested: () => AnnotationType | undefined, isItem = false): ValueType | Refusal {
    const { ts, checker } = this.parts;
    const Flags = ts.TypeFlags;
    if (checker.isErrorType(type)) return {};
    for (const text of ["String", "Number", "Boolean", "BigInt"] as const) {
      if (type.flags & Flags[text]) return { kind: "primitive", text: text.toLowerCase() };
    }
    const parts = type.isUnion() ? type.types : [type];
    if (parts.some((part) => part.flags & (Flags.Null | Flags.Undefined | Flags.Void))) {
      return { reason: "may be null or undefined. Give it a default instead" };
    }
    if (checker.isArrayType(type)) {
      if (isItem) return { reason: "is an array of arrays. Use an array of annotations that each hold an array" };
      const item = this.of(checker.getTypeArguments(type)![0]!, nested, true);
      if (!("kind" in item)) return item;
      return { kind: "array", item, text: /[ |]/.test(item.text) ? `(${item.text})[]` : `${item.text}[]` };
    }
    if (type.getProperty("annotationType") && type.getProperty("equals")) {
      const annotation = nested();
      if (annotation) return { kind: "annotation", type: annotation, text: `Annotation<typeof ${annotation.name}>` };
      return { reason: "does not say which annotation it holds. Write its type as 'Annotation<typeof TheAnnotation>'" };
    }
    const text = checker.typeToString(type);
    const choices = parts.map((part) => (checker.isTupleType(part) ? undefined : valueOfType(ts, checker, part)));
    if (!choices.includes(undefined)) return { kind: "choice", text, choices: choices as (Primitive | EnumValue)[] };
    if (parts.every((part) => this.isClassType(part))) {
      const accepts: (ValueType & { kind: "class" })["accepts"] = ({ reference, annotationType }) => {
        const symbol = symbolOf(reference);
        if (symbol) return checker.isTypeAssignableTo(checker.getTypeOfSymbol(symbol), type);
        return !!annotationType && parts.some((part) => this.isAnnotationType(part));
      };
      return { kind: "class", text, accepts };
    }
    return { reason: `has the type '${text}'. ${ALLOWED}` };
  }

  private isClassType(type: ts.Type): boolean {
    const { ts } = this.parts;
    const isTypeOfClass = !!((type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Class) && !!type.getProperty("prototype");
    return isTypeOfClass || type.getConstructSignatures().length > 0 || this.isAnnotationType(type);
  }

  isAnnotationType(type: ts.Type): boolean {
    const name = this.parts.names.runtimeName(type.getSymbol());
    return name === "AnnotationType" || name === "AnyAnnotationType";
  }

  /** Whether a variable or property holds an annotation type, or the result of calling one. */
  holdsAnnotation(symbol: ts.Symbol): boolean {
    const { ts, checker, names } = this.parts;
    if (!(symbol.flags & (ts.SymbolFlags.Variable | ts.SymbolFlags.Property))) return false;
    const type = checker.getTypeOfSymbol(symbol);
    return (type.isUnion() ? type.types : [type]).some(
      (part) => this.isAnnotationType(part) || names.runtimeName(part.aliasSymbol) === "AnnotationUse",
    );
  }

  /** The annotation that a declaration names, in its type (`Annotation<typeof X>`) or its default (`X()`). */
  nestedIn(declaration: ts.Declaration): AnnotationType | undefined {
    const { ts, names, types } = this.parts;
    const { type, initializer } = declaration as ts.PropertyDeclaration;
    const pending = new Set<ts.Node | undefined>([type ?? initializer]);
    let found: AnnotationType | undefined;
    for (const root of pending) {
      if (!root || found) continue;
      walk(ts, root, (node) => {
        if (found) return false;
        if (ts.isTypeQueryNode(node)) found = types.of(names.named(node.exprName));
        else if (ts.isImportTypeNode(node) && node.isTypeOf && node.qualifier)
          found = types.of(names.target(names.at(node.qualifier)));
        else if (ts.isCallExpression(node)) found = types.of(names.named(unwrap(ts, node.expression)));
        else if (ts.isIdentifier(node)) {
          const target = names.target(names.at(node))?.declarations?.[0];
          if (target && ts.isTypeAliasDeclaration(target)) pending.add(target.type);
          if (target && ts.isVariableDeclaration(target)) pending.add(target.initializer);
        }
        return true;
      });
    }
    return found;
  }
}
