import type { AnnotatedElement } from "./annotated-element.js";
import type { AnyAnnotation, Class } from "./annotation-types.js";
import { definitions } from "./annotation.js";
import { Declaration } from "./declaration.js";
import { isAnnotationType } from "./definition.js";
import {
  AnnotatedType,
  Constructor,
  Field,
  Method,
  typeVariablesOf,
  type Parameter,
  type TypeVariable,
} from "./members.js";
import { assertAbsenceIsKnown } from "./missing-plugin.js";
import { isClass, observeClass, observeObject, observeParameters } from "./observed.js";
import { metadataOf, MODULE_METADATA_PREFIX } from "./record.js";
import type { Description, Follow, Metadata, RecordedDeclaration } from "./record.js";

type Member = Field | Method;
type Key = string | symbol;

const types = new WeakMap<object, Type>();
const PRIMITIVE = /^[a-z]+$/;

/** A class, interface, enum, annotation type, function, namespace or module, as `reflect` gives it. */
export class Type<T = unknown> extends Declaration {
  #declared?: [fields: Field[], methods: Method[]];
  readonly #public: [Map<Key, Field>?, Map<Key, Method>?] = [];

  /** @internal */
  constructor(
    record: RecordedDeclaration,
    follow: Follow | undefined,
    /** The class, enum or other value that this type stands for, if it has one at run time. */
    readonly target?: object,
  ) {
    super(record, follow);
  }

  /** @internal The type that a record describes, or links to. */
  related(record: RecordedDeclaration, follow: Follow | undefined): Type {
    return described({ record, follow: follow! });
  }

  protected override written(): AnyAnnotation[] {
    this.#assertDescribed();
    return super.written();
  }

  protected override inheritsFrom(): AnnotatedElement | undefined {
    return this.getSuperclass();
  }

  /** The name without enclosing namespaces. Empty for an anonymous class. */
  getSimpleName(): string {
    const { name, kind } = this.record;
    return kind === "type" || kind === "module" ? name : name.slice(name.lastIndexOf(".") + 1);
  }

  /** The namespace or module that declares the type. Known only for a type with metadata. */
  getPackage(): Declaration | undefined {
    return this.record.package && new Declaration(this.record.package, this.follow);
  }

  isInterface(): boolean {
    return this.record.kind === "interface" || this.isAnnotation();
  }

  isEnum(): boolean {
    return this.record.kind === "enum";
  }

  isAnnotation(): boolean {
    return this.record.kind === "annotation";
  }

  /** The class after `extends`; undefined if there is none. */
  getSuperclass(): Type | undefined {
    if (this.record.kind !== "class" || !this.target) return undefined;
    const metadata = metadataOf(this.target);
    let base = this.target;
    // A subclass that a decorator put in a class's place shares its metadata, and both count as one class.
    for (let next: object = base; metadata && next; next = Object.getPrototypeOf(next) as object) {
      if (metadataOf(next) === metadata) base = next;
    }
    base = Object.getPrototypeOf(base) as object;
    return typeof base === "function" && base.prototype ? typeOf(base) : undefined;
  }

  /** What a class implements, or an interface extends. */
  getInterfaces(): Type[] {
    return (this.record.interfaces ?? []).map((record) => described({ record, follow: this.follow! }));
  }

  /** The superclass as `extends` writes it. */
  getAnnotatedSuperclass(): AnnotatedType | undefined {
    const type = this.getSuperclass();
    return type && new AnnotatedType(this.record.superclass, this.follow, this, type);
  }

  /** The interfaces as `implements` or `extends` writes them. */
  getAnnotatedInterfaces(): AnnotatedType[] {
    return this.getInterfaces().map(
      (type, index) => new AnnotatedType(this.record.interfaces![index]!.type, this.follow, this, type),
    );
  }

  override getTypeParameters(): TypeVariable[] {
    return typeVariablesOf(this, this);
  }

  getConstructors(): Constructor<T>[] {
    return this.getDeclaredConstructors().filter(isPublic);
  }

