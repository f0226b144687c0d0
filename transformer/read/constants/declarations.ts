import type ts from "typescript";
import type { Value } from "../../model/annotations.js";
import { hasModifier, isConst, isStatic, unwrap, type Compiler } from "../nodes.js";
import { isErrorType, parentOf } from "../../compiler/classic/internals.js";
import type { Reader } from "../reader.js";
import { nameOf, ownNameOf } from "../sites.js";
import { sizeOf } from "./operators.js";
import { combine, isFailure, scopeOf, type Constant, type Failure, type Result, type Scope } from "./result.js";

/** A result, or the end of a sentence that says why a name is not constant. */
type Answer = Result | string;

const UNRESOLVED: Failure = { findings: [], isUnresolved: true };
const GLOBALS: Readonly<Record<string, object>> = { Number, Math };

/** The values of declared names: constants, enum members, classes. */
export class Declarations {
  private readonly ts: Compiler;
  private readonly results = new Map<ts.Node, Result | "evaluating">();

  constructor(
    private readonly reader: Reader,
    private readonly evaluate: (node: ts.Expression, scope: Scope) => Result,
  ) {
    this.ts = reader.ts;
  }

  /** The value of `a.b.c`, given the symbols of as many of its names as resolve. */
  valueAlong(path: readonly string[], symbols: readonly ts.Symbol[]): Answer {
    const { ts } = this;
    const targets = symbols.map((symbol) => this.reader.names.target(symbol));
    const root = targets[0]?.valueDeclaration;
    if (root && this.reader.program.isSourceFileDefaultLibrary(root.getSourceFile())) {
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
    const { checker, types } = this.reader;
    const declaration = symbol.valueDeclaration ?? symbol.declarations?.[0];
    if (!declaration) return "is computed at run time";
    const from = (constant: Constant): Constant => ({
      ...constant,
      sources: [...constant.sources, declaration.getSourceFile()],
    });
    if (ts.isEnumMember(declaration)) {
      const value = this.enumMember(symbol);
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

  enumMember(symbol: ts.Symbol): Value | undefined {
    const declaration = symbol.valueDeclaration as ts.EnumMember;
    const value = this.reader.checker.getConstantValue(declaration);
    if (value === undefined) return undefined;
    const name = `${declaration.parent.name.text}.${nameOf(this.ts, declaration)}`;
    return { kind: "enum", name, value, enumHandle: parentOf(symbol) };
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
      const type = this.reader.checker.getTypeOfSymbol(symbol);
      const value = this.valueOfType(type);
      if (value !== undefined) return combine(value, [], typeof value === "object" ? 1 : sizeOf(value));
      if (isErrorType(type)) return UNRESOLVED;
      return `is declared as '${this.reader.checker.typeToString(type)}' without its value. Give it a literal type, with 'as const' for an array`;
    }
    this.results.set(declaration, "evaluating");
    const result = this.evaluate(initializer, scopeOf(initializer));
    if (isFailure(result) && result.isTooDeep) this.results.delete(declaration);
    else this.results.set(declaration, result);
    return result;
  }

  /** The only value that a type allows: all that a declaration file tells of a constant. */
  valueOfType(type: ts.Type): Value | undefined {
    const { ts } = this;
    const { checker } = this.reader;
    if (type.symbol?.flags & ts.SymbolFlags.EnumMember) return this.enumMember(type.symbol);
    if (type.flags & ts.TypeFlags.BooleanLiteral) return checker.typeToString(type) === "true";
    if (type.isLiteral()) {
      const { value } = type;
      return typeof value === "object" ? BigInt((value.negative ? "-" : "") + value.base10Value) : value;
    }
    if (
      !checker.isTupleType(type) ||
      (type as ts.TupleTypeReference).target.combinedFlags & ts.ElementFlags.NonRequired
    )
      return undefined;
    const items = checker
      .getTypeArguments(type as ts.TypeReference)
      .map((item) => (checker.isTupleType(item) ? undefined : this.valueOfType(item)));
    return items.includes(undefined) ? undefined : (items as Value[]);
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
