import type * as ts from "../../compiler/types.js";
import { hasModifier, isStatic } from "../../read/nodes.js";
import { nameOf } from "../../read/sites.js";
import type { Rule } from "../rule.js";

/** `overrides`: a method or accessor of a class overrides or implements one, and does not say so. */
export const missingOverride: Rule = {
  keys: ["overrides"],
  visit: ({ ts, reader, lint }) => ({
    nodes: [
      [
        ["MethodDeclaration", "GetAccessor", "SetAccessor"],
        (member: ts.MethodDeclaration | ts.AccessorDeclaration) => {
          if (!ts.isClassLike(member.parent) || isStatic(ts, member)) return;
          const declarations = reader.names.of(member)?.declarations ?? [member];
          const isMarked = (node: ts.Node) =>
            hasModifier(ts, node, ts.ModifierFlags.Override) ||
            reader.uses.on(node).some((use) => use.type.builtIn === "Override");
          if (declarations[0] !== member || declarations.some(isMarked)) return;
          const [base] = reader.hierarchy.overriddenBy(member);
          if (base)
            lint(
              "overrides",
              member.name,
              `'${nameOf(ts, member)}' overrides a member of '${reader.hierarchy.nameOf(base)}'. Add '@Override'.`,
            );
        },
      ],
    ],
  }),
};
