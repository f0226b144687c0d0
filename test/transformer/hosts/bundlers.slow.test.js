// What a bundler keeps of its own, and what it is told: on TypeScript 7 alone, unless a test says otherwise.
const fs = require("node:fs");
const { Project, SILENT, tsconfig } = require("../../support/project.js");
const { PROCESSORS, SAMPLE, SUMMARY } = require("../../support/sample.js");

const BUNDLED = { module: "preserve", types: ["node"], jsx: "react-jsx" };
const create = (files, options = {}, plugin = {}) =>
  new Project(
    {
      "package.json": { name: "app", type: "module" },
      "tsconfig.json": tsconfig({ ...BUNDLED, ...options }, plugin),
      ...files,
    },
    { version: "7.1" },
  );

const BUILDS = {
  esbuild: `import { build } from "esbuild"; import tsApt from "ts-apt/esbuild";
    await build({ entryPoints: ["src/entry.ts"], bundle: true, format: "esm", outfile: "out/entry.js", sourcemap: true, plugins: [tsApt()] });`,
  rolldown: `import { build } from "rolldown"; import tsApt from "ts-apt/rolldown";
    await build({ input: "src/entry.ts", output: { dir: "out", sourcemap: true }, plugins: [tsApt()] });`,
  rollup: `import { rollup } from "rollup"; import tsApt from "ts-apt/rollup";
    await (await rollup({ input: "src/entry.ts", external: /^ts-apt/, plugins: [tsApt()] })).write({ dir: "out", sourcemap: true });`,
  vite: `import { build } from "vite"; import tsApt from "ts-apt/vite";
    await build({ logLevel: "warn", plugins: [tsApt()], build: { outDir: "out", ssr: "src/entry.ts", sourcemap: true } });`,
  loader: `import webpack from "webpack";
    const rules = [{ test: /\\.ts$/, loader: "ts-apt/loader" }];
    const options = { mode: "development", devtool: "source-map", entry: "./src/entry.ts", module: { rules }, resolve: { extensionAlias: { ".js": [".ts", ".js"] } } };
    const stats = await new Promise((resolve) => webpack({ ...options, output: { path: process.cwd() + "/out", filename: "entry.js" } }, (_, stats) => resolve(stats)));
    if (stats.hasErrors()) throw stats.toString("errors-only");`,
};

function bundle(project, tool) {
  project.write({ "build.js": BUILDS[tool] });
  const built = project.node("build.js");
  return built.status ? built : project.node("--enable-source-maps", "out/entry.js");
}

test.each(Object.keys(BUILDS))(
  "%s: decorators, enums and type exports beside annotations; maps; no dropped annotation",
  (tool) => {
    const project = create(
      {
        ...SAMPLE,
        "src/ambient.d.ts": "declare const enum Level { Top = 7 }",
        "src/shape.ts": "export interface Shape {}\nexport const enum Side { Left = 3 }",
        "src/barrel.ts": `export { Shape, Side } from "./shape.js";`,
        "src/level.ts": `import { Side } from "./barrel.js";\nexport const level = Level.Top + Side.Left;`,
        "src/decorated.ts": `const twice = (method: () => number, _: unknown) => () => 2 * method();\nexport class Decorated { @twice one() { return 1; } }`,
        "src/entry.ts": `import { Decorated } from "./decorated.js"; import { level } from "./level.js"; import { summary } from "./main.js"; import { Range } from "./marks.js";
        @Range({ max: 1 }) class Own {
          static place = () => /entry\\.ts:\\d+/.exec(new Error().stack!)![0];
        }
        console.log(summary, level, new Decorated().one(), Own.place());`,
      },
      {},
      PROCESSORS,
    );
    expect(bundle(project, tool)).toEqual({ status: 0, output: `${SUMMARY} 10 2 entry.ts:3\n` });
    project.write({ "src/limits.ts": "export const MAXI = 1;" });
    expect(bundle(project, tool)).toEqual({ status: 1, output: expect.stringMatching(/error TS2(724|305)/) });
  },
);

