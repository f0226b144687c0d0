import type { Element } from "./elements.js";

export interface ParameterSpec {
  readonly name: string;
  readonly type: string;
  readonly optional?: boolean;
  readonly rest?: boolean;
}

export interface SignatureSpec {
  /** Each as it is declared: `"T extends object"`. */
  readonly typeParameters?: readonly string[];
  readonly parameters?: readonly ParameterSpec[];
  readonly returnType: string;
}

interface MemberSpec {
  readonly name: string;
  readonly static?: boolean;
  readonly private?: boolean;
  /** The text of a doc comment. */
  readonly doc?: string;
}

export interface MethodSpec extends MemberSpec, SignatureSpec {
  readonly async?: boolean;
  /** If given, callers see only these. */
  readonly overloads?: readonly SignatureSpec[];
  /** The statements, without braces. */
  readonly body: string;
}

export interface AccessorSpec extends MemberSpec {
  readonly type: string;
  /** The getter's statements. */
  readonly get?: string;
  /** The setter's statements, which receive `value`. */
  readonly set?: string;
}

export interface FieldSpec extends MemberSpec {
  readonly type: string;
  readonly readonly?: boolean;
  readonly initializer: string;
}

/**
 * Changes classes in the compiler's memory; the source files stay as they are. The code is compiled inside the class,
 * so it is type-checked and reaches private members. Edits take effect after the last round.
 *
 * Added members are also declared in a generated file, which editors and stock compilers read. That needs a top-level
 * class that its module exports by name; any other gets an error.
 */
export interface Editor {
  addMethod(type: Element, method: MethodSpec): void;
  addAccessor(type: Element, accessor: AccessorSpec): void;
  addField(type: Element, field: FieldSpec): void;
  /**
   * Gives a method a new body. `proceed` is the name of a function without parameters that runs the old body and
   * returns what the method would: a value, a promise or a generator. A later wrapper goes around an earlier one.
   *
   * ```ts
   * this.editor.wrapMethod(method, (proceed) => `console.log("called"); return ${proceed}();`);
   * ```
   *
   * In a generator, delegate with `return yield* proceed()`. `proceedWith` names a function that does the same with an
   * array of other arguments.
   */
  wrapMethod(method: Element, body: (proceed: string, proceedWith: string) => string): void;
}
