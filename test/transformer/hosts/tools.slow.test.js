// Jest, Vitest, bundlers, loaders and TypeDoc: each the real tool, on the packed package.
const { Project, SILENT, tsconfig } = require("../../support/project.js");
const { PROCESSORS, SAMPLE, SUMMARY, WARNING } = require("../../support/sample.js");

const sample = (files, compilerOptions) =>
  new Project({ ...SAMPLE, "tsconfig.json": tsconfig(compilerOptions, PROCESSORS), ...files });
const BROKEN = { "src/contract.ts": `export interface Contract { /** @Override */ run(): void }` };

describe("Jest", () => {
  const config = (extra = {}) => ({
    "package.json": {
      name: "app",
      jest: { transform: { "\\.[cm]?tsx?$": "ts-apt/jest" }, cacheDirectory: "cache", roots: ["src"], ...extra },
    },
  });
  const spec = (expected) =>
    `import { summary } from "./main.js";\ntest("summary", () => {\n  expect(summary).toBe(${JSON.stringify(expected)});\n});\n`;
  const jest = (project, ...args) => project.tool("jest/bin/jest.js", "-i", ...args);

  test("runs processors, keeps lines, measures coverage, and notices a change in another file", () => {
    const project = sample({ ...config(), "src/main.test.ts": spec(SUMMARY) });
    const covered = jest(project, "--coverage", "--coverageReporters=json");
    expect(covered).toEqual({ status: 0, output: expect.stringContaining(WARNING) });
    const { fnMap, f } = JSON.parse(project.read("coverage/coverage-final.json"))[project.path("src/user.ts")];
    expect(Object.keys(fnMap).map((id) => [fnMap[id].loc.start.line, f[id]])).toEqual([[9, 1]]);
    expect(jest(project).status).toBe(0);
    project.write({ "src/limits.ts": "export const MAX = 21;" });
    expect(jest(project).output).toMatch(/max=21.*src\/main\.test\.ts:3:19/s);
  });

  test("hoists mocks, and fails on an annotation's error or an annotation outside the project", () => {
    const project = sample({
      ...config({ roots: ["src", "outside"] }),
      ...BROKEN,
      "src/mock.test.ts": `import { MAX } from "./limits.js";\njest.mock("./limits.js", () => ({ MAX: 1 }));\ntest("mocked", () => expect(MAX).toBe(1));`,
      "src/broken.test.ts": `import type { Contract } from "./contract.js";\ntest("never runs", () => {});`,
      "outside/out.test.ts": `class A { /** @Override */ a() {} }\ntest("never runs", () => {});`,
      "outside/plain.test.ts": `import { MAX } from "../src/limits";
const FAKE = { n: 2 };
jest.mock("../src/limits", () => ({ MAX: FAKE.n }));
test("runs, and its factory reads a constant", () => expect(MAX).toBe(2));`,
    });
    const { output } = jest(project);
    for (const expected of [
      /PASS src\/mock/,
      /PASS outside\/plain/,
      /contract\.ts\(1,46\): error TS71001/,
      /out\.test\.ts' is outside the project/,
    ])
      expect(output).toMatch(expected);
  });

  test("works on TypeScript 5.9, and names a compiler that it cannot use", () => {
    const files = {
      ...SAMPLE,
      ...config(),
      "tsconfig.json": tsconfig({ rootDir: undefined }, PROCESSORS),
      "src/main.test.ts": spec(SUMMARY),
    };
    const project = new Project(files, { version: "5.9" });
    expect(jest(project).status).toBe(0);
    project.write({ "node_modules/typescript/package.json": { version: "7.0.2" } });
    expect(jest(project).output).toContain("ts-apt needs TypeScript 5.9, 6 or 7.1, and this is 7.0.2.");
  });

  test("runs ES modules", () => {
    const { jest: options } = config({ extensionsToTreatAsEsm: [".ts"] })["package.json"];
    const project = sample({ "package.json": { type: "module", jest: options }, "src/main.test.ts": spec(SUMMARY) });
    expect(project.node("--experimental-vm-modules", `${project.modules}/jest/bin/jest.js`, "-i").status).toBe(0);
  });
});

