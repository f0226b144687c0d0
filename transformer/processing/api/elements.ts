import type { Annotation, AnyAnnotation, AnyAnnotationType, Class } from "../../../runtime/annotation-types.js";
import type { ParameterSpec } from "./editor.js";
import type { Decorator } from "./decorators.js";
import type { TypeMirror } from "./types.js";

export type ElementKind =
  | "class"
  | "interface"
  | "enum"
  | "type alias"
  | "annotation type"
  | "field"
  | "accessor"
  | "enum member"
  | "method"
  | "constructor"
  | "parameter"
  | "function"
  | "variable"
  | "local variable"
  | "type parameter"
  | "type"
  | "namespace"
  | "module";

/** An annotation as a processor sees it: no class is loaded yet, so its `Element` stands in its place. */
export type Mirror<V> = V extends Class
  ? Element
  : V extends readonly (infer Item)[]
    ? readonly Mirror<Item>[]
    : V extends AnyAnnotation
      ? { readonly [K in keyof V]: K extends keyof AnyAnnotation ? V[K] : Mirror<V[K]> }
      : V;

/** As in reflection, but for every retention. */
export interface AnnotationQueries {
  isAnnotationPresent(type: AnyAnnotationType): boolean;
  getAnnotation<A extends AnyAnnotationType>(type: A): Mirror<Annotation<A>> | undefined;
  getAnnotations(): AnyAnnotation[];
  getAnnotationsByType<A extends AnyAnnotationType>(type: A): Mirror<Annotation<A>>[];
  getDeclaredAnnotation<A extends AnyAnnotationType>(type: A): Mirror<Annotation<A>> | undefined;
  getDeclaredAnnotations(): AnyAnnotation[];
  getDeclaredAnnotationsByType<A extends AnyAnnotationType>(type: A): Mirror<Annotation<A>>[];
}

/** A declaration. It is the same object in every round, and its types resolve as soon as they are generated. */
export interface Element extends AnnotationQueries {
  readonly kind: ElementKind;
  /** As written: `save`, `#id`, `constructor`, `[Symbol.iterator]`. A module's is its path without extension. */
  readonly name: string;
  /** With the namespaces and types around it: `Models.User.save`. */
  readonly qualifiedName: string;
  /**
   * Any of `export`, `default`, `public`, `protected`, `private` (also for `#name`), `abstract`, `static`, `readonly`,
   * `async`, `optional` (also for a parameter with a default), `rest`, `generator`, and `get` or `set`.
   */
  readonly modifiers: readonly string[];
  /** The text of the doc comment, without its delimiters and annotations. */
  readonly docComment: string | undefined;
  /** Relative to the tsconfig, with forward slashes. */
  readonly fileName: string;
  /** Whether it is declared outside the project. Such an element has only its CLASS and RUNTIME annotations. */
  readonly isFromDependency: boolean;
  /** Whether the compiler's own library declares it, as it does `Date`. */
  readonly isBuiltIn: boolean;
  /** Whether it has an initialiser or a body. */
  readonly isImplemented: boolean;
  /** Undefined for a module. */
  readonly enclosingElement: Element | undefined;
  /** Members, or the declarations of a module or namespace. Each overload is one; a parameter property is a field. */
  readonly enclosedElements: readonly Element[];
  readonly parameters: readonly Element[];
  readonly typeParameters: readonly Element[];
  /** The type that it declares, or that it has. */
  readonly type: TypeMirror;
  /** Of a function, method or getter. */
  readonly returnType: TypeMirror | undefined;
  /** What a class extends. */
  readonly superclass: TypeMirror | undefined;
  /** What a class implements, or an interface extends. */
  readonly interfaces: readonly TypeMirror[];

  /** Its ordinary decorators, in source order. Annotations are not among them, and a `.d.ts` has none. */
  readonly decorators: readonly Decorator[];
  /** The first that is the one named, as for `elements.getElement`, under any import, or among their parts. */
  getDecorator(name: string): Decorator | undefined;
}

/** A member that a processor has added. Its types are source text, to be put into other generated code. */
export interface AddedMember {
  readonly kind: "method" | "accessor" | "field";
  readonly name: string;
  /** Any of `private`, `static`, `readonly`, `async`, `get` and `set`. */
  readonly modifiers: readonly string[];
  readonly typeParameters: readonly string[];
  readonly parameters: readonly ParameterSpec[];
  /** Of a field or accessor. */
  readonly type: string | undefined;
  /** Of a method. */
  readonly returnType: string | undefined;
  /** The processor that has added it. */
  readonly processor: string;
}

/** What the initialisers and the constructor of one class do. Methods that they call are not looked into. */
export interface Construction {
  /** Whether the constructor calls `Object.freeze(this)`. */
  readonly freezes: boolean;
  /** By the name of each field that it computes from parameters or from the object. */
  readonly computed: ReadonlyMap<string, ComputedField>;
}

export interface ComputedField {
  /** The names of the members and parameters that it is computed from. */
  readonly sources: readonly string[];
  /** Whether its value may keep the object, as a closure or a bound method does. */
  readonly isBound: boolean;
}

/** Questions about elements. */
export interface Elements {
  /** A type's own members, then those that it inherits and does not override. Private ones are not inherited. */
  getAllMembers(type: Element): Element[];
  /** Those that processors have added to a class so far, in that order. No other query has them. */
  getAddedMembers(type: Element): AddedMember[];
  /** Undefined unless the project has the class's code. */
  getConstruction(type: Element): Construction | undefined;
  /** The members of direct supertypes that this one overrides or implements. */
  getOverridden(member: Element): Element[];
  /**
   * Finds a declaration: `"./src/user.ts#User"` (relative to the tsconfig), `"a-package#Name"` (if the program imports
   * that package, by whichever of its paths), or `"Models.User"` for a global or a top-level declaration of the project.
   */
  getElement(name: string): Element | undefined;
  /** The declaration of an annotation type, for its elements and meta-annotations. Undefined for a built-in one. */
  getAnnotationElement(type: AnyAnnotationType): Element | undefined;
  /** The elements that have the annotation in the declaration files that the program has loaded. */
  getDependencyElementsAnnotatedWith(type: AnyAnnotationType): Element[];
  /** Those in all of the project's sources so far, whichever round or build they were offered in. */
  getProjectElementsAnnotatedWith(type: AnyAnnotationType): Element[];
  /**
   * The files of the cycle that an import of `target` would close, if one were added to the file of `importer` and code
   * that runs while the cycle loads could meet what is not there yet. Else undefined.
   */
  getHarmfulCycle(importer: Element, target: Element): string[] | undefined;
  /** Whether a module exports it, in whichever way, so that generated code can name it. */
  isExported(element: Element): boolean;
  /** By `@Deprecated` or by the JSDoc tag. */
  isDeprecated(element: Element): boolean;
  getDeprecation(element: Element): { since: string; forRemoval: boolean; reason: string } | undefined;
}
