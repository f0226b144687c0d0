// After `init`, each script and configuration that compiles TypeScript uses ts-apt, or is named.
const { Project } = require("../../support/project.js");

const NODE = "node --import ts-apt/register";
const withoutOf = (output) => output.split("Still without ts-apt:")[1] ?? "";

function init(files, ...args) {
  const project = new Project(files);
  const { status, output } = project.command("init", ...args);
  const after = project.files(".");
  expect([status, project.command("init", ...args).status, project.files(".")]).toEqual([0, 0, after]);
  return { files: after, output, without: withoutOf(output), json: (name = "package.json") => JSON.parse(after[name]) };
}

describe("scripts", () => {
  const REWRITTEN = [
    ["rimraf dist && npx tsc -p . | tee log", "rimraf dist && npx ts-apt build -p . | tee log"],
    [`concurrently -k "tsc -w" 'nodemon dist/main.js'`, `concurrently -k "ts-apt build -w" 'nodemon dist/main.js'`],
    [
      "cross-env A=1 ts-node --transpile-only -r tsconfig-paths/register -r dotenv/config a.ts -x",
      `cross-env A=1 ${NODE} -r dotenv/config a.ts -x`,
    ],
    ["ts-node -P tsconfig.json a.ts", `${NODE} a.ts`],
    ["npx tsx --tsconfig seed.json a.ts", `TS_APT_TSCONFIG=seed.json ${NODE} a.ts`],
    ["TS_NODE_PROJECT=a.json node --loader ts-node/esm a.ts", `TS_APT_TSCONFIG=a.json ${NODE} a.ts`],
    [
      "dotenv -e .env -- tsx watch --env-file=.env a.ts",
      "dotenv -e .env -- node --watch --import ts-apt/register --env-file=.env a.ts",
    ],
    ["tsx --test", `${NODE} --test`],
    ["node --test src/a.test.ts", `${NODE} --test src/a.test.ts`],
    ["nodemon --exec ts-node src/a.ts", `nodemon --exec "${NODE}" src/a.ts`],
    [`nodemon -e ts --exec "ts-node src/a.ts"`, `nodemon -e ts --exec "${NODE} src/a.ts"`],
    [`nodemon --exec 'tsx' src/a.ts`, `nodemon --exec '${NODE}' src/a.ts`],
    ["nodemon src/a.ts", `nodemon --exec "${NODE}" src/a.ts`],
    ["nyc --require ts-node/register mocha a.ts", "nyc --require ts-apt/register mocha a.ts"],
    [`NODE_OPTIONS="--import tsx" knex migrate`, `NODE_OPTIONS="--import=ts-apt/register" knex migrate`],
    ["vue-tsc -b && vue-tsc -p other", "ts-apt check && vue-tsc -b && vue-tsc -p other"],
  ];
  const KEPT = [
    "npm run tsc",
    "tsc --init",
    "node dist/main.js a.ts",
    `prettier --write "src/**/*.{ts,tsx}"`,
    "eslint --ext .ts,.tsx src",
  ];
  const NAMED = [
    "ts-node-dev --respawn a.ts",
    "ts-node -O '{}' a.ts",
    "tsx",
    "swc src -d dist",
    "tsc --explainFiles",
    "unknown-wrapper tsx a.ts",
    "node -r @swc-node/register a.ts",
    "bun build a.ts",
    "ng build",
  ];
  const scripts = Object.fromEntries(
    [...REWRITTEN.map(([before]) => before), ...KEPT, ...NAMED].map((script, index) => [`s${index}`, script]),
  );
  const nameOf = (script) => Object.keys(scripts).find((name) => scripts[name] === script);
  let result;
  beforeAll(() => void (result = init({ "package.json": { scripts } })));

  test.each([...REWRITTEN, ...KEPT.map((script) => [script, script])])("%s", (before, after) => {
    expect(result.json().scripts[nameOf(before)]).toBe(after);
    expect(result.without).not.toContain(`"${nameOf(before)}"`);
  });

  test.each(NAMED)("%s is named", (script) => {
    expect(result.json().scripts[nameOf(script)].replace("ts-apt check && ", "")).toBe(script);
    expect(result.without).toContain(`"${nameOf(script)}"`);
  });
});

