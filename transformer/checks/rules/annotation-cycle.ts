import type { AnnotationElement, AnnotationType } from "../../model/annotations.js";
import type { DeclaredElement } from "../../read/annotation-elements.js";
import { nameNodeOf } from "../../read/nodes.js";
import type { Rule } from "../rule.js";

/** Error: an annotation type contains itself, directly or through others. */
export const annotationCycle: Rule = {
  visit: ({ reader, file, error }) => ({
    end() {
      for (const { type } of reader.types.declaredIn(file)) {
        for (const element of type.elements as DeclaredElement[]) {
          const way = wayBack(nestedIn(element), type);
          if (!way) continue;
          const cycle = [type, ...way].map(({ name }) => `@${name}`).join(" -> ");
          error(
            "annotationCycle",
            nameNodeOf(element.node)!,
            `'@${type.name}' contains itself through '${element.name}': ${cycle}. Remove one of these elements.`,
          );
        }
      }
    },
  }),
};

function nestedIn({ type }: AnnotationElement): AnnotationType | undefined {
  const item = type.kind === "array" ? type.item : type;
  return item.kind === "annotation" ? item.type : undefined;
}

function wayBack(start: AnnotationType | undefined, goal: AnnotationType): AnnotationType[] | undefined {
  const ways = new Map(start ? [[start, [start]]] : []);
  for (const [type, way] of ways) {
    if (type === goal) return way;
    for (const next of type.elements.map(nestedIn)) if (next && !ways.has(next)) ways.set(next, [...way, next]);
  }
  return undefined;
}
