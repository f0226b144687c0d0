import type * as ts from "../compiler/types.js";
import { memo } from "../model/memo.js";
import type { Names } from "./names.js";
import { hasModifier, isStatic, nameNodeOf, plainTextOf, walk } from "./nodes.js";

interface Parts {
  readonly ts: ts.Compiler;
  readonly checker: ts.TypeChecker;
  readonly names: Names;
}

/** A member as a supertype has it. */
export interface Inherited {
  readonly symbol: ts.Symbol;
  readonly supertype: ts.Type;
}

export interface Supertypes {
  readonly types: readonly ts.Type[];
  /** One of them is `any` or does not resolve, so it might have any member. */
  isOpen(): boolean;
}

export interface NarrowedParameter {
  readonly parameter: ts.ParameterDeclaration;
  readonly ownType: string;
  readonly inheritedType: string;
}

/** Answers what a member inherits and overrides. */
export class Hierarchy {
  private readonly instanceSides = new Map<ts.Node, Supertypes>();
  private readonly optionalInterfaces = new Map<ts.Symbol, readonly ts.Type[]>();
  private objectSymbol: ts.Symbol | undefined;
  private readonly openTypes = new Map<ts.Symbol, boolean>();

  constructor(private readonly parts: Parts) {}

  /** The class, interface or object literal that has the member. */
  ownerOf(member: ts.Node): ts.Node {
    return this.parts.ts.isParameter(member) ? member.parent.parent : member.parent;
  }

  get objectType(): ts.Type | undefined {
    const { ts, checker } = this.parts;
    const symbol = (this.objectSymbol ??= checker.resolveName("Object", undefined, ts.SymbolFlags.Interface));
    return symbol && checker.getDeclaredTypeOfSymbol(symbol);
  }

  /** The direct supertypes in which a member may find what it overrides. `Object` is not among them. */
  supertypesOf(member: ts.Node): Supertypes {
    const { ts, checker } = this.parts;
    const owner = this.ownerOf(member);
    const supertypes = memo(this.instanceSides, owner, () => this.readSupertypes(owner));
    if (!isStatic(ts, member)) return supertypes;
    const base = (owner as ts.ClassLikeDeclaration).heritageClauses?.find(
      ({ token }) => token === ts.SyntaxKind.ExtendsKeyword,
    )?.types[0];
    return base
      ? {
          types: [checker.getTypeAtLocation(base.expression)],
          isOpen: () => this.isOpen(checker.getTypeAtLocation(base)),
        }
      : { types: [], isOpen: () => false };
  }

  /** The class that a class extends. None if the classes extend each other in a circle. */
  baseClassOf(node: ts.Node): ts.ClassLikeDeclaration | undefined {
    const { ts, checker, names } = this.parts;
    const symbol = names.of(node);
    const [base] = (symbol && checker.getDeclaredTypeOfSymbol(symbol).getBaseTypes()) ?? [];
    const parts = base?.isIntersection() ? base.types : [base];
    return parts.map((part) => part?.getSymbol()?.declarations?.find(ts.isClassLike)).find(Boolean);
  }

  /** `matters` passes over members before their declarations are read. */
  overriddenBy(member: ts.Node, matters: (symbol: ts.Symbol) => boolean = () => true): Inherited[] {
    const { ts, names } = this.parts;
    const name = nameNodeOf(member);
    const symbol = name && !ts.isPrivateIdentifier(name) ? names.of(member) : undefined;
    if (!symbol) return [];
    const find = (supertype: ts.Type | undefined): Inherited[] => {
      const found = supertype && this.propertyOf(supertype, symbol);
      return found && (!matters(found) || this.isOverridable(found)) ? [{ symbol: found, supertype }] : [];
    };
    const inherited = this.supertypesOf(member).types.flatMap(find);
    const all = inherited.length || isStatic(ts, member) ? inherited : find(this.objectType);
    return all.filter((base) => matters(base.symbol));
  }

  /** The names that a member could have been meant to override. */
  overridableNames(member: ts.Node): string[] {
    const types = [...this.supertypesOf(member).types, ...(isStatic(this.parts.ts, member) ? [] : [this.objectType])];
    return types.flatMap(
      (type) =>
        type
          ?.getProperties()
          .filter((symbol) => this.isOverridable(symbol))
          .map(({ name }) => name) ?? [],
    );
  }

  nameOf({ symbol, supertype }: Inherited): string {
    const owner = symbol.declarations?.[0] && this.ownerOf(symbol.declarations[0]);
    const name = owner && nameNodeOf(owner);
    return plainTextOf(this.parts.ts, name) ?? this.parts.checker.typeToString(supertype);
  }

  /** A parameter that accepts less than the inherited one. TypeScript compares a method's parameters both ways. */
  narrowedParameter(member: ts.Node, inherited: Inherited): NarrowedParameter | undefined {
    const { checker, names } = this.parts;
    const signaturesOf = (symbol: ts.Symbol) =>
      checker.getTypeOfSymbol(symbol).getNonNullableType().getCallSignatures();
    const own = signaturesOf(names.of(member)!);
    for (const base of signaturesOf(inherited.symbol)) {
      const fitting = own.filter(
        (signature) => own.length === 1 || signature.parameters.length >= base.parameters.length,
      );
      const problems = fitting.map((signature) => this.compare(signature, base));
      if (problems.length && !problems.includes(undefined)) return problems.find((problem) => problem !== "unrelated");
    }
    return undefined;
  }

