import type * as ts from "../../compiler/types.js";
import { retentionOf } from "../../model/annotations.js";
import { isRuntimeFile } from "../../read/files.js";
import type { Reader } from "../../read/reader.js";
import type { Rule } from "../rule.js";

const QUERY = /^(isAnnotationPresent|get(Declared)?Annotation(sByType)?)$/;

const mayAsk = ({ files, program }: Reader, fileName: string) =>
  files.usesRuntime &&
  /\b(get(Declared)?Annotation(sByType)?|isAnnotationPresent)\b/.test(program.sourceOf(fileName)!.text);

/** `retention`: reflection is asked for an annotation that is not there at run time. */
export const retention: Rule = {
  keys: ["retention"],
  concerns: mayAsk,
  visit({ ts, reader, file, lint }) {
    const check = (call: ts.CallExpression) => {
      const [argument] = call.arguments;
      if (!argument || !ts.isPropertyAccessExpression(call.expression) || !QUERY.test(call.expression.name.text))
        return;
      const type = reader.types.of(reader.names.named(argument));
      if (!type || retentionOf(type) === "RUNTIME") return;
      // A processor's elements have the same queries, and see every retention.
      const signature = reader.queries.chosenSignature(call);
      if (!signature || !isRuntimeFile(signature.getSourceFile())) return;
      const advice = type.builtIn ? "" : " Declare it with @Retention(RetentionPolicy.RUNTIME).";
      lint(
        "retention",
        argument,
        `'@${type.name}' has ${retentionOf(type)} retention, so reflection never finds it.${advice}`,
      );
    };
    return { nodes: mayAsk(reader, file.fileName) ? [[["CallExpression"], check]] : [] };
  },
};
