import { internalProgram } from "../../compiler/classic/internals.js";
import { keyOfCompilerError } from "../compiler-errors.js";
import type { Rule } from "../rule.js";

/** `unused`, where the options give it a level: what TypeScript finds unused or unreachable. */
export const unused: Rule = {
  keys: ["unused"],
  visit: ({ ts, reader, file, lint, compilerErrors }) => ({
    end() {
      for (const found of [...compilerErrors, ...internalProgram(reader.program).getSuggestionDiagnostics(file)]) {
        if (keyOfCompilerError(found) !== "unused") continue;
        const span = { start: found.start!, end: found.start! + found.length! };
        lint("unused", span, ts.flattenDiagnosticMessageText(found.messageText, " "));
      }
    },
  }),
};
