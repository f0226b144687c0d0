import { containerOf, hasMeta } from "../../model/annotations.js";
import { isApplicable, withArticle } from "../../model/targets.js";
import type { Rule } from "../rule.js";

/** Error: an annotation stands twice on a declaration and is not `@Repeatable`, or its container cannot hold it. */
export const repetition: Rule = {
  visit: ({ ts, reader, error }) => ({
    annotation(use, site) {
      const { type, nameSpan } = use;
      // A getter and its setter are one property.
      const parts = (ts.isAccessor(site) && reader.names.of(site)?.declarations?.filter(ts.isAccessor)) || [site];
      const all = type.builtIn ? reader.uses.on(site) : parts.flatMap((part) => reader.uses.on(part));
      if (all.length < 2 || all.find((other) => other.type === type) === use) return;
      if (!hasMeta(type, "Repeatable")) {
        const fix = type.builtIn ? "Remove one" : "Remove one, or declare it @Repeatable";
        return error("repeated", nameSpan, `'@${type.name}' stands here more than once. ${fix}.`);
      }
      const container = containerOf(type);
      if (!container) return;
      const kind = reader.uses.kindOf(site)!;
      if (!isApplicable(container, kind)) {
        error(
          "repeated",
          nameSpan,
          `'@${type.name}' cannot be repeated on ${withArticle(kind)}, where its container '@${container.name}' cannot stand. Widen the container's @Target.`,
        );
      } else if (all.some((other) => other.type === container)) {
        error(
          "repeated",
          nameSpan,
          `'@${type.name}' is repeated beside its container '@${container.name}'. Put every use into the container, or remove the container.`,
        );
      }
    },
  }),
};