test.each([
  [
    "vite.config.ts",
    `import vue from 'vue' // why\n\nexport default defineConfig(({ mode }) => ({\n    plugins: [\n        vue(),\n    ],\n}))\n`,
    `import vue from 'vue' // why\nimport tsApt from 'ts-apt/vite'\n\nexport default defineConfig(({ mode }) => ({\n    plugins: [\n        tsApt(),\n        vue(),\n    ],\n}))\n`,
  ],
  [
    "vitest.config.e2e.ts",
    `const config = {\r\n\ttest: {},\r\n} satisfies Config;\r\nexport default config;\r\n`,
    `import tsApt from "ts-apt/vite";\r\n\r\nconst config = {\r\n\tplugins: [tsApt()],\r\n\ttest: {},\r\n} satisfies Config;\r\nexport default config;\r\n`,
  ],
  [
    "tsdown.config.mjs",
    `export default [{ dts: true }, { plugins: [] }];`,
    `import tsApt from "ts-apt/rolldown";\n\nexport default [{ plugins: [tsApt()], dts: true }, { plugins: [tsApt()] }];`,
  ],
  [
    "next.config.js",
    `module.exports = withMdx({});`,
    `const withTsApt = require("ts-apt/next");\n\nmodule.exports = withTsApt(withMdx({}));`,
  ],
  [
    "jest.config.js",
    `module.exports = {\n  transform: { '^.+\\\\.ts$': ['ts-jest', { tsconfig: 'spec.json', diagnostics: false }] },\n};`,
    `module.exports = {\n  resolver: 'ts-apt/jest/resolver',\n  transform: { '^.+\\\\.ts$': ['ts-apt/jest', { tsconfig: 'spec.json' }] },\n};`,
  ],
  [
    "jest.config.mjs",
    `export default { preset: "ts-jest" };`,
    `export default { transform: { "\\\\.[cm]?tsx?$": "ts-apt/jest" }, resolver: "ts-apt/jest/resolver", preset: "ts-jest" };`,
  ],
  [
    ".mocharc.yml",
    `extension: [ts, tsx]\nrequire:\n  - ts-node/register\n`,
    `extension: [ts, tsx]\nrequire:\n  - ts-apt/register\n`,
  ],
  ["nodemon.json", `{ "exec": "ts-node src/a.ts" }`, `{ "exec": "${NODE} src/a.ts" }`],
])("%s keeps its layout", (name, before, after) => {
  const { files, without } = init({ [name]: before });
  expect([files[name], without]).toEqual([after, ""]);
});

test.each([
  ["vite.config.ts", `export default makeConfig({});`],
  ["vite.config.ts", `export default { ...base };`],
  ["vite.config.ts", `const plugins = []; plugins.length = 0; export default { plugins };`],
  ["rollup.config.mjs", `export default { plugins: [typescript()] };`],
  ["jest.config.json", `{ "transform": { "\\\\.ts$": ["ts-jest", { "astTransformers": {} }] } }`],
  ["jest.config.json", `{ "transform": { "\\\\.ts$": "@swc/jest" } }`],
  ["jest.config.js", `module.exports = createJestConfig({});`],
])("%s is left alone, and named: %s", (name, text) => {
  const { files, without } = init({ [name]: text });
  expect([files[name], without]).toEqual([text, expect.stringContaining(name)]);
});

test("a configuration behind --config gets the plugin, and a tool without one gets one", () => {
  const scripts = { e2e: "vitest run --config=test/e2e.ts", build: "rsbuild build" };
  const { files } = init({ "package.json": { scripts }, "test/e2e.ts": "export default {};" });
  expect([files["test/e2e.ts"], files["rsbuild.config.mjs"]]).toEqual([
    expect.stringContaining("plugins: [tsApt()]"),
    `import tsApt from "ts-apt/rsbuild";\n\nexport default { plugins: [tsApt()] };\n`,
  ]);
});

describe("a workspace", () => {
  const FILES = {
    "package.json": { scripts: { build: "tsc -b" } },
    "pnpm-workspace.yaml": "packages:\n  - 'packages/*' # all\n  - '!packages/old'\n",
    "tsconfig.json": null,
    ...Object.fromEntries(
      ["lib", "old"].flatMap((name) => [
        [`packages/${name}/package.json`, { scripts: { build: "tsc", prepare: "husky && ts-patch install -s" } }],
        [`packages/${name}/tsconfig.json`, {}],
      ]),
    ),
  };

  test("is set up whole from its root, and never patches pnpm's store", () => {
    const { json, output } = init(FILES);
    expect(["", "packages/lib/", "packages/old/"].map((folder) => json(`${folder}package.json`).scripts)).toEqual([
      { build: "ts-apt build -b" },
      { build: "ts-apt build", prepare: "husky && ts-apt patch" },
      FILES["packages/old/package.json"].scripts,
    ]);
    expect(output).toContain("pnpm store prune");
  });

  test("names its root from a package", () => expect(init(FILES, "packages/lib").without).toContain("root"));
});