describe("bundlers", () => {
  const BUILDS = {
    esbuild: `import { build } from "esbuild";
      await build({ entryPoints: ["src/entry.ts"], bundle: true, format: "esm", outfile: "out/bundle.mjs", plugins: [tsApt()] });`,
    rollup: `import { rollup } from "rollup";
      await (await rollup({ input: "src/entry.ts", external: /^ts-apt/, plugins: [tsApt()] })).write({ file: "out/bundle.mjs", sourcemap: true });`,
    vite: `import { build } from "vite";
      await build({ logLevel: "warn", plugins: [tsApt()], build: { outDir: "out", lib: { entry: "src/entry.ts", formats: ["es"], fileName: () => "bundle.mjs" } } });`,
    webpack: `import webpack from "webpack";
      const options = { mode: "production", entry: "./src/entry.ts", output: { path: process.cwd() + "/out", filename: "bundle.mjs" }, plugins: [tsApt()] };
      const stats = await new Promise((resolve, reject) => webpack(options, (error, stats) => (error ? reject(error) : resolve(stats))));
      console.log(stats.toString("errors-warnings"));
      process.exitCode = Number(stats.hasErrors());`,
  };

  test.each(Object.keys(BUILDS))("%s runs processors, drops an unused class, and fails on an error", (name) => {
    const project = sample({
      "package.json": { name: "app", type: "module" },
      "build.mjs": `import tsApt from "ts-apt/${name}";\n${BUILDS[name]}`,
      "src/both.ts": Buffer.from(
        `\uFEFFimport { Range } from "./marks.js";\nexport const used = "";\nexport class Unused { @Range({ max: 987654 }) unusedField = 1 }`,
        "utf16le",
      ),
      "src/entry.ts": `import { used } from "./both.js";\nimport { summary } from "./main.js";\ndeclare const console: any;\nconsole.log(summary + used);`,
    });
    const built = project.node("build.mjs");
    expect([built.status, built.output.split(WARNING).length - 1, built.output]).toEqual([0, 1, built.output]);
    expect(project.node("out/bundle.mjs").output).toBe(`${SUMMARY}\n`);
    expect(project.read("out/bundle.mjs")).not.toMatch(/987654|unusedField/);
    project.write(BROKEN);
    expect(project.node("build.mjs")).toEqual({
      status: 1,
      output: expect.stringContaining("contract.ts(1,46): error TS71001"),
    });
  });

  const WATCHES = {
    esbuild: `import { context } from "esbuild";
      await (await context({ entryPoints: ["src/main.ts"], bundle: true, outfile: "out.js", logLevel: "silent", plugins: [tsApt()] })).watch();
      const read = () => fs.readFileSync("out.js", "utf8");`,
    rollup: `import { watch } from "rollup";
      watch({ input: "src/main.ts", external: /^ts-apt/, onwarn() {}, output: { file: "out.js" }, plugins: [tsApt()] });
      const read = () => fs.readFileSync("out.js", "utf8");`,
    webpack: `import webpack from "webpack";
      webpack({ mode: "development", devtool: false, entry: "./src/main.ts", output: { path: process.cwd(), filename: "out.js" }, plugins: [tsApt()] }).watch({}, () => {});
      const read = () => fs.readFileSync("out.js", "utf8");`,
    vite: `import { createServer } from "vite";
      const server = await createServer({ logLevel: "silent", plugins: [tsApt()], optimizeDeps: { noDiscovery: true }, server: { host: "127.0.0.1", port: 0 } });
      await server.listen();
      const get = async (name) => (await fetch(server.resolvedUrls.local[0] + name)).text();
      const read = async () => (await get("src/user.ts")) + (await get("src/generated/UserRoute.ts"));`,
  };

  test.each(Object.keys(WATCHES))("%s takes in a changed constant and a changed processor while it runs", (name) => {
    const script = `import fs from "node:fs";\nimport tsApt from "ts-apt/${name}";\n${WATCHES[name]}
      async function until(pattern) {
        for (let tries = 0; tries < 300; tries++) {
          await new Promise((resolve) => setTimeout(resolve, 100));
          if (pattern.test(await Promise.resolve().then(read).catch(String))) return new Promise((resolve) => setTimeout(resolve, 500));
        }
        throw new Error("Never saw " + pattern);
      }
      await until(/max\\\\?":20/);
      fs.writeFileSync("src/limits.ts", "export const MAX = 10 + 11;");
      await until(/max\\\\?":21/);
      fs.writeFileSync("processors/suffix.ts", 'export const SUFFIX = "/v2";');
      await until(/users.v2/);
      process.exit();`;
    expect(sample({ "package.json": { type: "module" }, "watch.mjs": script }).node("watch.mjs")).toEqual(SILENT);
  });

  test("Vitest, with a tsconfig that only references the project", () => {
    const project = sample({
      "package.json": { type: "module" },
      "tsconfig.json": { files: [], references: [{ path: "./tsconfig.app.json" }] },
      "tsconfig.app.json": tsconfig({ noEmit: true }, PROCESSORS),
      "vitest.config.mjs": `import tsApt from "ts-apt/vite";\nexport default { plugins: [tsApt()] };`,
      "src/main.test.ts": `import { expect, test } from "vitest";\nimport { summary } from "./main.js";\ntest("summary", () => expect(summary).toBe(${JSON.stringify(SUMMARY)}));`,
    });
    expect(project.tool("vitest/vitest.mjs", "run")).toEqual({
      status: 0,
      output: expect.stringContaining("1 passed"),
    });
  });
});

