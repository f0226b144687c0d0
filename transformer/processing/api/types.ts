import type { AnnotationQueries, Element } from "./elements.js";

export type TypeKind =
  /** `string`, `number`, `boolean`, `bigint`, `symbol`, `void`, `null`, `undefined`, `never`, `unknown`, `any`, `object` */
  | "primitive"
  | "literal"
  /** A class, interface or enum. */
  | "declared"
  | "array"
  | "tuple"
  | "union"
  | "intersection"
  | "function"
  /** An object type without a name. */
  | "object"
  | "type parameter"
  /** A name that is unknown, perhaps because it is not generated yet. */
  | "unresolved"
  | "other";

/**
 * A type, and the way by which it was written. Its annotations are those on this use of it, as in
 * `Array</** @Size *\/ string>`. To write it into generated code, use `filer.typeReference`.
 */
export interface TypeMirror extends AnnotationQueries {
  readonly kind: TypeKind;
  /** False if it is, or contains, an unresolved type: the time to call `round.defer`. */
  readonly isResolved: boolean;
  /** The class, interface, enum, enum member, type alias or type parameter that it names. */
  readonly element: Element | undefined;
  /** For an array, its item type; for a tuple, its item types. */
  readonly typeArguments: readonly TypeMirror[];
  /** The members of a union or intersection. */
  readonly parts: readonly TypeMirror[];
  /** The value of a literal type. */
  readonly value: string | number | boolean | bigint | undefined;
  /** Of an array or tuple. */
  readonly isReadonly: boolean;
  /** Equal exactly for identical types, on every compiler. A class, interface or enum is identical only to itself. */
  readonly key: string;

  /** The aliases by which it was written, outermost first. Those of one member of a union are on that part. */
  readonly aliases: readonly Element[];
  /**
   * Everything on the way to it that can carry annotations, outermost first: the member that has it, annotated uses,
   * aliases, and the members that `T[K]` has led through.
   */
  readonly trail: readonly Element[];
  /** False if the trail may have gaps: the type is inferred, or computed in a way that cannot be followed. */
  readonly isWritten: boolean;
  /** Where it is not written, the annotated elements that may be missing from the trail. Mostly there are none. */
  readonly lostTrail: readonly Element[];
  /** The members of a union that the compiler has merged into this type, as `Mail | ""` is just `string`. Else empty. */
  readonly variants: readonly TypeMirror[];
  /** Like `key`, but equal only if the same annotations hold inside the two. It holds within a round, to end a recursion. */
  readonly writtenKey: string;
  /** For messages. */
  toString(): string;
}

/** A property of a type, with the type's arguments filled in. */
export interface Property {
  readonly name: string;
  readonly type: TypeMirror;
  readonly isOptional: boolean;
  readonly isReadonly: boolean;
  /** Whether its value may be `undefined`. Under `exactOptionalPropertyTypes`, being optional is not enough. */
  readonly acceptsUndefined: boolean;
  /** Where it is declared. Undefined for one that a mapped type makes up. */
  readonly element: Element | undefined;
  /** All of those: one for each member of an intersection, each overload, and a getter and its setter. */
  readonly declarations: readonly Element[];
}

export interface Parameter {
  readonly element: Element;
  readonly type: TypeMirror;
}

export interface Signature {
  readonly parameters: Parameter[];
  readonly returnType: TypeMirror;
}

export interface TupleItem {
  /** For a rest item, the type of each value. */
  readonly type: TypeMirror;
  readonly isOptional: boolean;
  readonly isRest: boolean;
  /** Its label. */
  readonly name: string | undefined;
}

/** Questions about types. */
export interface Types {
  /** Whether `strictNullChecks` is on. Without it, no union has `null` or `undefined`. */
  readonly tracksNull: boolean;
  isAssignable(source: TypeMirror, target: TypeMirror): boolean;
  /** Whether their keys are equal. */
  isSameType(a: TypeMirror, b: TypeMirror): boolean;
  /** What the type extends and implements, as its declaration writes it. */
  directSupertypes(type: TypeMirror): TypeMirror[];
  /** The type of a member within `type`, its type arguments filled in: `string` for `value: T` in `Box<string>`. */
  asMemberOf(type: TypeMirror, member: Element): TypeMirror;
  /** The parameters of a function type, or of the constructor that `new` calls for a class, an inherited one too. */
  parametersOf(type: TypeMirror): Parameter[];
  /** The ways to call a value of the type, in the order of its overloads. */
  signaturesOf(type: TypeMirror): Signature[];
  /** Those whose key is a string or a number, inherited ones and those of a mapped type too. No methods, and no `#names`. */
  propertiesOf(type: TypeMirror): Property[];
  /** The methods that `propertiesOf` leaves out. */
  methodsOf(type: TypeMirror): Property[];
  /** The type of the values under a string index signature: `number` for `Record<string, number>`. */
  indexTypeOf(type: TypeMirror): TypeMirror | undefined;
  /** All index signatures: for strings, numbers, symbols, templates and branded keys. */
  indexSignaturesOf(type: TypeMirror): { key: TypeMirror; value: TypeMirror }[];
  /** Empty for any type but a tuple. */
  tupleItemsOf(type: TypeMirror): TupleItem[];
  /** `["id-", number, ""]` for `` `id-${number}` ``: texts and types by turns. Empty for any other kind of type. */
  templatePartsOf(type: TypeMirror): (string | TypeMirror)[];
  /** What a value of the type may be: the members of a union or an enum, with `boolean` as one, or else the type. */
  alternativesOf(type: TypeMirror): TypeMirror[];
  /** What `await` gives for a value of the type. */
  awaited(type: TypeMirror): TypeMirror;
  /** The type without `null` and `undefined`. */
  nonNullable(type: TypeMirror): TypeMirror;
  /** The bound after `extends` of a type parameter. */
  constraintOf(type: TypeMirror): TypeMirror | undefined;
}
