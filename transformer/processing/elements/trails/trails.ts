// Follows the syntax of a type through aliases, type arguments and operators, as far as that can be done for sure.
import type * as ts from "../../../compiler/types.js";
import { memo } from "../../../model/memo.js";
import { walk } from "../../../read/nodes.js";
import type { Reader } from "../../../read/reader.js";
import { Alignment } from "./alignment.js";
import { conditionalOf } from "./conditionals.js";
import { formOf, intersect, lostAt, marked, NO_SCOPE, once } from "./form.js";
import type { Form, Item, Lazy, Scope, Shape } from "./form.js";
import { Losses } from "./losses.js";
import { Members } from "./members.js";
import { indexedOf, keysOf, mappedOf, templateOf, withCase } from "./operators.js";

/** A recursive conditional type may go on for long. */
const MOST_DEPTH = 100;

/** For one program. */
export class Trails {
  readonly alignment = new Alignment(this);
  readonly members = new Members(this);
  readonly losses = new Losses(this);
  private readonly mentioned = new Map<ts.Node, Set<string>>();
  private readonly closed = new Map<ts.Node, Form>();
  private depth = 0;

  constructor(readonly reader: Reader) {}

  isAnnotated(node: ts.Node): boolean {
    return this.reader.uses.annotationsOf(node).length > 0;
  }

  /** The type parameters of `scope` that a node names. */
  variablesOf(node: ts.Node, scope: Scope): string[] {
    if (!scope.size) return [];
    const { ts } = this.reader;
    const names = memo(this.mentioned, node, () => {
      const found = new Set<string>();
      walk(ts, node, (inner) => {
        if (ts.isTypeReferenceNode(inner) && ts.isIdentifier(inner.typeName)) found.add(inner.typeName.text);
      });
      return found;
    });
    return [...scope.keys()].filter((name) => names.has(name));
  }

  /** The checker knows the type of such a node without being told any type arguments. */
  isClosed(node: ts.Node, scope: Scope): boolean {
    return !this.variablesOf(node, scope).length;
  }

  of(node: ts.Node, scope: Scope = NO_SCOPE): Form {
    if (this.depth > MOST_DEPTH) return lostAt({ node, scope });
    const follow = (scope: Scope) => {
      this.depth++;
      try {
        const form = this.follow(node, scope);
        return this.isAnnotated(node) ? marked(form, node) : form;
      } finally {
        this.depth--;
      }
    };
    return this.isClosed(node, scope) ? memo(this.closed, node, () => follow(NO_SCOPE)) : follow(scope);
  }

  /** The type that a declaration declares, or has. */
  ofDeclaration(node: ts.Node, scope: Scope = NO_SCOPE): Form {
    const { ts, names } = this.reader;
    const shape = (shape: Shape) => formOf({ node, scope, ...shape });
    const itself = () => (typeParametersOf(node) ?? []).map((node) => () => formOf({ kind: "variable", node, scope }));
    if (ts.isTypeAliasDeclaration(node)) return marked(this.of(node.type), node, itself());
    if (ts.isClassLike(node) || ts.isInterfaceDeclaration(node))
      return shape({ kind: "declared", symbol: names.of(node)!, typeArguments: itself() });
    if (ts.isEnumDeclaration(node) || ts.isEnumMember(node)) return shape({ kind: "plain", node });
    if (ts.isTypeParameterDeclaration(node)) return shape({ kind: "variable" });
    if (ts.isTypeNode(node) || (node.parent && ts.isHeritageClause(node.parent))) return this.of(node, scope);
    if (ts.isFunctionLike(node) && !ts.isAccessor(node)) return marked(shape({ kind: "function", node }), node);
    return marked(this.valueOf(ts.isSetAccessor(node) ? (node.parameters[0] ?? node) : node, scope), node);
  }

  /** The type of a variable, field or parameter, or a function's result. */
  valueOf(node: ts.Node, scope: Scope): Form {
    const { ts } = this.reader;
    const { type, initializer } = node as Partial<ts.PropertyDeclaration>;
    if (type) return this.of(type, scope);
    const asserted = initializer && ts.isAssertionExpression(initializer) ? initializer.type : undefined;
    if (asserted && !ts.isConstTypeReference(asserted)) return this.of(asserted, scope);
    const made = initializer && ts.isNewExpression(initializer) ? initializer : undefined;
    return made?.typeArguments ? this.reference(made, made.expression, scope) : lostAt({ node, scope });
  }

