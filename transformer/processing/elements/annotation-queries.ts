import { AnnotatedElement } from "../../../runtime/annotated-element.js";
import type { AnyAnnotation, AnyAnnotationType } from "../../../runtime/annotation-types.js";

export class Queries extends AnnotatedElement {
  constructor(
    protected readonly written: () => AnyAnnotation[],
    protected override readonly inheritsFrom: () => AnnotatedElement | undefined = () => undefined,
  ) {
    super();
  }
}

/** Passes each query on to those of the current round. */
export class Annotated {
  readonly #current: () => Queries;

  constructor(current: () => Queries) {
    this.#current = current;
  }

  isAnnotationPresent(type: AnyAnnotationType): boolean {
    return this.#current().isAnnotationPresent(type);
  }

  getAnnotation(type: AnyAnnotationType): never {
    return this.#current().getAnnotation(type) as never;
  }

  getAnnotations(): AnyAnnotation[] {
    return this.#current().getAnnotations();
  }

  getAnnotationsByType(type: AnyAnnotationType): never[] {
    return this.#current().getAnnotationsByType(type) as never[];
  }

  getDeclaredAnnotation(type: AnyAnnotationType): never {
    return this.#current().getDeclaredAnnotation(type) as never;
  }

  getDeclaredAnnotations(): AnyAnnotation[] {
    return this.#current().getDeclaredAnnotations();
  }

  getDeclaredAnnotationsByType(type: AnyAnnotationType): never[] {
    return this.#current().getDeclaredAnnotationsByType(type) as never[];
  }
}
