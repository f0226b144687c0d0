/*! ts-apt runtime */

/** Any class, abstract ones included. */
export type Class<T = unknown> = abstract new (...args: never) => T;

/** One use of any annotation. */
export interface AnyAnnotation {
  annotationType(): AnyAnnotationType;
  /** Whether `other` is a use of the same annotation with equal values. */
  equals(other: unknown): boolean;
  /** The annotation as Java prints it: `@Range(min=1, max=20)`. */
  toString(): string;
}

/** Fits every place where a standard or an experimental decorator may stand. */
interface Decorator {
  (target: unknown, context?: unknown, descriptor?: unknown): void;
}

/** Any annotation type: what `annotation()` returns. */
export interface AnyAnnotationType {
  (target: unknown, context: unknown, descriptor?: unknown): void;
  readonly name: string;
  readonly prototype: AnyAnnotation;
}

interface AnnotationMethods<E> extends AnyAnnotation {
  annotationType(): AnnotationType<E>;
}

type Plain<V> = V extends AnnotationMethods<infer Nested> ? AnnotationOf<Nested> : V;
type Read<V> = V extends readonly (infer Item)[] ? readonly Plain<Item>[] : Plain<V>;
type Written<V> = V extends readonly (infer Item)[] ? Plain<Item> | readonly Plain<Item>[] : Plain<V>;
type Shorthand<E> = E extends { value: infer V } ? Written<V> : never;

// A type cannot tell a required element from one with a default, so the plugin reports missing ones.
type Values<E> = [keyof E] extends [never] ? Record<string, never> : { readonly [K in keyof E]?: Written<E[K]> };

/** What `Annotation<typeof A>` stands for, by the class of `A`'s elements. Emitted declarations name it. */
export type AnnotationOf<E> = { readonly [K in keyof E]: Read<E[K]> } & AnnotationMethods<E>;

/** The type of `Column({ … })`: a decorator to stock compilers, and a value for a nested annotation. */
export type AnnotationUse<E> = AnnotationOf<E> & Decorator;

/**
 * An annotation type whose elements are the properties of `E`. Write it out under `isolatedDeclarations`:
 *
 * ```ts
 * export const Column: AnnotationType<ColumnElements> = annotation(ColumnElements);
 * ```
 */
export interface AnnotationType<E = object> {
  (target: unknown, context: unknown, descriptor?: unknown): void;
  // An experimental class decorator and `@Uses(SomeClass)` are the same call; `& void` satisfies both.
  (target: Class): [Extract<Shorthand<E>, Class>] extends [never] ? void : AnnotationUse<E> & void;
  (values?: Values<E> | Shorthand<E>): AnnotationUse<E>;
  readonly name: string;
  readonly prototype: AnnotationOf<E>;
}

/** One use of the annotation `A`, with its elements as read-only properties: `Annotation<typeof Column>`. */
export type Annotation<A extends AnyAnnotationType = AnyAnnotationType> = A["prototype"];
