import { isApplicable } from "../../model/targets.js";
import { nameNodeOf } from "../../read/nodes.js";
import { implementationOf, nameOf, sitesOf } from "../../read/sites.js";
import type { Rule } from "../rule.js";

/** `dep-ann`: a declaration has the JSDoc tag for deprecation, and not the annotation. */
export const depAnn: Rule = {
  keys: ["dep-ann"],
  visit: ({ ts, reader, file, lint }) => ({
    end() {
      const deprecated = reader.types.builtIns.get("Deprecated");
      for (const holder of reader.files.scan(file).deprecatedComments.keys()) {
        for (const site of sitesOf(ts, holder)) {
          const kind = reader.uses.kindOf(site);
          if (
            !kind ||
            kind === "module" ||
            kind === "export" ||
            !reader.deprecations.byTag(site) ||
            !isApplicable(deprecated, kind)
          )
            continue;
          if ([site, implementationOf(ts, site)].some((node) => node && reader.deprecations.byAnnotation(node)))
            continue;
          lint(
            "dep-ann",
            nameNodeOf(site) ?? site,
            `'${nameOf(ts, site) || "This signature"}' is documented as deprecated. Add '@Deprecated'.`,
          );
        }
      }
    },
  }),
};