test("Vite keeps its JSX settings, lowers workers and modules with a query, and leaves virtual ones alone", () => {
  const runtime = { "package.json": { type: "module" }, "jsx-runtime.js": `export const jsx = () => "styled";` };
  const project = create({
    ...Object.fromEntries(Object.entries(runtime).map(([name, text]) => [`node_modules/styled/${name}`, text])),
    "src/job.ts": `import { ToString } from "ts-apt/data";\n/** @ToString */ export class Job { id = 7 }\nconsole.log(String(new Job()));`,
    "src/main.tsx": `import "./job.ts?copy"; import "/virtual.ts";\n/** @Deprecated */ export class A {}\nconsole.log(<b />);`,
    "src/page.ts": `new Worker(new URL("./job.ts", import.meta.url), { type: "module" });`,
    "index.html": `<script type="module" src="/src/page.ts"></script>`,
    "vite.config.js": `import tsApt from "ts-apt/vite";
      const virtual = { name: "virtual", resolveId: (id) => (id === "/virtual.ts" ? id : null), load: (id) => (id === "/virtual.ts" ? "" : null) };
      export default { logLevel: "warn", plugins: [tsApt(), virtual], ssr: { noExternal: ["styled"] }, oxc: { jsx: { runtime: "automatic", importSource: "styled", development: false } } };`,
  });
  const vite = (...args) => project.tool("vite/bin/vite.js", "build", ...args);
  expect([vite("--ssr", "src/main.tsx"), project.node("dist/main.js").output]).toEqual([SILENT, "Job(id=7)\nstyled\n"]);
  expect(vite()).toEqual(SILENT);
  const worker = Object.keys(project.files("dist")).find((name) => name.includes("job"));
  expect(project.node(`dist/${worker}`).output).toBe("Job(id=7)\n");
});

test("an annotation in a component fails the build by the file's name", () => {
  const project = create({
    "src/marks.ts": SAMPLE["src/marks.ts"],
    "src/Card.vue": `<script lang="ts">import { Range } from "./marks"; /** @Range({ max: 1 }) */ export class Card {}</script>`,
    "src/entry.ts": `import "./Card.vue";`,
  });
  expect(bundle(project, "vite")).toEqual({ status: 1, output: expect.stringContaining("Card.vue' has '@Range'") });
});

test("aspects apply from a referenced project and from a linked package of sources, also in a linked folder", () => {
  const aspect = (name) => `import { annotation } from "ts-apt"; import { Aspect, Before } from "ts-apt/aspects";
    export const ${name} = annotation(); @Aspect export class ${name}Aspect { @Before(${name}) log() { console.log("${name}"); } }`;
  const project = create({
    "tsconfig.json": tsconfig(BUNDLED, {}, { references: [{ path: "core" }] }),
    "core/tsconfig.json": tsconfig({ ...BUNDLED, composite: true }),
    "core/src/index.ts": aspect("Core"),
    "lib/package.json": { name: "lib", type: "module", exports: "./src/index.ts" },
    "lib/tsconfig.json": tsconfig(BUNDLED),
    "lib/src/index.ts": aspect("Lib"),
    "common/word.ts": `/** @Deprecated */ export class Word {}`,
    "node_modules/.keep": "",
    "src/entry.ts": `import { Lib } from "lib"; import { Core } from "../core/dist/index.js"; import "./common/word.js";
      class Door { @Core @Lib open() {} } new Door().open();`,
  });
  for (const [target, link] of [
    ["lib", "node_modules/lib"],
    ["common", "src/common"],
  ])
    fs.symlinkSync(project.path(target), project.path(link), "junction");
  expect(project.compile("-p", "core")).toEqual(SILENT);
  expect(bundle(project, "esbuild")).toEqual({ status: 0, output: "Core\nLib\n" });
});

