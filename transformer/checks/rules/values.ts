import { contains } from "../../model/findings.js";
import { isUnresolvedName } from "../compiler-errors.js";
import type { Rule } from "../rule.js";

/** Error: an annotation's values are not constants of its elements' types. */
export const values: Rule = {
  visit: ({ reader, file, error, compilerErrors }) => ({
    end() {
      for (const use of reader.uses.in(file)) {
        if (!use.findings.length) continue;
        const unresolved = use.isUnresolved ? compilerErrors.filter(isUnresolvedName) : [];
        const isImported = use.mentions.some(({ symbol }) => !reader.names.target(symbol));
        for (const { code, span, message, fix } of use.findings) {
          // TypeScript has reported the name, or the import behind it.
          const isReported =
            unresolved.some(({ start }) => contains(span, start!)) || (isImported && compilerErrors.length > 0);
          if (code !== "notConstant" || !isReported) error(code, span, message, fix);
        }
      }
    },
  }),
};