  /** The scope within a generic declaration. */
  scopeIn(declaration: ts.Node, typeArguments: readonly Lazy[]): Scope {
    const scope = new Map<string, Lazy>();
    for (const [index, parameter] of (typeParametersOf(declaration) ?? []).entries()) {
      const [fallback, before] = [this.reader.ts.defaultOf(parameter), new Map(scope)];
      const given = () => (fallback ? this.of(fallback, before) : lostAt({ scope: NO_SCOPE }));
      scope.set(parameter.name.text, typeArguments[index] ?? once(given));
    }
    return scope;
  }

  expand(alias: ts.TypeAliasDeclaration, typeArguments: readonly Lazy[]): Form {
    const scope = this.scopeIn(alias, typeArguments);
    return marked(this.of(alias.type, scope), alias, [...scope.values()]);
  }

  private follow(node: ts.Node, scope: Scope): Form {
    const { ts } = this.reader;
    const Kind = ts.SyntaxKind;
    const shape = (shape: Shape) => formOf({ node, scope, ...shape });
    const inner = (node: ts.Node) => this.of(node, scope);
    if (ts.isTypeReferenceNode(node)) return this.reference(node, node.typeName, scope);
    if (ts.isHeritageClause(node.parent)) return this.reference(node, ts.heritageNameOf(node), scope);
    if (ts.isImportTypeNode(node) && node.qualifier && !node.isTypeOf)
      return this.reference(node, node.qualifier, scope);
    if (ts.isUnionTypeNode(node)) return node.types.flatMap(inner);
    if (ts.isParenthesizedTypeNode(node) || ts.isNamedTupleMember(node)) return inner(node.type);
    if (node.kind === Kind.OptionalType || node.kind === Kind.RestType)
      return inner((node as ts.TypeAliasDeclaration).type);
    if (ts.isArrayTypeNode(node))
      return shape({ kind: "array", item: once(() => inner(node.elementType)), isReadonly: false });
    if (ts.isTupleTypeNode(node))
      return shape({ kind: "tuple", items: once(() => this.itemsOf(node, scope)), isReadonly: false });
    if (ts.isTypeOperatorNode(node) && node.operator === Kind.ReadonlyKeyword)
      return inner(node.type).map((branch) => ({
        ...branch,
        atoms: branch.atoms.map((atom) => ({ ...atom, node, isReadonly: true }) as typeof atom),
      }));
    if (ts.isTypeLiteralNode(node)) return shape({ kind: "object", node });
    if (node.kind === Kind.FunctionType || node.kind === Kind.ConstructorType) return shape({ kind: "function", node });
    if (node.kind === Kind.NeverKeyword) return [];
    if (node.kind === Kind.ThisType || ts.isInferTypeNode(node)) return shape({ kind: "variable" });
    const computed = this.compute(node, scope);
    return computed ? this.checked(computed, node, scope) : shape({ kind: "plain", node });
  }

  private compute(node: ts.Node, scope: Scope): Form | undefined {
    const { ts, names } = this.reader;
    const inner = (node: ts.Node) => this.of(node, scope);
    if (ts.isIntersectionTypeNode(node)) return intersect(node.types.map(inner));
    if (ts.isMappedTypeNode(node)) return mappedOf(this, node, scope);
    if (ts.isIndexedAccessTypeNode(node)) return indexedOf(this, inner(node.objectType), inner(node.indexType));
    if (ts.isConditionalTypeNode(node)) return conditionalOf(this, node, scope);
    if (ts.isTypeQueryNode(node)) {
      const declaration = names.target(names.at(node.exprName))?.valueDeclaration;
      const isWritten =
        declaration && (ts.isFunctionDeclaration(declaration) || (declaration as ts.VariableDeclaration).type);
      return isWritten ? this.ofDeclaration(declaration) : lostAt({ node, scope });
    }
    if (ts.isImportTypeNode(node)) return lostAt({ node, scope });
    if (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.KeyOfKeyword)
      return keysOf(this, inner(node.type));
    return ts.isTemplateLiteralTypeNode(node) && !this.isClosed(node, scope)
      ? templateOf(this, node, scope)
      : undefined;
  }

