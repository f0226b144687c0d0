import type { SourceFile } from "ts-morph";
import type { AnyAnnotationType } from "../../../runtime/annotation-types.js";
import type { Element } from "./elements.js";
import type { TypeMirror } from "./types.js";

/**
 * Creates files in `generatedDir`. They reach the disk when all rounds are over.
 *
 * The `…Reference` methods return placeholders. Put them into the text of a source file or an edit, where they become
 * names with the right imports for that place:
 *
 * ```ts
 * const type = this.filer.valueReference(element);
 * this.filer.createSourceFile(`create${element.name}.ts`, `export const create = () => new ${type}();`);
 * ```
 */
export interface Filer {
  /**
   * @param name - Relative to `generatedDir`, with its extension: `"routes/user.ts"`.
   * @param content - The text, or a function that fills a ts-morph file.
   * @param origins - The elements that the file follows from. By default, those last looked at. An isolating processor has one.
   */
  createSourceFile(name: string, content: string | ((file: SourceFile) => void), ...origins: Element[]): void;
  /** A name that mirrors the place of an element's file: `"shop/user.schema.ts"` for `src/shop/user.ts` and `"schema"`. */
  nameBeside(element: Element, suffix: string): string;
  /** Any other file. It is not compiled, and gets no header. */
  createResource(name: string, content: string | Uint8Array, ...origins: Element[]): void;

  /**
   * A type, or the name of a declaration, where a type is expected.
   *
   * @param fallback - The text for a place from which the type cannot be named, since a part of it is not exported.
   */
  typeReference(type: TypeMirror | Element, fallback?: string): string;
  /** A class, enum, function, variable or annotation type, where a value is expected. */
  valueReference(target: Element | AnyAnnotationType): string;
  /** An export of a package, or of a generated file, which is written `"./name.ts"`. */
  importReference(module: string, name: string, options?: { typeOnly?: boolean }): string;
  /** The type parameters of a declaration with their bounds and defaults, one string each: `T extends Shape`. */
  typeParameters(element: Element): string[];
  /** A value as an expression, whatever characters it holds. Takes what an annotation can hold, and plain objects. */
  literal(value: unknown): string;
}
