import type ts from "typescript";
import { isBuiltInName } from "../../runtime/built-in-records.js";
import {
  isObjectValue,
  type Annotation,
  type AnnotationElement,
  type AnnotationType,
  type Value,
} from "../model/annotations.js";
import { BuiltIns } from "../model/built-ins.js";
import { isConst, memo, unwrap } from "./nodes.js";
import { isFailure, scopeOf, type Result } from "./constants/result.js";
import type { Reader } from "./reader.js";
import { isTopLevel, qualifiedNameOf } from "./sites.js";
import type { Refusal } from "./value-types.js";

/** An annotation type in source: `const Column = annotation(ColumnElements)`. */
export interface AnnotationDeclaration {
  readonly type: AnnotationType;
  readonly variable: ts.VariableDeclaration;
  readonly call: ts.CallExpression;
  readonly elementsClass: ts.ClassLikeDeclaration | undefined;
}

/** An element, with what went wrong in reading it. */
export interface DeclaredElement extends AnnotationElement {
  readonly node: ts.Declaration;
  readonly refusal: Refusal | undefined;
  readonly defaultResult: Result | undefined;
}

/** Tells annotation types by their declarations, in source and in declaration files. */
export class AnnotationTypes {
  readonly builtIns = new BuiltIns();
  private readonly types = new Map<ts.Node, AnnotationType | undefined>();
  private readonly declarations = new Map<ts.SourceFile, AnnotationDeclaration[]>();
  private readonly declarationsByNode = new Map<ts.Node, AnnotationDeclaration>();

  constructor(private readonly reader: Reader) {}

  of(symbol: ts.Symbol | undefined): AnnotationType | undefined {
    const variable = symbol?.valueDeclaration;
    if (!variable || !this.reader.usesRuntime) return undefined;
    if (this.types.has(variable)) return this.types.get(variable);
    // Set first: constants may be aliases of each other in a circle.
    this.types.set(variable, undefined);
    const type = isConst(this.reader.ts, variable) ? this.read(symbol, variable) : undefined;
    this.types.set(variable, type);
    return type;
  }

  declaredIn(file: ts.SourceFile): AnnotationDeclaration[] {
    return memo(this.declarations, file, () =>
      this.reader.calls.in(file).flatMap(({ name, call }) => {
        const variable = name === "annotation" && this.variableOf(call);
        const type = variable && this.of(this.reader.names.of(variable));
        if (!type) return [];
        const declaration = { type, variable, call, elementsClass: this.elementsClassOf(call) };
        for (const node of [variable, declaration.elementsClass])
          if (node) this.declarationsByNode.set(node, declaration);
        return declaration;
      }),
    );
  }

  /** The annotation type that `node` is the constant or the elements class of. */
  declarationAt(node: ts.Node): AnnotationDeclaration | undefined {
    this.declaredIn(node.getSourceFile());
    return this.declarationsByNode.get(node);
  }

  /** The constant that a call of `annotation` initialises. */
  variableOf(call: ts.CallExpression): ts.VariableDeclaration | undefined {
    const { ts } = this.reader;
    let node = call.parent;
    while (ts.isExpression(node) && unwrap(ts, node) === call) node = node.parent;
    return isConst(ts, node) && ts.isIdentifier(node.name) ? node : undefined;
  }

  private read(symbol: ts.Symbol, variable: ts.VariableDeclaration): AnnotationType | undefined {
    const { ts, names } = this.reader;
    if (names.runtimeName(symbol)) return isBuiltInName(symbol.name) ? this.builtIns.get(symbol.name) : undefined;
    if (variable.getSourceFile().isDeclarationFile) return this.readRecorded(symbol, variable);
    const initializer = variable.initializer && unwrap(ts, variable.initializer);
    if (!initializer) return undefined;
    if (!ts.isCallExpression(initializer)) return this.of(names.named(initializer));
    if (names.runtimeName(names.named(initializer.expression)) !== "annotation") return undefined;
    const elementsClass = this.elementsClassOf(initializer);
    const place = isTopLevel(ts, variable) ? "" : `@${variable.pos}`;
    const id = `${this.reader.modules.idOf(variable.getSourceFile())}#${qualifiedNameOf(ts, variable)}${place}`;
    const elements = () =>
      (elementsClass?.members ?? []).flatMap((member) => {
        const isElement = ts.isPropertyDeclaration(member) && "text" in member.name;
        const property = isElement && names.of(member);
        return property ? this.element(type, property, member, undefined) : [];
      });
    const type: AnnotationType = this.lazyType(symbol, id, elements, () => this.reader.uses.annotationsOf(variable));
    return type;
  }

  private readRecorded(symbol: ts.Symbol, variable: ts.VariableDeclaration): AnnotationType | undefined {
    const { checker, records, valueTypes } = this.reader;
    const recorded = records.annotationType(variable);
    if (!recorded) return undefined;
    const elements = () => {
      const declared = checker.getTypeOfSymbol(symbol);
      const [shape] = valueTypes.isAnnotationType(declared)
        ? checker.getTypeArguments(declared as ts.TypeReference)
        : [];
      return (shape?.getProperties() ?? []).map((property) =>
        this.element(type, property, property.valueDeclaration ?? variable, recorded.defaults().get(property.name)),
      );
    };
    const type: AnnotationType = this.lazyType(symbol, recorded.id, elements, () =>
      this.reader.uses.annotationsOf(variable),
    );
    return type;
  }

  private lazyType(
    symbol: ts.Symbol,
    id: string,
    readElements: () => AnnotationElement[],
    readMetaAnnotations: () => readonly Annotation[],
  ): AnnotationType {
    let elements: AnnotationElement[] | undefined;
    let metaAnnotations: readonly Annotation[] | undefined;
    return {
      name: symbol.name,
      handle: symbol,
      id,
      get elements() {
        return (elements ??= readElements());
      },
      get metaAnnotations() {
        return (metaAnnotations ??= readMetaAnnotations());
      },
    };
  }

  private element(
    owner: AnnotationType,
    symbol: ts.Symbol,
    node: ts.Declaration,
    recorded: Value | undefined,
  ): DeclaredElement {
    const { checker, values, valueTypes } = this.reader;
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

  private elementsClassOf(call: ts.CallExpression): ts.ClassLikeDeclaration | undefined {
    const { ts, names } = this.reader;
    const argument = call.arguments[0] && unwrap(ts, call.arguments[0]);
    if (!argument || ts.isClassExpression(argument)) return argument;
    let declaration: ts.Node | undefined = names.named(argument)?.valueDeclaration;
    if (declaration && isConst(ts, declaration))
      declaration = declaration.initializer && unwrap(ts, declaration.initializer);
    return declaration && ts.isClassLike(declaration) && declaration.getSourceFile() === call.getSourceFile()
      ? declaration
      : undefined;
  }
}

function annotationIn(value: Value | undefined): AnnotationType | undefined {
  const item = Array.isArray(value) ? value[0] : value;
  return item !== undefined && isObjectValue(item) && item.kind === "annotation" ? item.type : undefined;
}
