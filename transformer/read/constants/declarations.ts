import type * as ts from "../../compiler/types.js";
import type { AnnotationTypes } from "../annotation-types.js";
import type { Names } from "../names.js";
import { hasModifier, isConst, isStatic, unwrap } from "../nodes.js";
import { ownNameOf } from "../sites.js";
import { enumValueOf, valueOfType } from "./literal-types.js";
import { sizeOf } from "./operators.js";
import { combine, isFailure, scopeOf, type Constant, type Failure, type Result, type Scope } from "./result.js";

interface Parts {
  readonly ts: ts.Compiler;
  readonly program: ts.Program;
  readonly checker: ts.TypeChecker;
  readonly names: Names;
  readonly types: AnnotationTypes;
}

/** A result, or the end of a sentence that says why a name is not constant. */
type Answer = Result | string;

const UNRESOLVED: Failure = { findings: [], isUnresolved: true };
const GLOBALS: Readonly<Record<string, object>> = { Number, Math };

/** The values of declared names: constants, enum members, classes. */
export class Declarations {
  private readonly ts: ts.Compiler;
  private readonly results = new Map<ts.Node, Result | "evaluating">();

  constructor(
    private readonly parts: Parts,
    private readonly evaluate: (node: ts.Expression, scope: Scope) => Result,
  ) {
    this.ts = parts.ts;
  }

  /** The value of `a.b.c`, given the symbols of as many of its names as resolve. */
  valueAlong(path: readonly string[], symbols: readonly ts.Symbol[]): Answer {
    const { ts } = this;
    const targets = symbols.map((symbol) => this.parts.names.target(symbol));
    const root = targets[0]?.valueDeclaration;
    if (root && this.parts.program.isDefaultLibrary(root.getSourceFile().fileName)) {
      const holder = path.length === 1 ? { NaN, Infinity } : Object.hasOwn(GLOBALS, path[0]!) && GLOBALS[path[0]!];
      const value: unknown = holder && path.length <= 2 && Reflect.get(holder, path.at(-1)!);
      if (typeof value === "number") return combine(value, [], 1);
    }
    const target = targets[path.length - 1];
    if (!target) return UNRESOLVED;
    const { Module, Enum, Class } = ts.SymbolFlags;
    for (const owner of targets.slice(0, -1)) {
      const isFixed =
        owner!.flags & (Module | Enum | Class) || (owner!.valueDeclaration && this.isFixed(owner!.valueDeclaration));
      if (!isFixed) return `goes through '${owner!.name}', which can change at run time`;
    }
    return this.valueOf(target);
  }

  private valueOf(symbol: ts.Symbol): Answer {
    const { ts } = this;
    const { checker, types } = this.parts;
    const declaration = symbol.valueDeclaration ?? symbol.declarations?.[0];
    if (!declaration) return "is computed at run time";
    const from = (constant: Constant): Constant => ({
      ...constant,
      sources: [...constant.sources, declaration.getSourceFile()],
    });
    if (ts.isEnumMember(declaration)) {
      const value = enumValueOf(ts, checker, symbol);
      return value ? from(combine(value, [], 1)) : "is an enum member whose value is computed at run time";
    }
    const annotationType = types.of(symbol);
    if (annotationType) return from(combine({ kind: "class", reference: annotationType, annotationType }, [], 1));
    if (!(symbol.flags & ts.SymbolFlags.Value)) return "is a type, which has no value at run time";
    const isFixed = this.isFixed(declaration);
    const isAmbient =
      declaration.getSourceFile().isDeclarationFile || hasModifier(ts, declaration, ts.ModifierFlags.Ambient);
    if (symbol.flags & ts.SymbolFlags.Class || (symbol.flags & ts.SymbolFlags.Variable && (isFixed || isAmbient))) {
      // `Date` and a mixin's result are variables, and classes all the same.
      const isCallable = (type: ts.Type) =>
        type.getConstructSignatures().length > 0 || type.getCallSignatures().length > 0;
      const type = checker.getTypeOfSymbol(symbol);
      const isClass =
        type.getConstructSignatures().length > 0 || (isAmbient && isCallable(type) && !!type.getProperty("prototype"));
      if (symbol.flags & ts.SymbolFlags.Class || isClass) {
        const name = symbol.name === "default" ? ownNameOf(ts, declaration) : symbol.name;
        return from(combine({ kind: "class", reference: { name, handle: symbol } }, [], 1));
      }
    }
    if (!isFixed) return this.whyNotFixed(declaration);
    const result = this.initialValue(declaration, symbol);
    return typeof result === "string" || isFailure(result)
      ? result
      : from(combine(result.value, [result], result.size));
  }

  private initialValue(declaration: ts.Declaration, symbol: ts.Symbol): Answer {
    const known = this.results.get(declaration);
    if (known) return known === "evaluating" ? "is defined in terms of itself" : known;
    const { ts } = this;
    const initializer = ts.isExportAssignment(declaration)
      ? declaration.expression
      : ts.isShorthandPropertyAssignment(declaration)
        ? declaration.name
        : (declaration as ts.HasExpressionInitializer).initializer;
    if (!initializer) {
      const type = this.parts.checker.getTypeOfSymbol(symbol);
      const value = valueOfType(ts, this.parts.checker, type);
      if (value !== undefined) return combine(value, [], typeof value === "object" ? 1 : sizeOf(value));
      if (this.parts.checker.isErrorType(type)) return UNRESOLVED;
      return `is declared as '${this.parts.checker.typeToString(type)}' without its value. Give it a literal type, with 'as const' for an array`;
    }
    this.results.set(declaration, "evaluating");
    const result = this.evaluate(initializer, scopeOf(initializer));
    if (isFailure(result) && result.isTooDeep) this.results.delete(declaration);
    else this.results.set(declaration, result);
    return result;
  }

  /** A `const`, a `static readonly` field, or a property that `as const` or a declaration file makes read-only. */
  private isFixed(declaration: ts.Declaration): boolean {
    const { ts } = this;
    if (isConst(ts, declaration) || ts.isExportAssignment(declaration)) return true;
    const isReadonly = hasModifier(ts, declaration, ts.ModifierFlags.Readonly);
    if (ts.isPropertyDeclaration(declaration)) return isReadonly && isStatic(ts, declaration);
    if (ts.isPropertySignature(declaration)) return isReadonly && declaration.getSourceFile().isDeclarationFile;
    let outer: ts.Node = declaration;
    while (
      ts.isObjectLiteralElement(outer) &&
      !ts.isFunctionLike(outer) &&
      ts.isObjectLiteralExpression(outer.parent)
    ) {
      const literal = outer.parent;
      for (outer = literal.parent; ts.isExpression(outer) && unwrap(ts, outer) === literal; outer = outer.parent) {
        if (ts.isAssertionExpression(outer) && ts.isConstTypeReference(outer.type)) return true;
      }
    }
    return false;
  }

  private whyNotFixed(declaration: ts.Declaration): string {
    const { ts } = this;
    if (ts.isVariableDeclaration(declaration)) return "is a variable that can change. Declare it with 'const'";
    if (ts.isBindingElement(declaration)) return "is destructured at run time. Declare it as a 'const' of its own";
    if (ts.isParameter(declaration)) return "is a parameter";
    if (ts.isFunctionLike(declaration)) return "is a function, and an annotation holds only data";
    if (ts.isPropertyDeclaration(declaration)) return "is a field that can change. Declare it 'static readonly'";
    if (ts.isObjectLiteralElement(declaration)) return "is a property that can change. Declare its object 'as const'";
    return "is not a constant, an enum member or a class";
  }
}
