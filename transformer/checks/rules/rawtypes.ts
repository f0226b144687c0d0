import type * as ts from "../../compiler/types.js";
import type { Rule } from "../rule.js";

/** `rawtypes`: `any` is written as a type argument. */
export const rawtypes: Rule = {
  keys: ["rawtypes"],
  visit: ({ lint }) => ({
    nodes: [
      [
        ["AnyKeyword"],
        (node: ts.TypeNode) => {
          if (!(node.parent as ts.NodeWithTypeArguments).typeArguments?.includes(node)) return;
          lint("rawtypes", node, `'any' as a type argument turns checking off. Write the type, or 'unknown'.`);
        },
      ],
    ],
  }),
};