describe("through ts-patch/compiler", () => {
  const ENTRY = {
    "src/entry.ts": `import { summary } from "./main";\ndeclare const console: any;\nconsole.log(summary);`,
  };
  const extensionless = Object.fromEntries(
    Object.entries(SAMPLE).map(([name, text]) => [name, text.replaceAll(`.js"`, `"`)]),
  );
  const project = (files) => sample({ ...extensionless, ...ENTRY, ...files }, { module: "commonjs" });

  test("ts-node", () => {
    const app = project();
    const tsNode = (...args) =>
      app.tool("ts-node/dist/bin.js", "--compiler", "ts-patch/compiler", ...args, "src/entry.ts");
    expect(tsNode()).toEqual({ status: 0, output: `${WARNING}\n${SUMMARY}\n` });
    expect(tsNode("--transpileOnly").output).toMatch(/TS71901.*transpile-only/);
  });

  test("ts-loader", () => {
    const app = project({
      "build.js": `const rules = [{ test: /\\.ts$/, loader: "ts-loader", options: { compiler: "ts-patch/compiler", logLevel: "error" } }];
        require("webpack")({ mode: "development", entry: "./src/entry.ts", resolve: { extensions: [".ts", ".js"] }, module: { rules } }, (error, stats) => console.log(error ?? stats.toString("errors-only")));`,
    });
    expect([app.node("build.js").output.trim(), app.node("dist/main.js").output]).toEqual([WARNING, `${SUMMARY}\n`]);
    app.write(BROKEN);
    expect(app.node("build.js").output).toContain("TS71001");
  });
});

test("TypeDoc shows documented annotations and deprecations, and no others", () => {
  const project = sample({
    "src/main.ts": `import { Deprecated } from "ts-apt";
      import { Range, Route } from "./marks.js";
      /** A shop. */
      @Route("/hidden") @Range({ max: 11 }) export class Shop {
        @Range({ max: 12 }) size = 1;
        /** @Route("/hidden") Opens it. */
        @Deprecated({ since: "2", reason: "Use <b>start</b>." }) open(@Range({ max: 13 }) hour: number): void {}
      }
      @Range({ max: 14 }) export interface Till { /** @Range({ max: 15 }) */ count(): void }`,
    "src/user.ts": null,
  });
  const { status, output } = project.tool(
    "typedoc/bin/typedoc",
    "--plugin",
    "ts-apt/typedoc",
    "--out",
    "api",
    "--treatWarningsAsErrors",
    "--disableSources",
    "src/main.ts",
  );
  expect([status, output]).toEqual([0, output]);
  const html = project.read("api/classes/Shop.html") + project.read("api/interfaces/Till.html");
  const text = html.replace(/<[^>]+>/g, "");
  for (const max of [11, 12, 13, 14, 15]) expect(text).toContain(`@Range({ max: ${max} })`);
  expect(text).toMatch(/Opens it\..*Deprecated.*Since 2\. Use &lt;b&gt;start/s);
  expect(text).not.toMatch(/Route|hidden/);
});
