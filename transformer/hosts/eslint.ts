// `ts-apt/eslint`: counts a name in a doc-comment annotation as used.
import type { ESLint, Linter, Rule } from "eslint";
import { parseDocTags, STANDARD_TAGS } from "../model/doc-tags.js";

const STRING = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/g;
/** A name that is neither a property nor a key. */
const REFERENCE = /(?<![\p{ID_Continue}$]|[^.]\.)[\p{ID_Start}$_][\p{ID_Continue}$]*(?![\p{ID_Continue}$]|\s*:)/gu;

const usesInComments: Rule.RuleModule = {
  meta: { type: "problem", docs: { description: "Counts a name in a doc-comment annotation as used" }, schema: [] },
  create: ({ sourceCode }) => ({
    // On entering the file, since `no-unused-vars` reports on leaving it.
    Program(program) {
      const { text } = sourceCode;
      for (const { range } of sourceCode.getAllComments()) {
        const [start, end] = range!;
        for (const tag of text.startsWith("/**", start) ? parseDocTags(text, { start, end }) : []) {
          if (STANDARD_TAGS.has(tag.name)) continue;
          const next = sourceCode.getNodeByRangeIndex(end + text.slice(end).search(/\S|$/));
          for (const [name] of text.slice(tag.start, tag.end).replace(STRING, "").matchAll(REFERENCE))
            sourceCode.markVariableAsUsed(name, next ?? program);
        }
      }
    },
  }),
};

const plugin: ESLint.Plugin & { configs: { recommended: Linter.Config } } = {
  meta: { name: "ts-apt" },
  rules: { "uses-in-comments": usesInComments },
  configs: { recommended: { name: "ts-apt/recommended", rules: { "ts-apt/uses-in-comments": "warn" } } },
};
plugin.configs.recommended.plugins = { "ts-apt": plugin };

export = plugin;