  /** The checker's type for a node. An entry of `extends` or `implements` is asked for as an expression. */
  typeAt(node: ts.Node): ts.Type {
    const { ts, checker } = this.reader;
    const isType = ts.isTypeNode(node) && !ts.isHeritageClause(node.parent);
    return isType ? checker.getTypeFromTypeNode(node) : checker.getTypeAtLocation(node);
  }

  /** Where the checker can be asked, what was worked out here is held against its answer. */
  private checked(form: Form, node: ts.Node, scope: Scope): Form {
    return this.isClosed(node, scope) ? this.alignment.align(form, this.typeAt(node)) : form;
  }

  private reference(node: ts.Node, name: ts.Node, scope: Scope): Form {
    const { ts, names, program, checker } = this.reader;
    const bound = ts.isIdentifier(name) && scope.get(name.text);
    if (bound) return bound();
    const shape = (shape: Shape) => formOf({ node, scope, ...shape });
    const symbol = ts.isCallExpression(name) ? undefined : names.target(names.at(name));
    const { Class, Interface, TypeParameter, EnumMember, Enum } = ts.SymbolFlags;
    const flags = symbol?.flags ?? 0;
    if (flags & TypeParameter) return shape({ kind: "variable" });
    if (flags & (Enum | EnumMember)) return shape({ kind: "plain", node });
    const typeArguments = ((node as ts.NodeWithTypeArguments).typeArguments ?? []).map((argument) =>
      once(() => this.of(argument, scope)),
    );
    const [first] = typeArguments;
    const isBuiltIn = (pattern: RegExp) =>
      pattern.test(symbol!.name) && program.isDefaultLibrary(symbol!.declarations![0]!.getSourceFile().fileName);
    if (flags & (Class | Interface)) {
      return first && isBuiltIn(/^(Readonly)?Array$/)
        ? shape({ kind: "array", item: first, isReadonly: symbol!.name !== "Array" })
        : shape({ kind: "declared", symbol: symbol!, typeArguments });
    }
    const isBase =
      ts.isHeritageClause(node.parent) &&
      ts.isClassLike(node.parent.parent) &&
      node.parent.token === ts.SyntaxKind.ExtendsKeyword;
    const alias = isBase ? undefined : symbol?.declarations?.find(ts.isTypeAliasDeclaration);
    if (!alias) {
      const lost = lostAt({ node, scope });
      return isBase ? this.alignment.align(lost, checker.getTypeAtLocation(node)) : lost;
    }
    if (!alias.typeParameters) return this.expand(alias, []);
    if (first && isBuiltIn(/^NoInfer$/)) return first();
    if (first && isBuiltIn(/^Awaited$/)) return this.checked(this.members.awaited(first()), node, scope);
    if (first && isBuiltIn(/^(Upper|Lower)case$|^(Unc|C)apitalize$/))
      return withCase(this, symbol!.name, first()) ?? shape({ kind: "plain", node });
    return this.checked(this.expand(alias, typeArguments), node, scope);
  }

  private itemsOf(node: ts.TupleTypeNode, scope: Scope): Item[] | undefined {
    const { ts } = this.reader;
    const lists = node.elements.map((element): readonly Item[] | undefined => {
      const form = once(() => this.of(element, scope));
      const isSpread =
        element.kind === ts.SyntaxKind.RestType || (ts.isNamedTupleMember(element) && element.dotDotDotToken);
      if (!isSpread) return [{ form, isRest: false }];
      const [atom, other] = form().flatMap((branch) => this.alignment.atomsOf(branch));
      if (other) return undefined;
      return atom?.kind === "array"
        ? [{ form: atom.item, isRest: true }]
        : atom?.kind === "tuple"
          ? atom.items()
          : undefined;
    });
    return lists.every((list) => !!list) ? lists.flat() : undefined;
  }
}

const typeParametersOf = (node: ts.Node) => (node as ts.ClassLikeDeclaration).typeParameters;
