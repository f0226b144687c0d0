import type * as ts from "../compiler/types.js";
import { nameNodeOf, unwrap, walk } from "./nodes.js";
import { nameOf } from "./sites.js";

/** The questions about the types of expressions that rules and the emitter ask. */
export class TypeQueries {
  constructor(
    private readonly ts: ts.Compiler,
    private readonly checker: ts.TypeChecker,
  ) {}

  typeOf(node: ts.Node): ts.Type {
    return this.checker.getTypeAtLocation(node);
  }

  show(type: ts.Type): string {
    return this.checker.typeToString(type);
  }

  /** The declaration of the overload that a call resolves to. */
  chosenSignature(call: ts.CallLikeExpression): ts.Declaration | undefined {
    return this.checker.getChosenSignature(call);
  }

  /** The properties that a key in an object literal, a JSX attribute or a destructuring pattern stands for. */
  propertiesForKey(owner: ts.Node, name: string): ts.Symbol[] {
    const found = this.propertiesIn(this.typeForKeys(owner), owner, name);
    // A type parameter is inferred from the literal itself, and then only its bound tells what the key stands for.
    const isOwn = found.every((property) => this.checker.isDeclaredIn(property, owner));
    return isOwn ? [...found, ...this.propertiesIn(this.declaredTypeFor(owner), owner, name)] : found;
  }

  /** The type whose properties the keys of such a literal or pattern stand for. */
  typeForKeys(owner: ts.Node): ts.Type | undefined {
    const { ts, checker } = this;
    if (ts.isObjectBindingPattern(owner)) return checker.getTypeAtLocation(owner);
    return this.isAssignedTo(owner)
      ? checker.getTypeOfAssignmentPattern(owner as ts.AssignmentPattern)
      : checker.getContextualType(owner as ts.Expression);
  }

  /** The property that a unique symbol names. */
  propertyBySymbol(owner: ts.Type, key: ts.Type): ts.Symbol | undefined {
    const isNamedSo = (declaration: ts.Declaration) => {
      const name = nameNodeOf(declaration);
      return !!name && this.ts.isComputedPropertyName(name) && this.typeOf(name.expression) === key;
    };
    const prefix = `__@${key.getSymbol()?.name}@`;
    return owner
      .getNonNullableType()
      .getProperties()
      .find((property) => property.name.startsWith(prefix) && property.declarations?.some(isNamedSo));
  }

  /** The names of the properties that a computed key may stand for, in the form that symbols have. */
  keysOf(type: ts.Type): string[] {
    return (type.isUnion() ? type.types : [type]).flatMap((part) => {
      const value = this.checker.getLiteralValue(part);
      return value === undefined ? [] : String(value);
    });
  }

  /** The type of the parameter that takes an argument, or a part of one, as it is declared. */
  private declaredTypeFor(node: ts.Node): ts.Type | undefined {
    const { ts } = this;
    const { parent } = node;
    const bound = (type: ts.Type | undefined) => (type?.getConstraint() ?? type)?.getNonNullableType();
    if (ts.isParenthesizedExpression(parent) || ts.isAssertionExpression(parent)) return this.declaredTypeFor(parent);
    if (ts.isArrayLiteralExpression(parent)) return bound(this.declaredTypeFor(parent)?.getNumberIndexType());
    if (ts.isPropertyAssignment(parent)) {
      const outer = this.declaredTypeFor(parent.parent);
      const property = outer?.getProperty(nameOf(ts, parent));
      return bound(property ? this.checker.getTypeOfSymbol(property) : outer?.getStringIndexType());
    }
    const isJsx = node.kind === ts.SyntaxKind.JsxAttributes;
    if (!isJsx && !ts.isCallExpression(parent) && !ts.isNewExpression(parent)) return undefined;
    const index = isJsx ? 0 : ((parent as ts.NewExpression).arguments?.indexOf(node as ts.Expression) ?? -1);
    const signature = this.chosenSignature(parent as ts.CallLikeExpression);
    if (index < 0 || !signature || !ts.isFunctionLike(signature)) return undefined;
    const parameters = signature.parameters.filter((parameter) => nameOf(ts, parameter) !== "this");
    const last = parameters.at(-1);
    if (last?.dotDotDotToken && index >= parameters.length - 1)
      return bound(bound(this.typeOf(last))?.getNumberIndexType());
    return parameters[index] && bound(this.typeOf(parameters[index]));
  }

