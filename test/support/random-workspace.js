// A small workspace, and seeded random edits to every kind of thing that a build reads or writes.
const fs = require("node:fs");
const { PLUGIN } = require("./project.js");

/** Gives whole numbers below its argument. */
function randomFrom(seed) {
  let state = seed * 2654435761 + 1;
  return (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
}

const base = (options) => ({
  compilerOptions: {
    ...{ target: "es2020", lib: ["es5"], module: "nodenext", strict: true, skipLibCheck: true, types: [] },
    ...{ declaration: true, resolveJsonModule: true, removeComments: true, plugins: [PLUGIN], ...options },
  },
});
const app = (options, rest) => ({
  extends: "./base.json",
  compilerOptions: { rootDir: ".", outDir: "dist", ...options },
  include: ["src", "src/*.json"],
  ...rest,
});
const manifest = (rest) => ({ name: "dep", version: "1.0.0", ...rest });
const declared = (type) => `export declare const value: ${type};\nexport interface Session { id: ${type} }\n`;
const importing = (from) => `import { value as other } from "${from}";\nexport const value = other;\n`;

/** By file: what it can hold. The first is what it starts with, and null is no file. */
const formsFor = (references) => ({
  "package.json": [
    { name: "app" },
    { name: "app", type: "module" },
    { name: "other", imports: { "#a": "./src/a.ts" } },
  ],
  "base.json": [{}, { sourceMap: true }, { strict: false }, { noUnusedLocals: true }, { declarationMap: true }].map(
    base,
  ),
  "tsconfig.json": [
    app({}, { references }),
    app({ composite: true }, { references }),
    app({ noEmitOnError: true }, { references }),
    app({ module: "esnext", moduleResolution: "bundler" }, { references }),
    app({}, { references, include: ["src", "src/*.json", "outside"] }),
    app({ composite: true }, { references, exclude: ["src/a.ts", "dist"] }),
    app({ paths: { dep: ["./outside/far.ts"] } }, { references }),
  ],
  "src/main.ts": [
    `import { value } from "./b.js";\nexport const result: number = value;\n`,
    `import { value } from "./b.js";\nimport { key } from "./a.js";\nexport const result = [value, key()];\n`,
    `import { key } from "./a.js";\nexport const result = key().toFixed(limit);\n`,
    `import { Kind } from "./a.js";\nexport const result = Kind.One;\n`,
    `/// <reference path="./globals.d.ts" />\nexport const result = 1;\n`,
  ],
  "src/a.ts": [
    `export const value = 1;\nexport function key() { return 1; }\nexport const enum Kind { One }\n`,
    `export const value = 1;\nexport function key() { return "1"; }\nexport const enum Kind { One }\n`,
    `export const value = "a";\nexport function key(): number { return 2; }\nexport const enum Kind { One = 5 }\n`,
    `export const value = "a";\nexport function key(): number { return 3; }\nexport const enum Kind { One = 5 }\n`,
    `export const value = (;\n`,
    null,
  ],
  "src/b.ts": [
    ...["./a.js", "dep", "linked", "../outside/far.js", "./deep/c.js", "#a", "./made/client.js"].map(importing),
    ...references.map(() => importing("../lib/src/index.js")),
    `import data from "./data.json" with { type: "json" };\nexport const value = data.value;\n`,
    `import data from "./data.json";\nexport const value = data.value;\n`,
  ],
  "src/user.ts": [
    importing("dep"),
    importing("linked"),
    ...references.map(() => importing("../lib/src/index.js")),
    `import type { Session } from "dep";\nexport const name = (session: Session) => session.user;\n`,
    `class A { run() {} }\nexport class B extends A {\n  /** @Override */\n  run() { const unused = limit; }\n}\n`,
  ],
  "src/adds.ts": [
    null,
    `export {};\ndeclare module "dep" { interface Session { id: number; user: string } }\n`,
    `export {};\ndeclare module "./deep/c.js" { interface Session { id: number } }\n`,
    `export {};\ndeclare global { var limit: number }\n`,
  ],
  "src/globals.d.ts": ["declare var limit: number;\n", "declare var limit: string;\n", null],
  "src/deep/c.ts": [null, ...["number", "string"].map(declared)],
  "src/deep/package.json": [null, { type: "module" }, { type: "commonjs" }],
  "src/made/client.d.ts": [null, ...["number", "string"].map(declared)],
  "src/data.json": [{ value: 1 }, { value: "one" }, null],
  "outside/far.ts": ["export const value = 1;\n", "export const value = true;\n", null],
  "node_modules/dep/package.json": [
    manifest({ types: "one.d.ts" }),
    manifest({ types: "two.d.ts" }),
    manifest({ exports: { "./other": "./two.js" } }),
    manifest({ type: "module", exports: "./one.js" }),
    null,
  ],
  "node_modules/dep/one.d.ts": [...["number", "string"].map(declared), null],
  "node_modules/dep/two.d.ts": ["string", "number"].map(declared),
  "node_modules/dep/one.js": [null, "exports.value = 1;\n"],
  "packages/one/package.json": [{ name: "linked", types: "out/index.d.ts" }],
  "packages/one/out/index.d.ts": [...["number", "string"].map(declared), null],
  "packages/two/index.d.ts": ["boolean", "number"].map(declared),
  ...(references.length && {
    "lib/tsconfig.json": [{}, { strict: false }].map((options) => ({
      extends: "../base.json",
      compilerOptions: { composite: true, rootDir: "src", outDir: "dist", ...options },
    })),
    "lib/src/index.ts": ["export const value = 1;\n", "export const value: string = 1;\n", importing("dep")],
  }),
});

const OUTPUTS = ["dist/src/main.js", "dist/src/b.d.ts", "dist/src/user.js", "dist/src", "lib/dist/index.d.ts"];

class RandomWorkspace {
  log = [];

  constructor(project, seed, hasReference) {
    this.project = project;
    this.random = randomFrom(seed);
    this.forms = formsFor(hasReference ? [{ path: "./lib" }] : []);
    for (const name of Object.keys(this.forms)) this.put(name, 0);
    this.link("one");
  }

  pick(list) {
    return list[this.random(list.length)];
  }

  put(name, index) {
    const form = this.forms[name][index];
    // Tools remove a folder, and make it anew.
    const folder = /^(src\/made|packages\/one\/out)\//.exec(name)?.[1];
    if (folder) this.project.write({ [folder]: null });
    if (form !== null || this.project.exists(name)) this.project.write({ [name]: form });
    this.log.push(`${name}: form ${index}`);
  }

  link(target) {
    this.project.write({ "node_modules/linked": null });
    if (target) fs.symlinkSync(`../packages/${target}`, this.project.path("node_modules/linked"), "junction");
    this.log.push(`link to ${target}`);
  }

  /** Makes one edit, or now and then two at once. */
  edit() {
    const kind = this.random(20);
    if (kind === 0) return this.link(this.pick(["one", "two", "one", undefined]));
    if (kind === 1) {
      const name = this.pick(OUTPUTS);
      if (this.project.exists(name))
        this.project.write({ [name]: this.random(2) && name.includes(".") ? "damaged" : null });
      this.log.push(`damaged ${name}`);
      // A watch does not start a build for an output.
      return fs.appendFileSync(this.project.path("src/main.ts"), "export {};\n");
    }
    const name = this.pick([...Object.keys(this.forms), "src/b.ts", "src/b.ts", "src/a.ts", "src/user.ts"]);
    // Most edits lead back to what compiles, since an error is never remembered.
    this.put(name, this.random(3) ? this.random(this.forms[name].length) : 0);
    if (kind === 2) this.edit();
  }
}

module.exports = { RandomWorkspace };
