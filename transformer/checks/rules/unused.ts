import { messageOf } from "../../compiler/diagnostics.js";
import { keyOfCompilerError, withoutMentioned } from "../compiler-errors.js";
import type { Rule } from "../rule.js";

/** `unused`, where the options give it a level: what TypeScript finds unused or unreachable. */
export const unused: Rule = {
  keys: ["unused"],
  visit: ({ reader, file, lint, compilerErrors }) => ({
    end() {
      const all = [...compilerErrors, ...reader.program.suggestions(file.fileName)];
      for (const found of withoutMentioned(reader, file, all)) {
        if (keyOfCompilerError(found) !== "unused") continue;
        const span = { start: found.start!, end: found.start! + found.length! };
        lint("unused", span, messageOf(found, " "));
      }
    },
  }),
};
