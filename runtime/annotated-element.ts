/*! ts-apt runtime */

import type { Annotation, AnyAnnotation, AnyAnnotationType } from "./annotation-types.js";
import { definitions, instances } from "./annotation.js";
import { assertAbsenceIsKnown } from "./missing-plugin.js";
import type { Follow, RecordedAnnotation } from "./record.js";

const isOf = (type: AnyAnnotationType | undefined) => (use: AnyAnnotation) =>
  definitions.same(use.annotationType(), type);

/** Something that can carry annotations. The queries mean what they do in `java.lang.reflect.AnnotatedElement`. */
export abstract class AnnotatedElement {
  #declared?: AnyAnnotation[];
  #present?: AnyAnnotation[];
  #found?: Map<AnyAnnotationType, AnyAnnotation | null>;

  /** The annotations as they were written. */
  protected abstract written(): AnyAnnotation[];

  /** The element whose `@Inherited` annotations this one has. */
  protected inheritsFrom(): AnnotatedElement | undefined {
    return undefined;
  }

  isAnnotationPresent(type: AnyAnnotationType): boolean {
    return this.getAnnotation(type) !== undefined;
  }

  /** The annotation of that type, own or inherited. Does not look into containers. */
  getAnnotation<A extends AnyAnnotationType>(type: A): Annotation<A> | undefined {
    let found = this.#found?.get(type);
    if (found === undefined) {
      definitions.of(type);
      found = this.#all().find(isOf(type)) ?? null;
      (this.#found ??= new Map()).set(type, found);
    }
    return found ?? undefined;
  }

  /** Inherited annotations, then the element's own. */
  getAnnotations(): AnyAnnotation[] {
    return [...this.#all()];
  }

  /** Every use of that type, also inside its container. Inherited ones count only if the element has none. */
  getAnnotationsByType<A extends AnyAnnotationType>(type: A): Annotation<A>[] {
    let found = this.getDeclaredAnnotationsByType(type);
    for (
      let from = this.inheritsFrom();
      from && !found.length && definitions.of(type).isInherited;
      from = from.inheritsFrom()
    ) {
      found = from.getDeclaredAnnotationsByType(type);
    }
    return found;
  }

  getDeclaredAnnotation<A extends AnyAnnotationType>(type: A): Annotation<A> | undefined {
    definitions.of(type);
    return this.#own().find(isOf(type));
  }

  getDeclaredAnnotations(): AnyAnnotation[] {
    return [...this.#own()];
  }

  getDeclaredAnnotationsByType<A extends AnyAnnotationType>(type: A): Annotation<A>[] {
    const isContainer = isOf(definitions.of(type).container());
    return this.#own()
      .flatMap((use) => (isContainer(use) ? (use as AnyAnnotation & { value: AnyAnnotation[] }).value : use))
      .filter(isOf(type));
  }

  #own(): AnyAnnotation[] {
    // As javac does, put repeated uses into their container, where the first of them stood.
    return (this.#declared ??= this.written().flatMap((use, _, written) => {
      const container = definitions.of(use.annotationType()).container();
      const value = container ? written.filter(isOf(use.annotationType())) : [];
      if (value.length < 2) return use;
      return value[0] === use ? instances.fromValues(container!, { value }) : [];
    }));
  }

  #all(): AnyAnnotation[] {
    if (this.#present) return this.#present;
    // A loop, since a hierarchy can be deeper than the call stack.
    const chain: AnnotatedElement[] = [this];
    let from = this.inheritsFrom();
    for (; from && !from.#present; from = from.inheritsFrom()) chain.push(from);
    let present = from ? from.#present! : [];
    for (const element of chain.reverse()) {
      const own = element.#own();
      const inherited = present.filter((use) => definitions.of(use.annotationType()).isInherited);
      const replaced = inherited.flatMap((use) => {
        const replacements = own.filter(isOf(use.annotationType()));
        return replacements.length ? replacements : use;
      });
      element.#present = present = [...new Set([...replaced, ...own])];
    }
    return present;
  }
}

/** The annotations of a record. An element without `follow` has no metadata at all. */
export function recorded(annotations: RecordedAnnotation[] = [], follow: Follow | undefined): AnyAnnotation[] {
  if (!follow) assertAbsenceIsKnown();
  return annotations.map((use) => instances.fromRecord(use, follow!));
}
