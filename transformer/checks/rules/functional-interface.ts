import { withArticle } from "../../model/targets.js";
import { functionalShapeOf } from "../../read/functional.js";
import { nameOf } from "../../read/sites.js";
import type { Rule } from "../rule.js";

/** Error: a `@FunctionalInterface`, or the type given to `lambda`, does not have exactly one required method. */
export const functionalInterface: Rule = {
  visit: ({ ts, reader, file, error }) => ({
    annotation({ type, nameSpan }, site) {
      if (type.builtIn !== "FunctionalInterface") return;
      const name = nameOf(ts, site);
      if (!ts.isInterfaceDeclaration(site) && !ts.isTypeAliasDeclaration(site)) {
        const kind = withArticle(reader.uses.kindOf(site)!);
        return error(
          "notFunctional",
          nameSpan,
          `'@FunctionalInterface' is for an interface or type alias, and '${name}' is ${kind}. Remove it.`,
        );
      }
      const shape = functionalShapeOf(reader, reader.queries.typeOf(site));
      if (shape.kind === "other")
        error("notFunctional", nameSpan, `'${name}' is not a functional interface: ${shape.reason}.`);
    },
    end() {
      for (const { name, call } of reader.calls.in(file)) {
        if (name !== "lambda") continue;
        const type = reader.queries.typeOf(call);
        const shape = functionalShapeOf(reader, type);
        if (shape.kind !== "other") continue;
        const advice = call.typeArguments ? "" : " Name the interface, as in 'lambda<Task>(...)'.";
        error(
          "notFunctional",
          call.expression,
          `lambda() cannot implement '${reader.queries.show(type)}': ${shape.reason}.${advice}`,
        );
      }
    },
  }),
};