test.each([
  [`import { Mark } from "./gone.js";\n/** @Mark */ export class A {}`, "TS2307"],
  [`import { Marks } from "./marks.js";\n@Marks export class A {}`, "TS2724"],
  [`import { Lost } from "./barrel.js";\n/** @Lost */ export class A {}`, "TS71103"],
  [`import { LOST } from "./barrel.js"; import { Mark } from "./marks.js";\n@Mark(LOST) export class A {}`, "TS71109"],
  [`import * as all from "./marks.js";\n/** @all.Marks */ export class A {}`, "TS71103"],
  [`@Nothing export class A {}`, "TS2304"],
])("%j is an error, not a dropped annotation", (entry, code) => {
  const project = create({
    "src/marks.ts": `import { annotation } from "ts-apt"; export const Mark = annotation(class { value = 1 });`,
    "src/barrel.ts": `export { Lost, LOST } from "./gone.js";`,
    "src/entry.ts": entry,
  });
  expect(bundle(project, "esbuild")).toEqual({ status: 1, output: expect.stringContaining(code) });
});

test("a generated file that one rebuild has removed is gone in the next", () => {
  const user = (head) => `import { Builder } from "ts-apt/data"; ${head} export class User { age = 1; }`;
  const project = create({
    "src/user.ts": user("@Builder"),
    "src/entry.ts": "export {};",
    "src/card.ts": `import { Getter } from "ts-apt/data"; import { UserBuilder } from "./generated/src/user.UserBuilder.js";
      @Getter export class Card { users = [new UserBuilder().build()]; }`,
    "build.js": `import fs from "node:fs"; import { context } from "esbuild"; import tsApt from "ts-apt/esbuild";
      const bundler = await context({ entryPoints: ["src/entry.ts"], write: false, plugins: [tsApt()] });
      for (const [name, text] of [["entry", "1;"], ["extra", "1;"], ["user", ${JSON.stringify(user(""))}], ["entry", "22;"]]) {
        fs.writeFileSync("src/" + name + ".ts", text);
        await bundler.rebuild();
        console.log(/(\\w+)\\[/.exec(fs.readFileSync("src/generated/card.members.d.ts", "utf8"))[1]);
      }
      await bundler.dispose();`,
  });
  expect(project.node("build.js")).toEqual({ status: 0, output: "User\nUser\nany\nany\n" });
});

test("a tool that cannot read the project leaves its generated files", () => {
  const project = create({ ...SAMPLE, "src/entry.ts": `import "./main.js";` }, {}, PROCESSORS);
  bundle(project, "esbuild");
  const generated = project.files("src/generated");
  project.write({ "tsconfig.json": { ...tsconfig(BUNDLED), extends: "./gone.json" } });
  expect([bundle(project, "esbuild").status, project.files("src/generated")]).toEqual([1, generated]);
  expect(Object.keys(generated)).toHaveLength(2);
});

test("Vitest and Jest find the tests that a constant in an annotation affects, and take nothing stale from a cache", () => {
  const files = {
    ...SAMPLE,
    "vitest.config.js": `import tsApt from "ts-apt/vite";\nexport default { plugins: [tsApt()], test: { globals: true, experimental: { fsModuleCache: true, fsModuleCachePath: "cache" } } };`,
    "jest.config.json": {
      transform: { "\\.ts$": "ts-apt/jest" },
      resolver: "ts-apt/jest/resolver",
      cacheDirectory: "jest-cache",
      roots: ["src"],
    },
    "src/main.test.ts": `import { summary } from "./main.js";\ntest("summary", () => expect(summary).toContain("max=20"));`,
  };
  const project = create(files, {}, PROCESSORS);
  const runs = () =>
    [
      project.tool("vitest/vitest.mjs", "related", "--run", "src/limits.ts"),
      project.tool("jest/bin/jest.js", "-i", "--findRelatedTests", "src/limits.ts"),
    ].map(({ output }) => /Tests:? +1 (passed|failed)/.exec(output)?.[1] ?? output);
  expect(runs()).toEqual(["passed", "passed"]);
  project.write({ "src/limits.ts": "export const MAX = 10 + 11;" });
  expect(runs()).toEqual(["failed", "failed"]);
});

