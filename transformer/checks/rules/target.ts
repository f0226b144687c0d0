import { targetsOf } from "../../model/annotations.js";
import { isApplicable, targetsFor, withArticle } from "../../model/targets.js";
import type { Rule } from "../rule.js";

/** Error: an annotation stands where its `@Target` does not allow it, or where none can stand. */
export const target: Rule = {
  visit: ({ reader, file, error }) => ({
    end() {
      for (const { type, sites, nameSpan } of reader.uses.in(file)) {
        if (!sites.length) {
          error(
            "misplaced",
            nameSpan,
            `'@${type.name}' stands before no declaration or type. Move it to the one that it is meant for.`,
          );
        }
        for (const site of sites) {
          const kind = reader.uses.kindOf(site)!;
          if (isApplicable(type, kind)) continue;
          const targets = targetsOf(type);
          const allowed = !targets
            ? "it has no @Target, so it is for declarations"
            : targets.length
              ? `its targets are ${targets.join(", ")}`
              : "its @Target is empty";
          const fix = type.builtIn
            ? targets?.includes("ANNOTATION_TYPE")
              ? "Put it on a class that is passed to annotation()"
              : "Remove it"
            : `Move it, or add ElementType.${targetsFor(kind)[0]} to its @Target`;
          error("wrongTarget", nameSpan, `'@${type.name}' cannot stand on ${withArticle(kind)}: ${allowed}. ${fix}.`);
        }
      }
    },
  }),
};
