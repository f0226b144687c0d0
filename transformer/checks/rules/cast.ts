import type * as ts from "../../compiler/types.js";
import type { Rule } from "../rule.js";

/** `cast`: an assertion names the type that the value has already. */
export const cast: Rule = {
  keys: ["cast"],
  visit: ({ ts, reader: { queries }, lint }) => ({
    nodes: [
      [
        ["AsExpression", "TypeAssertionExpression"],
        (node: ts.AssertionExpression) => {
          if (ts.isConstTypeReference(node.type) || queries.dependsOnContext(node.expression)) return;
          const from = queries.typeOf(node.expression);
          const to = queries.typeOf(node.type);
          // Asserting a literal or unique symbol type keeps it from widening, and two names that do not resolve are not one type.
          if (
            from !== to ||
            to.flags & (ts.TypeFlags.Literal | ts.TypeFlags.UniqueESSymbol) ||
            (to.flags & ts.TypeFlags.Any && !queries.isUntyped(to))
          )
            return;
          lint("cast", node, `The value has the type '${queries.show(to)}' already. Remove the assertion.`);
        },
      ],
    ],
  }),
};
