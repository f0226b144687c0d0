// Builds types with ts-apt/validation in memory, under the strictest options.
const { build } = require("./compile.js");

const NAMES =
  "AssertTrue Constraint Email Format Future Int JsonName Max Min MultipleOf Negative NegativeOrZero NotBlank NotEmpty Past Pattern Positive PositiveOrZero Schema Size";

const STRICTEST = {
  ...{ noUnusedLocals: true, noUnusedParameters: true, noUncheckedIndexedAccess: true, noImplicitReturns: true },
  ...{ noPropertyAccessFromIndexSignature: true, noFallthroughCasesInSwitch: true, allowUnreachableCode: false },
  ...{ declaration: true, noImplicitOverride: true },
};

function buildSchemas(types, { files, compilerOptions } = {}) {
  const used = NAMES.split(" ").filter((name) => new RegExp(`@${name}\\b`).test(types));
  const sources = {
    "types.ts": `import { ${used.join(", ")} } from "ts-apt/validation";\n${types}`,
    "main.ts": `export * from "./types.js";\n${types.includes("@Schema") ? `export * from "./generated/types.schema.js";` : ""}`,
    ...files,
  };
  return build(sources, { compilerOptions: { ...STRICTEST, ...compilerOptions } });
}

/** The exports of the types and of their generated module. */
function schemasOf(types, options) {
  const result = buildSchemas(types, options);
  expect(result.diagnostics).toEqual([]);
  return result.run("main.ts");
}

/** `path code` of each issue. */
const issuesOf = ({ issues = [] }) => issues.map(({ path, code }) => `${path.join(".")} ${code}`.trim());

module.exports = { buildSchemas, issuesOf, schemasOf };
