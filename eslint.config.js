const js = require("@eslint/js");
const { createNodeResolver, importX } = require("eslint-plugin-import-x");
const { defineConfig } = require("eslint/config");
const globals = require("globals");
const tseslint = require("typescript-eslint");

/** Each layer may import only from those before it. docs/architecture.md draws them. */
const LAYERS = ["model", "compiler", "read", ["processing", "checks", "lowering"], "pipeline", "hosts"].map((layer) =>
  [layer].flat(),
);
const layerZones = LAYERS.flatMap((siblings, index) =>
  siblings.map((layer) => ({
    target: `transformer/${layer}`,
    from: [
      ...LAYERS.slice(index)
        .flat()
        .filter((other) => other !== layer)
        .map((other) => `transformer/${other}`),
      "processors",
    ],
  })),
);

const forbid = (...patterns) => ({ "@typescript-eslint/no-restricted-imports": ["error", { patterns }] });
const compiler = {
  regex: "^(typescript|ts-morph)$",
  allowTypeImports: true,
  message: "Use the compiler that the host hands in.",
};

module.exports = defineConfig(
  { ignores: ["dist", "editor.d.ts", "fixtures", "examples/**/dist", "examples/**/generated"] },
  js.configs.recommended,
  { files: ["**/*.js"], languageOptions: { sourceType: "commonjs", globals: globals.node } },
  { files: ["**/*.mjs"], languageOptions: { globals: globals.node } },
  { files: ["test/**"], languageOptions: { globals: globals.jest } },
  {
    files: ["examples/**/*.ts"],
    extends: [tseslint.configs.recommended],
    // ESLint does not see a use in a doc comment; the compiler does, with the plugin.
    rules: { "@typescript-eslint/no-unused-vars": "off" },
  },
  {
    files: ["{runtime,transformer,processors,editors}/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts"] },
      "import-x/resolver-next": [createNodeResolver({ extensionAlias: { ".js": [".ts", ".js"] } })],
    },
    rules: {
      ...forbid(compiler),
      // The compiler's API is full of functions that are declared as methods, such as `ts.isClassLike`.
      "@typescript-eslint/unbound-method": "off",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
      "import-x/no-restricted-paths": [
        "error",
        {
          zones: [...layerZones, { target: "processors", from: "transformer", except: ["./processing/api/index.ts"] }],
        },
      ],
    },
  },
  {
    files: ["transformer/{read,checks,processing,lowering,pipeline}/**"],
    rules: forbid(
      { ...compiler, regex: "^ts-morph$" },
      { regex: "^typescript|/compiler/(classic|native)/", message: "Use the interface in compiler/types.ts." },
    ),
  },
  // ts-morph has a compiler of its own, and `init` loads it only to edit a configuration.
  { files: ["transformer/hosts/command/init/**"], rules: forbid({ ...compiler, regex: "^typescript$" }) },
  { files: ["runtime/**"], rules: forbid({ regex: "^(?!\\./)", message: "The runtime imports nothing." }) },
  {
    files: ["transformer/model/**"],
    rules: forbid({ regex: "^(typescript|ts-morph)$", message: "The model is plain data." }),
  },
);
