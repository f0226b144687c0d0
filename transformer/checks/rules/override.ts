import type * as ts from "../../compiler/types.js";
import { asKey, nearest } from "../../model/spelling.js";
import { hasModifier, isStatic, nameNodeOf, spanOf } from "../../read/nodes.js";
import { nameOf, ownNameOf } from "../../read/sites.js";
import type { Rule, RuleContext } from "../rule.js";

const INCOMPATIBLE_MEMBER = 2416;

/** Error: a member with `@Override` overrides nothing, or accepts less than what it overrides. */
export const override: Rule = {
  visit: (context) => ({
    annotation({ type, nameSpan }, member) {
      if (type.builtIn !== "Override") return;
      const { ts, reader, error } = context;
      const { hierarchy } = reader;
      const name = nameNodeOf(member);
      const isMember =
        ts.isClassElement(member) ||
        ts.isTypeElement(member) ||
        ts.isObjectLiteralElement(member) ||
        ts.isParameter(member);
      if (!isMember || !name) {
        return error(
          "overridesNothing",
          nameSpan,
          `Only a named member of a class, interface or object can override. Remove '@Override'.`,
        );
      }
      const inherited = hierarchy.overriddenBy(member);
      if (!inherited.length && !hierarchy.supertypesOf(member).isOpen()) reportNothingOverridden(context, member, name);
      for (const base of inherited) {
        const narrowed = hierarchy.narrowedParameter(member, base);
        // Where TypeScript sees the mismatch itself, as in a function-typed property, one error is enough.
        if (
          !narrowed ||
          context.compilerErrors.some(({ code, start }) => code === INCOMPATIBLE_MEMBER && start === name.getStart())
        )
          continue;
        const { parameter, ownType, inheritedType } = narrowed;
        return error(
          "narrowedParameter",
          name,
          `'${nameOf(ts, member)}' narrows the parameter '${nameOf(ts, parameter)}' to '${ownType}', but in '${hierarchy.nameOf(base)}' it accepts '${inheritedType}'. Accept '${inheritedType}' here too.`,
        );
      }
    },
  }),
};

function reportNothingOverridden({ ts, reader, error }: RuleContext, member: ts.Node, name: ts.DeclarationName): void {
  const { hierarchy, queries } = reader;
  // The keyword makes TypeScript report the same.
  if (hasModifier(ts, member, ts.ModifierFlags.Override)) return;
  const text = nameOf(ts, member);
  const owner = hierarchy.ownerOf(member);
  const clauses = (owner as ts.ClassLikeDeclaration).heritageClauses ?? [];
  const supertypes = ts.isObjectLiteralExpression(owner)
    ? hierarchy.supertypesOf(member).types.map((type) => queries.show(type))
    : clauses
        .filter(({ token }) => !isStatic(ts, member) || token === ts.SyntaxKind.ExtendsKeyword)
        .flatMap(({ types }) => types.map((type) => ts.heritageNameOf(type).getText()));
  const where = supertypes.length
    ? `in '${supertypes.join("' or '")}'`
    : `since '${ownNameOf(ts, owner) || "this type"}' extends nothing`;
  const suggestion = nearest(text, hierarchy.overridableNames(member));
  const advice = suggestion ? `Did you mean '${suggestion}'?` : "Correct its name, or remove '@Override'.";
  const fix = suggestion
    ? {
        description: `Rename to '${suggestion}'`,
        span: spanOf(name),
        text: asKey(suggestion),
      }
    : undefined;
  error("overridesNothing", name, `'${text}' overrides nothing ${where}. ${advice}`, fix);
}
