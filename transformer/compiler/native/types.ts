// Symbols, types and signatures of TypeScript 7. Each answer is a request, so each is remembered.
import type ts from "typescript";
import { memo } from "../../model/memo.js";
import type { Signature, Symbol, Type } from "../checker.js";
import type { Client, ast, sync } from "./client.js";

/** The trees of the two compilers are alike in all that the interface lets through. */
export const asNative = <N extends ast.Node = ast.Node>(node: ts.Node): N => node as unknown as N;
export const fromNative = <N extends ts.Node = ts.Node>(node: ast.Node | undefined): N => node as unknown as N;

/** Makes the one wrapper of each of a checker's objects. */
export class Wrappers {
  private readonly symbols = new Map<sync.Symbol, NativeSymbol>();
  private readonly types = new Map<sync.Type, NativeType>();

  constructor(
    readonly client: Client,
    readonly project: sync.Project,
    /** Told of each tree that a declaration leads to. */
    private readonly onTree: (file: ts.SourceFile) => void,
  ) {}

  readonly symbol = <S extends sync.Symbol | undefined>(raw: S) =>
    (raw && memo(this.symbols, raw, () => new NativeSymbol(raw, this))) as S extends undefined
      ? undefined
      : NativeSymbol;

  readonly type = <T extends sync.Type | undefined>(raw: T) =>
    (raw && memo(this.types, raw, () => new NativeType(raw, this))) as T extends undefined ? undefined : NativeType;

  readonly signature = (raw: sync.Signature): NativeSignature => new NativeSignature(raw, this);

  readonly declaration = (handle: sync.NodeHandle | undefined): ts.Declaration | undefined => {
    const node = fromNative<ts.Declaration>(handle?.resolve(this.project));
    if (node) this.onTree(node.getSourceFile());
    return node;
  };
}

export class NativeSymbol implements Symbol {
  readonly name: string;
  readonly escapedName: unknown;
  readonly flags: number;
  private all: ts.Declaration[] | undefined;
  private first: ts.Declaration | undefined;

  constructor(
    readonly raw: sync.Symbol,
    private readonly wrap: Wrappers,
  ) {
    ({ name: this.name, escapedName: this.escapedName, flags: this.flags } = raw);
  }

  get declarations(): ts.Declaration[] | undefined {
    this.all ??= this.raw.declarations.flatMap((handle) => this.wrap.declaration(handle) ?? []);
    return this.all.length ? this.all : undefined;
  }

  get valueDeclaration(): ts.Declaration | undefined {
    return (this.first ??= this.wrap.declaration(this.raw.valueDeclaration));
  }
}

export class NativeSignature implements Signature {
  private list: Symbol[] | undefined;

  constructor(
    readonly raw: sync.Signature,
    private readonly wrap: Wrappers,
  ) {}

  get declaration(): ts.Declaration | undefined {
    return this.wrap.declaration(this.raw.declaration);
  }

  get parameters(): Symbol[] {
    return (this.list ??= this.raw.getParameters().map(this.wrap.symbol));
  }

  getReturnType(): Type {
    return this.wrap.type(this.raw.getReturnType());
  }

  getTypeParameterAtPosition(index: number): Type {
    return this.wrap.type(this.raw.getTypeParameterAtPosition(index));
  }
}

export class NativeType implements Type {
  readonly flags: number;
  private readonly answers = new Map<string, unknown>();

  constructor(
    readonly raw: sync.Type,
    private readonly wrap: Wrappers,
  ) {
    this.flags = raw.flags;
  }

  get aliasSymbol(): Symbol | undefined {
    return this.once("alias", () => this.wrap.symbol(this.raw.getAliasSymbol()));
  }

  get aliasTypeArguments(): Type[] | undefined {
    const types = this.once("alias arguments", () => this.raw.getAliasTypeArguments().map(this.wrap.type));
    return types.length ? types : undefined;
  }

  get types(): NativeType[] {
    return this.once("types", () => (this.raw as sync.UnionType).getTypes().map(this.wrap.type));
  }

  getSymbol(): Symbol | undefined {
    return this.once("symbol", () => this.wrap.symbol(this.raw.getSymbol()));
  }

  getProperties(): Symbol[] {
    return this.once("properties", () => this.raw.getProperties().map(this.wrap.symbol));
  }

  getProperty(name: string): Symbol | undefined {
    return this.once(`.${name}`, () => this.wrap.symbol(this.raw.getProperty(name)));
  }

  getCallSignatures(): Signature[] {
    return this.once("calls", () => this.raw.getCallSignatures().map(this.wrap.signature));
  }

  getConstructSignatures(): Signature[] {
    return this.once("constructs", () => this.raw.getConstructSignatures().map(this.wrap.signature));
  }

  getNumberIndexType(): Type | undefined {
    return this.wrap.type(this.raw.getNumberIndexType());
  }

  getStringIndexType(): Type | undefined {
    return this.wrap.type(this.raw.getStringIndexType());
  }

  getBaseTypes(): Type[] | undefined {
    return this.once("bases", () => this.raw.getBaseTypes()?.map(this.wrap.type));
  }

  getNonNullableType(): Type {
    return this.once("non-nullable", () => this.wrap.type(this.raw.getNonNullableType()));
  }

  getConstraint(): Type | undefined {
    return this.once("constraint", () => this.wrap.type(this.wrap.project.checker.getBaseConstraintOfType(this.raw)));
  }

  isUnion(): this is Type & { types: Type[] } {
    return this.raw.isUnionType();
  }

  isIntersection(): this is Type & { types: Type[] } {
    return this.raw.isIntersectionType();
  }

  /** An answer about this type, asked for once. */
  once<T>(question: string, ask: () => T): T {
    return memo(this.answers, question, ask) as T;
  }
}