  private compare(own: ts.Signature, base: ts.Signature): NarrowedParameter | "unrelated" | undefined {
    const { ts, checker } = this.parts;
    for (const [index, symbol] of own.parameters.entries()) {
      const parameter = symbol.valueDeclaration;
      const ownType = this.parameterType(own, index);
      const baseType = this.parameterType(base, index);
      if (!ownType || !baseType || !parameter || !ts.isParameter(parameter)) continue;
      if (checker.isTypeAssignableTo(baseType, ownType)) continue;
      // Unrelated types are TypeScript's own error.
      if (!checker.isTypeAssignableTo(ownType, baseType)) return "unrelated";
      return { parameter, ownType: checker.typeToString(ownType), inheritedType: checker.typeToString(baseType) };
    }
    return undefined;
  }

  /** Undefined where two signatures cannot be compared as written: with `this`, or their own type parameters. */
  private parameterType(signature: ts.Signature, index: number): ts.Type | undefined {
    const { ts, checker } = this.parts;
    const last = signature.parameters.at(-1)?.valueDeclaration;
    const declaration =
      signature.parameters[index]?.valueDeclaration ??
      (last && ts.isRestParameter(last as ts.ParameterDeclaration) ? last : undefined);
    if (!declaration || !ts.isParameter(declaration)) return undefined;
    const type = signature.getTypeParameterAtPosition(index);
    const typeParameters = (declaration.parent.typeParameters ?? []).map(({ name }) => name.text);
    if (type.flags & ts.TypeFlags.TypeParameter && typeParameters.includes(type.getSymbol()!.name)) {
      const constraint = type.getConstraint() ?? checker.getUnknownType();
      return constraint.flags & (ts.TypeFlags.Unknown | ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike)
        ? constraint
        : undefined;
    }
    let isGeneric = false;
    if (declaration.type) {
      walk(ts, declaration.type, (node) => {
        isGeneric ||=
          node.kind === ts.SyntaxKind.ThisType || (ts.isIdentifier(node) && typeParameters.includes(node.text));
      });
    }
    if (isGeneric) return undefined;
    return declaration.initializer ? checker.getNullableType(type, ts.TypeFlags.Undefined) : type;
  }

  propertyOf(type: ts.Type, member: ts.Symbol): ts.Symbol | undefined {
    const found = member.name.startsWith("__@")
      ? type.getProperties().find(({ escapedName }) => escapedName === member.escapedName)
      : type.getProperty(member.name);
    // `getProperty` falls back on the members of Object and Function, which the supertype does not declare.
    const isFallback = found && found.name in Function.prototype && !type.getProperties().includes(found);
    return isFallback ? undefined : found;
  }

  private isOverridable({ valueDeclaration, name }: ts.Symbol): boolean {
    const { ts } = this.parts;
    if (name === "prototype" || name === "constructor" || name.startsWith("#")) return false;
    return !valueDeclaration || !hasModifier(ts, valueDeclaration, ts.ModifierFlags.Private);
  }

  private readSupertypes(owner: ts.Node): Supertypes {
    const { ts, checker } = this.parts;
    let types: ts.Type[];
    if (ts.isObjectLiteralExpression(owner)) {
      const expected = checker.getContextualType(owner)?.getNonNullableType();
      types = expected
        ? (expected.isUnion() ? expected.types : [expected]).filter(
            (type) => type.getSymbol()?.valueDeclaration !== owner,
          )
        : [];
    } else {
      types = this.heritageOf(this.parts.names.of(owner)).map((node) => checker.getTypeAtLocation(node));
      // `extends Base` in a mixin is typed by the constraint of `Base`.
      const bases =
        (ts.isClassLike(owner) && checker.getDeclaredTypeOfSymbol(this.parts.names.of(owner)!).getBaseTypes()) || [];
      types.push(...bases.filter((base) => !types.some((type) => type.getSymbol() === base.getSymbol())));
      types.push(...types.flatMap((type) => this.interfacesWithOptionalMembers(type.getSymbol())));
    }
    return { types, isOpen: () => types.some((type) => this.isOpen(type)) };
  }

  /** A class may leave out the optional members of its interfaces, which a subclass can still implement. */
  private interfacesWithOptionalMembers(symbol: ts.Symbol | undefined): readonly ts.Type[] {
    const { ts, checker } = this.parts;
    if (!symbol || !(symbol.flags & ts.SymbolFlags.Class)) return [];
    return memo(this.optionalInterfaces, symbol, () => {
      // Set first, in case classes extend each other in a circle.
      this.optionalInterfaces.set(symbol, []);
      const found = this.heritageOf(symbol).flatMap((node) => {
        const type = checker.getTypeAtLocation(node);
        const isBase = (node.parent as ts.HeritageClause).token === ts.SyntaxKind.ExtendsKeyword;
        if (isBase) return this.interfacesWithOptionalMembers(type.getSymbol());
        return type.getProperties().some(({ flags }) => flags & ts.SymbolFlags.Optional) ? type : [];
      });
      return [...new Set(found)];
    });
  }

  private heritageOf(symbol: ts.Symbol | undefined): ts.Node[] {
    return (symbol?.declarations ?? []).flatMap((declaration) =>
      ((declaration as ts.ClassLikeDeclaration).heritageClauses ?? []).flatMap((clause) => [...clause.types]),
    );
  }

  /** Whether a type, or one that it extends, is `any` or does not resolve. */
  isOpen(type: ts.Type): boolean {
    const { ts, checker } = this.parts;
    if (type.flags & ts.TypeFlags.Any || checker.isErrorType(type)) return true;
    if (type.isIntersection()) return type.types.some((part) => this.isOpen(part));
    const symbol = type.getSymbol();
    if (!symbol) return false;
    if (!this.openTypes.has(symbol)) {
      this.openTypes.set(symbol, false);
      this.openTypes.set(
        symbol,
        this.heritageOf(symbol).some((node) => this.isOpen(checker.getTypeAtLocation(node))),
      );
    }
    return this.openTypes.get(symbol)!;
  }
}