test("bundled declarations keep records, deprecations and added members, also under new names", () => {
  const mark = (max) => `import { annotation, Retention, RetentionPolicy } from "ts-apt";
    export const Limit = annotation(@Retention(RetentionPolicy.RUNTIME) class { max = ${max} });`;
  const project = new Project({
    "package.json": { name: "app", type: "module" },
    "tsconfig.json": tsconfig({ declaration: true }),
    "src/a.ts": mark(1),
    "src/b.ts": mark(2),
    "src/user.ts": `import { Deprecated } from "ts-apt"; import { Exclude, Getter, ToString } from "ts-apt/data";
      @Getter export class User { age = 3; @Exclude(ToString) secret = ""; @Deprecated({ forRemoval: true }) old() {} }`,
    "src/log.ts": `import { Aspect, Before } from "ts-apt/aspects"; import { Limit } from "./a.js";
      @Aspect export class Log { @Before(Limit) log() { throw new Error("advised"); } }`,
    "src/index.ts": `export * from "./log.js"; export { Limit as A } from "./a.js"; export { Limit as B } from "./b.js"; export * from "./user.js";`,
    "bundle.js": `import { rollup } from "rollup"; import { dts } from "rollup-plugin-dts";
      await (await rollup({ input: "dist/index.d.ts", external: /^ts-apt/, plugins: [dts()] })).write({ file: "dist/index.d.ts" });`,
    "app/tsconfig.json": tsconfig({ types: ["node"] }),
    "app/src/main.ts": `import { reflect } from "ts-apt"; import { ToString } from "ts-apt/data"; import { A, B, User } from "../../dist/index.js";
      @A @B @ToString class Admin extends User { run() {} }
      new Admin().old();
      console.log(reflect(Admin).getAnnotations().join(), String(new Admin()), new Admin().getAge());
      try { new Admin().run(); } catch (error) { console.log(String(error)); }`,
  });
  expect([project.tspc(), project.node("bundle.js")]).toEqual([SILENT, SILENT]);
  project.write({ "dist/a.d.ts": null, "dist/b.d.ts": null, "dist/user.d.ts": null });
  expect(project.tspc("-p", "app")).toEqual({
    status: 0,
    output: expect.stringMatching(/^[^\n]*\(3,19\): warning TS71301.*\n$/),
  });
  expect(project.node("app/dist/main.js").output).toBe("@Limit(max=1),@Limit(max=2) Admin(age=3) 3\nError: advised\n");
});

test("ESLint counts the names in a doc-comment annotation as used", () => {
  const project = new Project({
    "eslint.config.js": `const { configs } = require("typescript-eslint");
      module.exports = [...configs.recommended, require("ts-apt/eslint").configs.recommended];`,
    "src/main.ts": `import { MAX, max, Range, Text } from "./marks.js";\nexport interface A {\n  /** @Range({ max: MAX, name: "Text" }) */ a: 1;\n}`,
  });
  expect(project.tool("eslint/bin/eslint.js", "src").output.match(/'\w+'(?= is defined)/g)).toEqual([
    "'max'",
    "'Text'",
  ]);
});

test("ESLint has nothing to say of a generated builder", () => {
  const project = new Project({
    "eslint.config.js": `module.exports = require("typescript-eslint").configs.recommended;`,
    "src/user.ts": `import { Builder } from "ts-apt/data";\n@Builder export class User { constructor(readonly id: number) {} }`,
  });
  project.tspc();
  expect(Object.keys(project.files("src/generated")).join()).toContain("UserBuilder.ts");
  expect(project.tool("eslint/bin/eslint.js", "src/generated")).toEqual({ status: 0, output: "" });
});
