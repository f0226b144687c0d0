// Each situation runs as the built program and through `ts-apt/register`, on each Node, and must print the same.
const path = require("node:path");
const { MAJORS, nodeFolderOf } = require("../support/node.js");
const { tsconfig } = require("../support/project.js");
const { Stack } = require("./stack.js");

const ESM = { type: "module" };
const DEP = {
  "node_modules/dep/package.json": { name: "dep", exports: { import: "./esm.mjs", default: "./cjs.js" } },
  "node_modules/dep/cjs.js": `exports.kind = "cjs";`,
  "node_modules/dep/esm.mjs": `export const kind = "esm";`,
};
const COUNTER = `export const state = { count: 0 };\nstate.count++;\nexport const format = typeof require;`;

/**
 * `main` is src/main.ts. Where the built program cannot run, `expected` has tsx's answer.
 * `since` is the first Node on which it holds.
 */
const SITUATIONS = {
  "conditions choose a subpath import": {
    manifest: { ...ESM, imports: { "#mail": { test: "./dist/fake.js", default: "./dist/real.js" } } },
    files: { "src/fake.ts": `export default "fake";`, "src/real.ts": `export default "real";` },
    main: `import mail from "#mail"; console.log(mail);`,
    flags: ["--conditions=test"],
  },
  "a package requires itself by name": {
    manifest: { name: "self", exports: { "./part": "./dist/part.js" } },
    files: { "src/part.ts": COUNTER },
    main: `import * as a from "self/part"; import * as b from "./part"; console.log(a.state === b.state);`,
  },
  "each format gets its export of a package": {
    manifest: ESM,
    files: { ...DEP, "src/old.cts": `export * from "dep";` },
    main: `import { kind } from "dep"; import { kind as old } from "./old.cjs"; console.log(kind, old);`,
  },
  "CommonJS is one instance, imported or required": {
    files: { "src/counter.ts": COUNTER, "src/other.mts": `export { state } from "./counter.js";` },
    main: `import { state } from "./counter"; import("./other.mjs").then((other) => console.log(other.state === state));`,
  },
  "an ES module is one instance, and keeps its format, when it is required": {
    files: {
      "src/counter.mts": COUNTER,
      "src/old.cts": `export const old = 1;`,
      "src/outer.mts": `export * from "./counter.mjs"; export { old } from "./old.cjs"; export const url = typeof import.meta.url;`,
    },
    main: `const { state, format, url, old } = require("./outer.mjs");
      import("./counter.mjs").then((other) => console.log(other.state === state, format, url, old));`,
  },
  "an ES module that was imported is required": {
    manifest: ESM,
    files: { "src/counter.ts": COUNTER, "src/old.cts": `export const state = require("./counter.js").state;` },
    main: `import { state } from "./counter.js"; import * as old from "./old.cjs"; console.log(old.state === state);`,
  },
  "required ES modules import each other": {
    files: {
      "src/a.mts": `import { b } from "./b.mjs"; export function a() { return "a"; } export const both = b();`,
      "src/b.mts": `import { a } from "./a.mjs"; export function b(): string { return a() + "b"; }`,
    },
    main: `console.log(require("./a.mjs").both);`,
  },
  "the entry is the main module": { main: `console.log(require.main === module, module.id);`, entry: "main" },
  "an assignment of the whole export": {
    manifest: ESM,
    files: { "src/old.cts": `export = () => "whole";` },
    main: `import old from "./old.cjs"; import path = require("node:path"); console.log(old(), path.basename("/a/b"));`,
  },
  "the project's JavaScript and JSON": {
    options: { allowJs: true, resolveJsonModule: true, jsx: "react", jsxFactory: "h" },
    files: {
      "src/view.jsx": `const h = (tag) => tag; export const view = <p />;`,
      "src/plain.js": `export const plain = typeof require;`,
      "src/data.json": { n: 1 },
    },
    main: `import { view } from "./view"; import { plain } from "./plain"; import { n } from "./data.json"; console.log(view, plain, n);`,
  },
  "a key of JSON by its name": {
    manifest: ESM,
    files: { "src/data.json": { version: "1.2.3" } },
    main: `import data, { version } from "./data.json"; console.log(version, data.version);`,
    expected: "1.2.3 1.2.3\n",
  },
  "paths come before an installed package": {
    manifest: ESM,
    options: { paths: { dep: ["./src/mine.ts"] } },
    files: { ...DEP, "src/mine.ts": `export const kind = "mine";` },
    main: `import { kind } from "dep"; console.log(kind);`,
    expected: "mine\n",
  },
  "syntax that no Node has": {
    manifest: ESM,
    options: { target: "esnext", lib: ["esnext"] },
    main: `@((_: unknown, { name }: DecoratorContext) => console.log(name)) class A {}
      { using _ = { [Symbol.dispose]: () => console.log("closed") }; }`,
    expected: "A\nclosed\n",
  },
  "a module without a type of package": {
    options: { module: "preserve" },
    main: `console.log(typeof import.meta.url, await Promise.resolve(1));`,
  },
  "a script outside the project uses a const enum": {
    manifest: ESM,
    files: {
      "src/level.ts": `export const enum Level { High = 3 }`,
      "seed.ts": `import { Level } from "./src/level"; console.log(Level.High);`,
    },
    main: `await import(String("../seed.ts")); export {};`,
    expected: "3\n",
  },
  "it is loaded by --require": { main: `console.log(typeof require);`, hook: "--require" },
  "another tool has hooks": {
    files: {
      "tracer.cjs": `require("node:module").registerHooks({ resolve: (...args) => args[2](args[0], args[1]), load: (...args) => args[2](args[0], args[1]) });`,
      "src/counter.ts": COUNTER,
    },
    main: `import { state } from "./counter"; console.log(state.count);`,
    flags: ["--require", "./tracer.cjs"],
    since: 22,
  },
};

