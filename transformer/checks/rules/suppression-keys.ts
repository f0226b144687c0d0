import { LINT_KEYS } from "../../model/options.js";
import { nearest } from "../../model/spelling.js";
import type { Rule } from "../rule.js";

const KEYS: string[] = [...LINT_KEYS, "all"];

/** Warning: a key of `@SuppressWarnings` is a near miss of a known one. Any other may belong to a processor. */
export const suppressionKeys: Rule = {
  visit: ({ warn }) => ({
    annotation({ type, annotation, valueSpans }) {
      if (type.builtIn !== "SuppressWarnings" || !annotation) return;
      for (const key of annotation.values.get("value") as string[]) {
        const meant = KEYS.includes(key) ? undefined : nearest(key, KEYS);
        if (meant)
          warn(
            "misspeltKey",
            valueSpans.get("value")!,
            `@SuppressWarnings knows no key '${key}'. Did you mean '${meant}'?`,
          );
      }
    },
  }),
};
