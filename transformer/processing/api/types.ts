import type { Element } from "./elements.js";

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

/** A type. To write one into generated code, use `filer.typeReference`. */
export interface TypeMirror {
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
  /** For messages. */
  toString(): string;
}

/** A property of a type, with the type's arguments filled in. */
export interface Property {
  readonly name: string;
  readonly type: TypeMirror;
  readonly isOptional: boolean;
  /** Where it is declared. Undefined for one that a mapped type makes up. */
  readonly element: Element | undefined;
}

/** Questions about types. */
export interface Types {
  isAssignable(source: TypeMirror, target: TypeMirror): boolean;
  isSameType(a: TypeMirror, b: TypeMirror): boolean;
  /** What the type extends and implements, as its declaration writes it. */
  directSupertypes(type: TypeMirror): TypeMirror[];
  /** The type of a member within `type`, its type arguments filled in: `string` for `value: T` in `Box<string>`. */
  asMemberOf(type: TypeMirror, member: Element): TypeMirror;
  /** The parameters of a function type, or of the constructor that `new` calls for a class, an inherited one too. */
  parametersOf(type: TypeMirror): { element: Element; type: TypeMirror }[];
  /** Those of a class, interface, object type, mapped type or intersection, inherited and private ones too. No methods. */
  propertiesOf(type: TypeMirror): Property[];
  /** The type of the values under a string index signature: `number` for `Record<string, number>`. */
  indexTypeOf(type: TypeMirror): TypeMirror | undefined;
  /** What a value of the type may be: the members of a union or an enum, with `boolean` as one, or else the type. */
  alternativesOf(type: TypeMirror): TypeMirror[];
  /** What `await` gives for a value of the type. */
  awaited(type: TypeMirror): TypeMirror;
  /** The type without `null` and `undefined`. */
  nonNullable(type: TypeMirror): TypeMirror;
  /** The bound after `extends` of a type parameter. */
  constraintOf(type: TypeMirror): TypeMirror | undefined;
}