  getDeclaredConstructors(): Constructor<T>[] {
    if (this.record.kind !== "class") return [];
    const own = this.record.members?.find((member) => member.kind === "constructor");
    // A class without a constructor takes what its superclass takes. Without metadata, only its text tells.
    const isImplicit =
      !own &&
      this.target &&
      (this.follow ||
        !/\bconstructor\s*\((?!\)\s*\{\s*super\(\.\.\.arg)/.test(Function.prototype.toString.call(this.target)));
    const [inherited] = (isImplicit && this.getSuperclass()?.getDeclaredConstructors()) || [];
    if (inherited) return [new Constructor(inherited.record, inherited.follow, this)];
    const record = own ?? {
      kind: "constructor",
      name: "constructor",
      parameters: this.target && observeParameters(this.target),
    };
    return [new Constructor(record, this.follow, this)];
  }

  newInstance(...args: unknown[]): T {
    if (this.record.kind !== "class" || !this.target || this.getModifiers().includes("abstract")) {
      throw new TypeError(`'${this.getName()}' is not a concrete class.`);
    }
    return Reflect.construct(this.target as Class, args) as T;
  }

  /** The public fields, inherited ones included. */
  getFields(): Field[] {
    return [...this.#publicMembers<Field>(0).values()];
  }

  /** The public methods, inherited ones included. */
  getMethods(): Method[] {
    return [...this.#publicMembers<Method>(1).values()];
  }

  /** The type's own fields, whatever their visibility, in source order. */
  getDeclaredFields(): Field[] {
    return [...this.#members()[0]];
  }

  /** The type's own methods, whatever their visibility, in source order. */
  getDeclaredMethods(): Method[] {
    return [...this.#members()[1]];
  }

  getField(name: Key): Field {
    return this.#publicMembers<Field>(0).get(name) ?? this.#find(this.getFields(), name, "public field");
  }

  getMethod(name: Key): Method {
    return this.#publicMembers<Method>(1).get(name) ?? this.#find(this.getMethods(), name, "public method");
  }

  getDeclaredField(name: Key): Field {
    return this.#find(this.#members()[0], name, "field");
  }

  getDeclaredMethod(name: Key): Method {
    return this.#find(this.#members()[1], name, "method");
  }

  #find<M extends Member>(members: M[], name: Key, kind: string): M {
    const named = members.filter((member) => member.getKey() === name || member.getName() === name);
    const found = named.find((member) => !isStatic(member)) ?? named[0];
    if (!found) throw new Error(`'${this.getName()}' has no ${kind} '${String(name)}'.`);
    return found;
  }

  #assertDescribed(): void {
    if (this.record.opaque && !PRIMITIVE.test(this.record.name)) {
      throw new Error(`Only the name of '${this.getName()}' is known. Use reflect() on it.`);
    }
  }

  #publicMembers<M extends Member>(which: 0 | 1): Map<Key, M> {
    if (this.#public[which]) return this.#public[which] as Map<Key, M>;
    const members = new Map<Key, Member>();
    const hierarchy = new Set<Type>([this]);
    for (const type of hierarchy) {
      for (const member of type.#members()[which]) {
        // A static member and an instance member may share a name; the plain key is the instance member's.
        const key = isStatic(member) ? `static ${member.getName()}` : member.getKey();
        if (isPublic(member) && !members.has(key)) members.set(key, member);
      }
      const bases = type.isInterface() ? type.getInterfaces() : [type.getSuperclass()];
      for (const base of bases) if (base && !base.record.opaque) hierarchy.add(base);
    }
    this.#public[which] = members as Map<Key, Field & Method>;
    return members as Map<Key, M>;
  }

  #members(): [Field[], Method[]] {
    if (this.#declared) return this.#declared;
    this.#assertDescribed();
    const fields: Field[] = [];
    const methods: Method[] = [];
    for (const [record, follow, key] of this.#memberRecords()) {
      const add = <M extends Member>(members: M[], member: M) => {
        if (typeof key === "symbol") member.symbol = key;
        members.push(member);
      };
      if (record.kind === "method" || record.method) add(methods, new Method(record, follow, this));
      if (record.kind !== "method" && record.kind !== "constructor") add(fields, new Field(record, follow, this));
    }
    return (this.#declared = [fields, methods]);
  }

  #memberRecords(): [RecordedDeclaration, Follow | undefined, Key?][] {
    const { record, follow, target } = this;
    const isContainer = record.kind === "module" || record.kind === "namespace";
    if (!target || (follow && !isContainer)) return (record.members ?? []).map((member) => [member, follow]);
    if (typeof target === "function") {
      assertAbsenceIsKnown();
      return observeClass(target).map(({ record, key }) => [record, undefined, key]);
    }
    const descriptions: Description[] = [...(follow ? [{ record, follow }] : []), ...moduleDescriptions(target)];
    return observeObject(target as Record<string, unknown>).map(({ record, value }) => {
      for (const { record: container, follow } of descriptions) {
        const member = container.members?.find(({ name }) => name === record.name);
        if (member) return [member, follow];
      }
      if (isAnnotationType(value)) return [{ ...record, kind: "field" }, follow];
      if (record.kind !== "method") return [record, follow];
      const own = typeOf(value as object);
      const modifiers = ["static", ...own.getModifiers()];
      return [{ ...record, ...own.record, kind: "method", name: record.name, modifiers }, own.follow];
    });
  }
}

/** A function, which is a type to `reflect` and has a method's queries too. */
export class FunctionType extends Type {
  readonly #method = new Method(this.record, this.follow, this);

  getParameters(): Parameter[] {
    return this.#method.getParameters();
  }

  getParameterAnnotations(): AnyAnnotation[][] {
    return this.#method.getParameterAnnotations();
  }

  getReturnType(): Type {
    return this.#method.getReturnType();
  }

  getOverloads(): Method[] {
    return this.#method.getOverloads();
  }

  /** Calls the function with `object` as `this`. */
  invoke(object?: unknown, ...args: unknown[]): unknown {
    return this.#method.invoke(object, ...args);
  }
}

const isPublic = (member: Declaration) => member.getModifiers().includes("public");
const isStatic = (member: Declaration) => member.getModifiers().includes("static");

function moduleDescriptions(target: { default?: { __esModule?: boolean } }): Description[] {
  // CommonJS keeps it on the prototype, which an import from an ES module leaves behind.
  const holder = (Symbol.toStringTag in target && target.default?.__esModule ? target.default : target) as Record<
    string,
    Metadata
  >;
  const found = [];
  for (const key in holder) if (key.startsWith(MODULE_METADATA_PREFIX)) found.push(definitions.open(holder[key]!));
  return found;
}

/** The type that `target` itself is; never the type of which it is an instance. */
export function typeOf(target: object): Type {
  let type = types.get(target);
  if (!type) {
    const { record, follow } = describe(target);
    types.set(target, (type = new (record.kind === "function" ? FunctionType : Type)(record, follow, target)));
  }
  return type;
}

export function described({ record, follow }: Description): Type {
  if (record.link === undefined) return new Type(record, follow);
  const type = typeOf(follow(record.link) as object);
  // An enum without annotations does not know its own name.
  type.record.name ||= record.name;
  return type;
}

/** The type behind a value that `reflect` has seen before. */
export const knownType = (target: object): Type | undefined => types.get(target);

function describe(target: object): { record: RecordedDeclaration; follow?: Follow } {
  if (isAnnotationType(target)) return definitions.of(target);
  const metadata = metadataOf(target);
  if (metadata) return definitions.open(metadata);
  if (typeof target === "function") {
    // A constructor function compiled for ES5 shows by the members of its prototype.
    const constructs = isClass(target) || Reflect.ownKeys((target.prototype as object | undefined) ?? {}).length > 1;
    return {
      record: { kind: constructs ? "class" : "function", name: target.name, parameters: observeParameters(target) },
    };
  }
  const members = observeObject(target as Record<string, unknown>);
  const own = moduleDescriptions(target).find(({ record }) =>
    members.every(({ key }) => key === "default" || record.exports?.includes(key as string)),
  );
  if (own) return own;
  const isModule = Symbol.toStringTag in target || "__esModule" in target;
  const isEnum = members.length > 0 && members.every(({ value }) => /^(string|number)$/.test(typeof value));
  return { record: { kind: isModule ? "module" : isEnum ? "enum" : "namespace", name: "" } };
}
