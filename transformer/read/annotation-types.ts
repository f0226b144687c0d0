import { isBuiltInName } from "../../runtime/built-in-records.js";
import type * as ts from "../compiler/types.js";
import type { Annotation, AnnotationElement, AnnotationType } from "../model/annotations.js";
import { BuiltIns } from "../model/built-ins.js";
import { memo } from "../model/memo.js";
import type { Files } from "./files.js";
import type { Modules } from "./modules.js";
import type { Names } from "./names.js";
import { isConst, unwrap } from "./nodes.js";
import { recordedSitesAt, type LinkedSite } from "./record-index.js";
import type { RuntimeCalls } from "./runtime-calls.js";
import { isTopLevel, qualifiedNameOf } from "./sites.js";

interface Parts {
  readonly ts: ts.Compiler;
  readonly files: Files;
  readonly names: Names;
  readonly modules: Modules;
  readonly calls: RuntimeCalls;
}

/** An annotation type in source: `const Column = annotation(ColumnElements)`. */
export interface AnnotationDeclaration {
  readonly type: AnnotationType;
  readonly variable: ts.VariableDeclaration;
  readonly call: ts.CallExpression;
  readonly elementsClass: ts.ClassLikeDeclaration | undefined;
}

/** The parts of an annotation type, which are read later and by higher layers: they may name other annotation types. */
export interface AnnotationDetails {
  declaredElements(type: AnnotationType, elementsClass: ts.ClassLikeDeclaration | undefined): AnnotationElement[];
  recordedElements(type: AnnotationType, variable: ts.VariableDeclaration, site: LinkedSite): AnnotationElement[];
  metaAnnotations(variable: ts.VariableDeclaration): readonly Annotation[];
}

/** Tells annotation types by their declarations, in source and in declaration files. */
export class AnnotationTypes {
  readonly builtIns = new BuiltIns();
  private readonly types = new Map<ts.Node, AnnotationType | undefined>();
  private readonly declarations = new Map<ts.SourceFile, AnnotationDeclaration[]>();
  private readonly declarationsByNode = new Map<ts.Node, AnnotationDeclaration>();

  constructor(
    private readonly parts: Parts,
    private readonly details: AnnotationDetails,
  ) {}

  of(symbol: ts.Symbol | undefined): AnnotationType | undefined {
    const { ts, files, names } = this.parts;
    const met: ts.Node[] = [];
    let type: AnnotationType | undefined;
    // A constant may be another name for a constant, any number of times over, and in a circle.
    for (let variable; files.usesRuntime && (variable = symbol?.valueDeclaration) && isConst(ts, variable);) {
      type = this.types.get(variable);
      if (this.types.has(variable)) break;
      this.types.set(variable, undefined);
      met.push(variable);
      const initializer = variable.initializer && unwrap(ts, variable.initializer);
      const isAlias = initializer && !ts.isCallExpression(initializer);
      if (!isAlias) type = this.read(symbol, variable, initializer);
      symbol = isAlias ? names.named(initializer) : undefined;
    }
    for (const variable of met) this.types.set(variable, type);
    return type;
  }

  declaredIn(file: ts.SourceFile): AnnotationDeclaration[] {
    return memo(this.declarations, file, () =>
      this.parts.calls.in(file).flatMap(({ name, call }) => {
        const variable = name === "annotation" && this.variableOf(call);
        const type = variable && this.of(this.parts.names.of(variable));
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
    const { ts } = this.parts;
    let node = call.parent;
    while (ts.isExpression(node) && unwrap(ts, node) === call) node = node.parent;
    return isConst(ts, node) && ts.isIdentifier(node.name) ? node : undefined;
  }

  private read(
    symbol: ts.Symbol,
    variable: ts.VariableDeclaration,
    call?: ts.CallExpression,
  ): AnnotationType | undefined {
    const { ts, files, names, modules } = this.parts;
    const { details } = this;
    if (names.runtimeName(symbol)) return isBuiltInName(symbol.name) ? this.builtIns.get(symbol.name) : undefined;
    const file = variable.getSourceFile();
    const record = files.recordOf(file);
    const site = record && recordedSitesAt(ts, variable, record).find(({ kind }) => kind === "annotation type");
    if (site)
      return this.lazyType(symbol, variable, site.id!, (type) => details.recordedElements(type, variable, site));
    if (!call || names.runtimeName(names.named(call.expression)) !== "annotation") return undefined;
    const id = `${modules.idOf(file)}#${qualifiedNameOf(ts, variable)}${this.placeOf(variable)}`;
    return this.lazyType(symbol, variable, id, (type) => details.declaredElements(type, this.elementsClassOf(call)));
  }

  /** Tells local annotation types of one name apart, and is the same in a file that processors have added to. */
  private placeOf(variable: ts.VariableDeclaration): string {
    const { ts, calls } = this.parts;
    if (isTopLevel(ts, variable)) return "";
    return `@${calls.in(variable.getSourceFile()).filter(({ name, call }) => name === "annotation" && call.end <= variable.end).length}`;
  }

  private lazyType(
    symbol: ts.Symbol,
    variable: ts.VariableDeclaration,
    id: string,
    readElements: (type: AnnotationType) => AnnotationElement[],
  ): AnnotationType {
    const { details } = this;
    let elements: AnnotationElement[] | undefined;
    let metaAnnotations: readonly Annotation[] | undefined;
    return {
      name: symbol.name,
      handle: symbol,
      id,
      get elements() {
        return (elements ??= readElements(this));
      },
      get metaAnnotations() {
        return (metaAnnotations ??= details.metaAnnotations(variable));
      },
    };
  }

  private elementsClassOf(call: ts.CallExpression): ts.ClassLikeDeclaration | undefined {
    const { ts, names } = this.parts;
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
