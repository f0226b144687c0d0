import { AnnotatedElement, recorded } from "./annotated-element.js";
import type { AnyAnnotation } from "./annotation-types.js";
import { instances } from "./annotation.js";
import { Declaration } from "./declaration.js";
import type { Follow, RecordedDeclaration, RecordedType } from "./record.js";
import type { Type } from "./type.js";

type Access = [get: (object: unknown) => unknown, set?: (object: unknown, value: unknown) => void];

/** A type as it was written in one place, with the `TYPE_USE` annotations that stand on it. */
export class AnnotatedType extends AnnotatedElement {
  readonly #record: RecordedType;
  readonly #follow: Follow | undefined;
  readonly #owner: Type;
  readonly #type: Type | undefined;

  /** @internal */
  constructor(record: RecordedType | string = "unknown", follow: Follow | undefined, owner: Type, type?: Type) {
    super();
    this.#record = typeof record === "string" ? { name: record } : record;
    this.#follow = follow;
    this.#owner = owner;
    this.#type = type;
  }

  protected written(): AnyAnnotation[] {
    return recorded(this.#record.annotations, this.#follow);
  }

  getType(): Type {
    const { name, link } = this.#record;
    return this.#type ?? this.#owner.related({ kind: "type", name, link, opaque: true }, this.#follow);
  }

  /** The type arguments; for an array, tuple, union or intersection, its parts. */
  getAnnotatedActualTypeArguments(): AnnotatedType[] {
    return (this.#record.arguments ?? []).map((record) => new AnnotatedType(record, this.#follow, this.#owner));
  }
}

class Owned extends Declaration {
  /** @internal */
  constructor(
    record: RecordedDeclaration,
    follow: Follow | undefined,
    /** @internal */ readonly owner: Type,
  ) {
    super(record, follow);
  }

  override getTypeParameters(): TypeVariable[] {
    return typeVariablesOf(this, this.owner);
  }

  protected annotatedType(): AnnotatedType {
    return new AnnotatedType(this.record.type, this.follow, this.owner);
  }
}

/** A type parameter. */
export class TypeVariable extends Owned {
  /** What stands after `extends`: each part of an intersection, or `unknown` if there is nothing. */
  getAnnotatedBounds(): AnnotatedType[] {
    return (this.record.bounds ?? [undefined]).map((bound) => new AnnotatedType(bound, this.follow, this.owner));
  }
}

/** @internal */
export const typeVariablesOf = ({ record, follow }: Declaration, owner: Type): TypeVariable[] =>
  (record.typeParameters ?? []).map((parameter) => new TypeVariable(parameter, follow, owner));

export class Parameter extends Owned {
  getType(): Type {
    return this.annotatedType().getType();
  }

  getAnnotatedType(): AnnotatedType {
    return this.annotatedType();
  }
}

class Member extends Owned {
  /** @internal A symbol that JavaScript knows, for a member without metadata. */
  symbol?: symbol;

  getDeclaringClass(): Type {
    return this.owner;
  }

  override getName(): string {
    const key = this.getKey();
    return typeof key === "symbol" ? `[${key.description}]` : key;
  }

  /** The property key: the name, or the symbol of a symbol-named member. */
  getKey(): string | symbol {
    const { key, name } = this.record;
    const value = key === undefined ? (this.symbol ?? name) : this.follow!(key);
    return typeof value === "symbol" ? value : String(value);
  }

  override getModifiers(): string[] {
    const modifiers = super.getModifiers();
    return modifiers.includes("private") || modifiers.includes("protected") ? modifiers : ["public", ...modifiers];
  }

  /** A static member needs no object. */
  protected receiver(object: unknown): Record<string | symbol, unknown> {
    return (this.record.modifiers?.includes("static") ? this.owner.target : object) as Record<string | symbol, unknown>;
  }

  protected access(): Access | undefined {
    const { access, name, modifiers } = this.record;
    if (access !== undefined) return this.follow!(access) as Access;
    if (!name.startsWith("#") || !modifiers?.includes("private")) return undefined;
    throw new Error(`'${name}' is reachable only if it has a RUNTIME annotation.`);
  }

  protected read(object: unknown): unknown {
    const access = this.access();
    return access ? access[0](this.receiver(object)) : this.receiver(object)[this.getKey()];
  }
}

/** A property, accessor, enum member, exported variable or annotation element. */
export class Field extends Member {
  getType(): Type {
    return this.annotatedType().getType();
  }

  getAnnotatedType(): AnnotatedType {
    return this.annotatedType();
  }

  /** The default of an annotation's element. */
  getDefaultValue(): unknown {
    const value = this.record.default;
    return value === undefined ? undefined : instances.decode(value, this.follow!)[0];
  }

  get(object?: unknown): unknown {
    return this.read(object);
  }

  set(object: unknown, value: unknown): void {
    const access = this.access();
    if (!access) this.receiver(object)[this.getKey()] = value;
    else if (access[1]) access[1](this.receiver(object), value);
    else throw new TypeError(`'${this.getName()}' has no setter.`);
  }
}

class Executable extends Member {
  getParameters(): Parameter[] {
    return (this.record.parameters ?? []).map((record) => new Parameter(record, this.follow, this.owner));
  }

  getParameterAnnotations(): AnyAnnotation[][] {
    return this.getParameters().map((parameter) => parameter.getAnnotations());
  }

  /** Each overload signature with its own annotations. This member has those of all of them. */
  getOverloads(): this[] {
    const Kind = this.constructor as new (record: RecordedDeclaration, follow: Follow | undefined, owner: Type) => this;
    return this.record.overloads?.map((record) => new Kind(record, this.follow, this.owner)) ?? [this];
  }
}

export class Method extends Executable {
  getReturnType(): Type {
    return this.annotatedType().getType();
  }

  getAnnotatedReturnType(): AnnotatedType {
    return this.annotatedType();
  }

  /** Calls the method as `object.method(...args)` does, so an override wins. */
  invoke(object?: unknown, ...args: unknown[]): unknown {
    if (this.record.kind === "function") return Reflect.apply(this.owner.target as () => unknown, object, args);
    const value = this.read(object);
    return this.record.kind === "accessor" ? value : Reflect.apply(value as () => unknown, this.receiver(object), args);
  }
}

export class Constructor<T = unknown> extends Executable {
  newInstance(...args: unknown[]): T {
    return this.owner.newInstance(...args) as T;
  }
}
