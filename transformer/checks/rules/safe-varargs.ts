import { modifierWordsOf, nameOf } from "../../read/sites.js";
import type { Rule } from "../rule.js";

/** Error: `@SafeVarargs` stands on something without a rest parameter, or that a subclass can override. */
export const safeVarargs: Rule = {
  visit: ({ ts, error }) => ({
    annotation({ type, nameSpan }, site) {
      if (type.builtIn !== "SafeVarargs") return;
      const name = nameOf(ts, site) || "this function";
      if (!ts.isFunctionLike(site) || !site.parameters.some(ts.isRestParameter)) {
        return error("unsafeVarargsTarget", nameSpan, `'${name}' has no rest parameter. Remove '@SafeVarargs'.`);
      }
      const isMethod = ts.isMethodDeclaration(site) || ts.isTypeElement(site);
      if (isMethod && !modifierWordsOf(ts, site).some((word) => word === "static" || word === "private")) {
        error(
          "unsafeVarargsTarget",
          nameSpan,
          `'${name}' can be overridden, so '@SafeVarargs' cannot vouch for it. Make it static or private.`,
        );
      }
    },
  }),
};
