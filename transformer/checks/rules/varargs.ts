import type * as ts from "../../compiler/types.js";
import { walk } from "../../read/nodes.js";
import type { Reader } from "../../read/reader.js";
import { signaturesOf } from "../../read/sites.js";
import type { Rule } from "../rule.js";

const MUTATORS = ["push", "pop", "shift", "unshift", "splice", "sort", "reverse", "fill", "copyWithin"];

/** `varargs`: a rest parameter of a generic type is written to, or handed to other code. */
export const varargs: Rule = {
  keys: ["varargs"],
  visit: ({ ts, reader, lint }) => ({
    nodes: [
      [
        ["Parameter"],
        ({ dotDotDotToken, type, name, parent }: ts.ParameterDeclaration) => {
          const { body } = parent as ts.FunctionLikeDeclaration;
          if (!dotDotDotToken || !type || !body || !ts.isIdentifier(name) || !reader.queries.isGeneric(type)) return;
          if (
            signaturesOf(ts, parent).some((node) =>
              reader.uses.on(node).some((use) => use.type.builtIn === "SafeVarargs"),
            )
          )
            return;
          const parameter = reader.names.at(name);
          walk(ts, body, (node) => {
            if (!ts.isIdentifier(node) || node.text !== name.text || reader.names.at(node) !== parameter) return;
            const misuse = misuseOf(reader, node);
            if (misuse)
              lint(
                "varargs",
                node,
                `The generic rest parameter '${name.text}' is ${misuse}. Copy it, or add '@SafeVarargs'.`,
              );
          });
        },
      ],
    ],
  }),
};

function misuseOf(reader: Reader, array: ts.Node): "written to" | "let out" | undefined {
  const { ts } = reader;
  const { parent } = array;
  if (ts.isParenthesizedExpression(parent) || ts.isNonNullExpression(parent)) return misuseOf(reader, parent);
  if (reader.queries.isAssignedTo(array)) return undefined;
  if (ts.isPropertyAccessExpression(parent) || (ts.isElementAccessExpression(parent) && parent.expression === array)) {
    const mutates = ts.isPropertyAccessExpression(parent) && MUTATORS.includes(parent.name.text);
    return mutates || reader.queries.isAssignedTo(parent) ? "written to" : undefined;
  }
  const isTested =
    ts.isIfStatement(parent) ||
    ts.isPrefixUnaryExpression(parent) ||
    ts.isTypeOfExpression(parent) ||
    (ts.isConditionalExpression(parent) && parent.condition === array);
  const isUnpacked =
    ts.isSpreadElement(parent) ||
    ts.isForOfStatement(parent) ||
    ts.isForInStatement(parent) ||
    (ts.isVariableDeclaration(parent) && !ts.isIdentifier(parent.name));
  return isTested || isUnpacked || ts.isTypeQueryNode(parent) || ts.isQualifiedName(parent) || ts.isTemplateSpan(parent)
    ? undefined
    : "let out";
}
