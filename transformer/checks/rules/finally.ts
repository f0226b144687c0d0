import type * as ts from "../../compiler/types.js";
import { canComplete } from "../completion.js";
import type { Rule } from "../rule.js";

/** `finally`: a `finally` block cannot complete, so it discards whatever was thrown or returned. */
export const finallyCompletes: Rule = {
  keys: ["finally"],
  visit: ({ reader, lint }) => ({
    nodes: [
      [
        ["TryStatement"],
        ({ finallyBlock }: ts.TryStatement) => {
          if (!finallyBlock || canComplete(reader, finallyBlock.statements)) return;
          const start = finallyBlock.pos - "finally".length;
          lint(
            "finally",
            { start, end: finallyBlock.pos },
            `This 'finally' block cannot complete, so it hides what 'try' throws or returns. Move the jump out of it.`,
          );
        },
      ],
    ],
  }),
};