let app;

beforeAll(() => {
  app = new Stack();
  app.write({ "package.json": { scripts: {}, dependencies: {}, devDependencies: {} } });
  app.install({ typescript: "7.1.2", "@types/node": "20.19.43" });
});

test.each(Object.entries(SITUATIONS))("%s", (name, situation) => {
  const {
    manifest = {},
    options,
    files,
    main,
    flags = [],
    entry = "main.ts",
    hook = "--import",
    expected,
    since = 20,
  } = situation;
  const folder = name.replace(/\W+/g, "-");
  const all = {
    "package.json": manifest,
    "tsconfig.json": tsconfig({ types: ["node"], noCheck: true, ...options }),
    "src/main.ts": main,
    ...files,
  };
  app.write(Object.fromEntries(Object.entries(all).map(([file, text]) => [`${folder}/${file}`, text])));
  const nodes = MAJORS.filter((major) => major >= since);
  const run = (major, ...args) =>
    app.run(`cd ${folder} && ${path.join(nodeFolderOf(major), "node")} --no-warnings ${[...flags, ...args].join(" ")}`);
  // Before there is any output, and then beside it.
  const fresh = nodes.map((major) => run(major, hook, "ts-apt/register", `src/${entry}`));
  app.run(`cd ${folder} && ../node_modules/.bin/ts-apt build`);
  const built = nodes.map((major) => expected ?? run(major, "dist/main.js"));
  expect([fresh, nodes.map((major) => run(major, hook, "ts-apt/register", `src/${entry}`))]).toEqual([built, built]);
});

test.each(MAJORS)("the coverage of a file with added members has true lines on Node %s", (major) => {
  app.write({
    "covered/package.json": ESM,
    "covered/tsconfig.json": tsconfig({ types: ["node"] }),
    "covered/src/steps.ts": `import { Data } from "ts-apt/data";
      @Data export class Step { constructor(public from: number) {} }
      export function up(): string {
        return \`a\nb\`;
      }
      export function down(): number {
        return 1;
      }`,
    "covered/src/steps.test.ts": `import assert from "node:assert"; import { up } from "./steps.js"; assert.equal(up(), "a\\nb");`,
  });
  const flags = "--enable-source-maps --import ts-apt/register --test --experimental-test-coverage src/steps.test.ts";
  const output = app.run(`cd covered && ${path.join(nodeFolderOf(major), "node")} ${flags}`);
  expect(/ (?:src\/)?steps\.ts .*\| *(.*)/.exec(output)[1].trim()).toMatch(/^(2 )?[78]-9$/);
});
