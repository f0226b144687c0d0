// Sources that npm packages ship, as projects: code that nobody wrote for ts-apt.
const fs = require("node:fs");
const path = require("node:path");
const { Project, tsconfig } = require("./project.js");
const { checkout } = require("./sandbox.js");

const BUNDLED = { module: "esnext", moduleResolution: "bundler", lib: ["esnext", "dom"], declaration: true };

/** By package: where its sources are, and the options that they need. */
const PACKAGES = {
  rxjs: { sources: "src", options: { ...BUNDLED, stripInternal: true } },
  effect: { sources: "src", options: { ...BUNDLED, exactOptionalPropertyTypes: true, types: ["node"] } },
  "@tanstack/react-query": { sources: "src", options: { ...BUNDLED, jsx: "react-jsx", types: ["node"] } },
  sprotty: {
    sources: "src",
    options: {
      ...BUNDLED,
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
      jsx: "react",
      strictPropertyInitialization: false,
    },
  },
};

/** A project with `tsconfig.json`, and `plain.json`, which has no plugin and emits to `plain/`. */
function realProject(name, plugin = {}) {
  const { sources, options } = PACKAGES[name];
  const project = new Project({
    "tsconfig.json": tsconfig(options, plugin),
    "plain.json": tsconfig({ ...options, outDir: "plain" }, null),
  });
  const filter = (file) =>
    fs.statSync(file).isDirectory() ? path.basename(file) !== "node_modules" : /(?<!\.d)\.tsx?$/.test(file);
  fs.cpSync(path.join(checkout, "node_modules", name, sources), project.path("src"), { recursive: true, filter });
  return project;
}

/** Runs typescript-eslint's `no-deprecated` over a project. The arguments for `node`, and the script that they need. */
function noDeprecatedArgs(project) {
  project.write({
    "eslint.config.js": `const { plugin, parser } = require("typescript-eslint");
      module.exports = [{
        files: ["src/**/*.ts"], plugins: { ts: plugin }, rules: { "ts/no-deprecated": "warn" },
        linterOptions: { noInlineConfig: true }, languageOptions: { parser, parserOptions: { project: "plain.json" } },
      }];`,
  });
  return [
    path.join(project.modules, "eslint/bin/eslint.js"),
    "src",
    "--format",
    "json",
    "--output-file",
    "eslint.json",
  ];
}

module.exports = { noDeprecatedArgs, PACKAGES, realProject };
