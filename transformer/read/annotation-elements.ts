import type * as ts from "../compiler/types.js";
import { isObjectValue, type AnnotationElement, type AnnotationType, type Value } from "../model/annotations.js";
import { isFailure, scopeOf, type Result } from "./constants/result.js";
import type { Names } from "./names.js";
import { symbolOf } from "./nodes.js";
import type { LinkedSite } from "./record-index.js";
import type { Records } from "./records.js";
import type { Refusal, ValueTypes } from "./value-types.js";
import type { Values } from "./values.js";

interface Parts {
  readonly ts: ts.Compiler;
  readonly checker: ts.TypeChecker;
  readonly names: Names;
  readonly records: Records;
  readonly valueTypes: ValueTypes;
  readonly values: Values;
}

/** An element, with what went wrong in reading it. */
export interface DeclaredElement extends AnnotationElement {
  readonly node: ts.Declaration;
  readonly refusal: Refusal | undefined;
  readonly defaultResult: Result | undefined;
}

/** Reads the elements of annotation types. */
export class AnnotationElements {
  constructor(private readonly parts: Parts) {}

  declared(type: AnnotationType, elementsClass: ts.ClassLikeDeclaration | undefined): DeclaredElement[] {
    const { ts, names } = this.parts;
    return (elementsClass?.members ?? []).flatMap((member) => {
      const isElement = ts.isPropertyDeclaration(member) && !ts.isComputedPropertyName(member.name);
      const property = isElement && names.of(member);
      return property ? this.element(type, property, member, undefined) : [];
    });
  }

  recorded(type: AnnotationType, variable: ts.VariableDeclaration, site: LinkedSite): DeclaredElement[] {
    const { checker, records, valueTypes } = this.parts;
    const declared = checker.getTypeOfSymbol(symbolOf(type)!);
    const [shape] = (valueTypes.isAnnotationType(declared) && checker.getTypeArguments(declared)) || [];
    const defaults = records.defaultsOf(site, variable.getSourceFile());
    return (shape?.getProperties() ?? []).map((property) =>
      this.element(type, property, property.valueDeclaration ?? variable, defaults.get(property.name)),
    );
  }

  private element(
    owner: AnnotationType,
    symbol: ts.Symbol,
    node: ts.Declaration,
    recorded: Value | undefined,
  ): DeclaredElement {
    const { checker, values, valueTypes } = this.parts;
    const initializer = node.getSourceFile().isDeclarationFile
      ? undefined
      : (node as ts.PropertyDeclaration).initializer;
    const type = valueTypes.of(
      checker.getTypeOfSymbol(symbol),
      () => annotationIn(recorded) ?? valueTypes.nestedIn(node),
    );
    let result: Result | undefined;
    const element: DeclaredElement = {
      name: symbol.name,
      handle: symbol,
      node,
      type: "kind" in type ? type : { kind: "invalid", text: "unknown" },
      refusal: "kind" in type ? undefined : type,
      required: "kind" in type && !initializer && recorded === undefined,
      get defaultResult() {
        return (result ??= initializer && values.readElement(owner, element, initializer, scopeOf(initializer)));
      },
      get default() {
        const { defaultResult } = element;
        return defaultResult && !isFailure(defaultResult) ? defaultResult.value : recorded;
      },
    };
    return element;
  }
}

function annotationIn(value: Value | undefined): AnnotationType | undefined {
  const item = Array.isArray(value) ? value[0] : value;
  return item !== undefined && isObjectValue(item) && item.kind === "annotation" ? item.type : undefined;
}
