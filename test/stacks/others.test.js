const { tsconfig } = require("../support/project.js");
const { features, RUNTIME_TARBALL, Stack, SUMMARY, TARBALL } = require("./stack.js");

const MAIN = `import { summary } from "./summary.js";\nconsole.log(summary);\n`;
const PLAIN = {
  "tsconfig.json": tsconfig({ lib: ["es2022", "dom"] }, null),
  ...features("src", ".js"),
  "src/main.ts": MAIN,
};
const manifest = (scripts, rest) => ({
  name: "app",
  type: "module",
  scripts,
  dependencies: {},
  devDependencies: {},
  ...rest,
});

function setUp(app, command = "npx ts-apt init") {
  expect(app.run(command)).not.toContain("Still without");
  app.addProcessor("tsconfig.json", "./src/routes.ts");
}

test("Rsbuild's React template", () => {
  const app = new Stack("npx --yes create-rsbuild@2.1.13 --dir app --template react-ts", { node: 24 });
  app.install({ typescript: "7.1.2" });
  setUp(app);
  app.write(features("src"));
  app.replace("src/index.tsx", /^/, MAIN.replace(".js", ""));
  app.run("npm run build");
  expect(app.run("cat dist/static/js/*.js")).toMatch(/"max":120/);
  app.expectMisspeltOverrideToFail("src/user.ts", "npm run build");
});

test("Yarn with Plug'n'Play", () => {
  const app = new Stack();
  app.write({ ...PLAIN, "package.json": manifest({ build: "tsc", start: "tsx src/main.ts" }), "yarn.lock": "" });
  app.run("npm install --prefix ../yarn @yarnpkg/cli-dist@4.18.1");
  const registry = app.run("npm config get registry").trim();
  Object.assign(app.env, {
    ...{ YARN_NPM_REGISTRY_SERVER: registry, YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname },
    ...{
      YARN_ENABLE_TELEMETRY: "0",
      YARN_ENABLE_IMMUTABLE_INSTALLS: "false",
      YARN_GLOBAL_FOLDER: `${app.directory}/../global`,
    },
  });
  const yarn = "../yarn/node_modules/.bin/yarn";
  app.run(`${yarn} add typescript@5.9.3 ts-apt@${TARBALL}`);
  setUp(app, `${yarn} ts-apt init`);
  expect(app.run(`${yarn} start`)).toBe(`${SUMMARY}\n`);
  expect(app.run(`${yarn} build && ${yarn} node dist/main.js`)).toBe(`${SUMMARY}\n`);
  app.expectMisspeltOverrideToFail("src/user.ts", `${yarn} build`, `${yarn} start`);
});

test("Bun", () => {
  const app = new Stack();
  app.write({
    ...PLAIN,
    "package.json": manifest({ start: "bun run src/main.ts", test: "bun test" }),
    "src/main.test.ts": `import { expect, test } from "bun:test";\nimport { summary } from "./summary.js";\ntest("summary", () => expect(summary).toBe("${SUMMARY}"));`,
  });
  app.install({ typescript: "6.0.3", bun: "1.5.0" });
  setUp(app);
  expect(app.run("npm start --silent")).toBe(`${SUMMARY}\n`);
  expect(app.run("npm test")).toContain("1 pass");
  app.expectMisspeltOverrideToFail("src/user.ts", "npm start", "npm test");
});

describe("an install for production", () => {
  const installedIn = (app) => app.run("ls node_modules").trim().split("\n");

  test("has one small package for ts-apt-runtime", () => {
    const app = new Stack();
    const sources = Object.entries(PLAIN).map(([name, text]) => [
      name,
      name.endsWith(".ts") ? text.replace(/"ts-apt(?=(\/data)?")/g, "$&-runtime") : text,
    ]);
    const devDependencies = { typescript: "7.1.2", "ts-apt": TARBALL };
    app.write({
      ...Object.fromEntries(sources),
      "package.json": manifest(
        { build: "tsc" },
        { dependencies: { "ts-apt-runtime": RUNTIME_TARBALL }, devDependencies },
      ),
    });
    app.replace("src/user.ts", /Builder \}([^]*)@Builder/, "Builder, EqualsAndHashCode }$1@Builder @EqualsAndHashCode");
    app.run("npm install");
    setUp(app);
    app.run("npm run build && npm ci --omit=dev");
    expect(installedIn(app).filter((name) => !name.startsWith("@"))).toEqual(["ts-apt-runtime"]);
    expect(parseInt(app.run("du -sk --apparent-size node_modules/ts-apt-runtime"))).toBeLessThan(500);
    expect(app.run("node dist/main.js")).toBe(`${SUMMARY}\n`);
  });

  test("of ts-apt itself has no TypeScript", () => {
    const app = new Stack();
    app.write({
      "package.json": manifest({}, { dependencies: { "ts-apt": TARBALL }, devDependencies: { typescript: "6.0.3" } }),
    });
    app.run("npm install && npm ci --omit=dev");
    expect(installedIn(app)).toContain("ts-apt");
    expect(installedIn(app)).not.toContain("typescript");
  });
});
