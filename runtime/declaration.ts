import { AnnotatedElement, recorded } from "./annotated-element.js";
import type { AnyAnnotation } from "./annotation-types.js";
import type { Follow, RecordedDeclaration } from "./record.js";

/** An annotated element with a name: a type, member, parameter, type parameter or package. */
export class Declaration extends AnnotatedElement {
  /** @internal */
  constructor(
    /** @internal */ readonly record: RecordedDeclaration,
    /** @internal */ readonly follow: Follow | undefined,
  ) {
    super();
  }

  protected written(): AnyAnnotation[] {
    return recorded(this.record.annotations, this.follow);
  }

  getName(): string {
    return this.record.name;
  }

  /** The modifiers as TypeScript spells them, such as `["private", "static"]`. */
  getModifiers(): string[] {
    return [...(this.record.modifiers ?? [])];
  }

  getTypeParameters(): Declaration[] {
    return [];
  }

  override toString(): string {
    return this.getName();
  }
}
