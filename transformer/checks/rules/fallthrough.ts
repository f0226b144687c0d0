import type * as ts from "../../compiler/types.js";
import { canComplete } from "../completion.js";
import type { Rule } from "../rule.js";

/** `fallthrough`, where the options give it a level: a case with statements runs on into the next. */
export const fallthrough: Rule = {
  keys: ["fallthrough"],
  visit: ({ reader, lint }) => ({
    nodes: [
      [
        ["CaseBlock"],
        ({ clauses }: ts.CaseBlock) => {
          for (const clause of clauses.slice(0, -1)) {
            if (!clause.statements.length || !canComplete(reader, clause.statements)) continue;
            lint(
              "fallthrough",
              { start: clause.getStart(), end: clause.statements.pos },
              `This case runs on into the next. End it with 'break'.`,
            );
          }
        },
      ],
    ],
  }),
};
