import type * as ts from "../../compiler/types.js";
import type { Rule } from "../rule.js";

/** `unchecked`: an assertion gives a type to a value of which nothing is known. */
export const unchecked: Rule = {
  keys: ["unchecked"],
  visit: ({ ts, reader: { queries }, lint }) => ({
    nodes: [
      [
        ["AsExpression", "TypeAssertionExpression"],
        (node: ts.AssertionExpression) => {
          if (ts.isConstTypeReference(node.type)) return;
          const from = queries.typeOf(node.expression);
          const to = queries.typeOf(node.type);
          if (!queries.isUntyped(from) || to.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) return;
          lint(
            "unchecked",
            node,
            `Nothing checks this assertion from '${queries.show(from)}' to '${queries.show(to)}'. Narrow the value with a test instead.`,
          );
        },
      ],
    ],
  }),
};
