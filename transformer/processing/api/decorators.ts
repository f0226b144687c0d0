import type { Element } from "./elements.js";
import type { TypeMirror } from "./types.js";

/** An ordinary decorator. It runs as ever; a processor only reads it. */
export interface Decorator {
  /** As its declaration has it, whatever an import calls it. */
  readonly name: string;
  /** Its declaration; undefined for an expression that names none. */
  readonly element: Element | undefined;
  /** Empty if it is not called. */
  readonly arguments: readonly DecoratorArgument[];
  /**
   * The decorators that it stands for, if it only returns another, or `applyDecorators(…)` of several. They have its
   * arguments in the place of its parameters. Undefined if it is opaque: it has code of its own, or is only declared.
   */
  readonly parts: readonly Decorator[] | undefined;
}

/** An argument of a decorator, or a part of one. */
export interface DecoratorArgument {
  /** As it is written. */
  readonly text: string;
  readonly type: TypeMirror;
  /** Whether it is a constant as for an annotation, `null`, `undefined`, or an array or object of such. */
  readonly isConstant: boolean;
  /** Undefined unless it is constant. An enum member gives its value, and a class its element. */
  readonly value: unknown;
  /** The parts of an object literal, also of one that a `const` holds. */
  readonly properties: Readonly<Record<string, DecoratorArgument | undefined>> | undefined;
  /** The same for an array literal. */
  readonly items: readonly DecoratorArgument[] | undefined;
  /** The class or enum that it names, also as `() => User`. */
  readonly element: Element | undefined;
}