  private propertiesIn(type: ts.Type | undefined, owner: ts.Node, name: string): ts.Symbol[] {
    const { ts, checker } = this;
    const expected = type?.getNonNullableType();
    if (!expected) return [];
    let types = expected.isUnion() ? expected.types : [expected];
    if (types.length > 1 && ts.isObjectLiteralExpression(owner) && !this.isAssignedTo(owner)) {
      const actual = checker.getTypeAtLocation(owner);
      types = types.filter((candidate) => checker.isTypeAssignableTo(actual, candidate));
    }
    return types.flatMap((candidate) => candidate.getProperty(name) ?? []);
  }

  /** Whether an expression is written to: by an assignment, `++`, or as part of a destructuring assignment. */
  isAssignedTo(node: ts.Node): boolean {
    const { ts } = this;
    const { parent } = node;
    const Kind = ts.SyntaxKind;
    if (ts.isBinaryExpression(parent)) {
      const { kind } = parent.operatorToken;
      return parent.left === node && kind >= Kind.FirstAssignment && kind <= Kind.LastAssignment;
    }
    if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
      return parent.operator === Kind.PlusPlusToken || parent.operator === Kind.MinusMinusToken;
    }
    if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === node;
    if (ts.isPropertyAssignment(parent)) return parent.initializer === node && this.isAssignedTo(parent.parent);
    const isTransparent =
      ts.isArrayLiteralExpression(parent) ||
      ts.isSpreadElement(parent) ||
      ts.isParenthesizedExpression(parent) ||
      ts.isNonNullExpression(parent);
    return isTransparent ? this.isAssignedTo(parent) : ts.isDeleteExpression(parent);
  }

  /** `any` or `unknown`, unless it only stands for a type that does not resolve. */
  isUntyped(type: ts.Type): boolean {
    return !!(type.flags & (this.ts.TypeFlags.Any | this.ts.TypeFlags.Unknown)) && !this.checker.isErrorType(type);
  }

  /** Whether an expression might have another type if nothing expected one of it. */
  dependsOnContext(expression: ts.Expression): boolean {
    const { ts } = this;
    const node = unwrap(ts, expression);
    if (ts.isAssertionExpression(expression)) return false;
    if (ts.isAwaitExpression(node)) return this.dependsOnContext(node.expression);
    if (ts.isCallExpression(node) || ts.isNewExpression(node) || ts.isTaggedTemplateExpression(node)) {
      const signature = this.chosenSignature(node) as ts.SignatureDeclaration | undefined;
      const isGeneric =
        !signature ||
        !!signature.typeParameters ||
        (ts.isNewExpression(node) && !!(signature.parent as ts.ClassLikeDeclaration).typeParameters);
      return isGeneric && !node.typeArguments;
    }
    const isName = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
    return !isName && node.kind !== ts.SyntaxKind.ThisKeyword && !ts.isLiteralExpression(node);
  }

  /** Whether a written type mentions a type parameter. */
  isGeneric(type: ts.TypeNode): boolean {
    const { ts, checker } = this;
    let found = false;
    walk(ts, type, (node) => {
      if (ts.isTypeReferenceNode(node))
        found ||= !!((checker.getSymbolAtLocation(node.typeName)?.flags ?? 0) & ts.SymbolFlags.TypeParameter);
    });
    return found;
  }

  /** Whether the cases of a switch name every value of its subject. */
  coversEveryCase({ expression, caseBlock }: ts.SwitchStatement): boolean {
    const subject = this.typeOf(expression);
    const cases = caseBlock.clauses.filter(this.ts.isCaseClause).map((clause) => this.typeOf(clause.expression));
    return (subject.isUnion() ? subject.types : [subject]).every(
      (part) =>
        part.flags & this.ts.TypeFlags.Unit && cases.some((type) => this.checker.isTypeAssignableTo(type, part)),
    );
  }

  /** Whether a call never returns. */
  neverReturns(expression: ts.Expression): boolean {
    return this.ts.isCallExpression(expression) && !!(this.typeOf(expression).flags & this.ts.TypeFlags.Never);
  }
}
