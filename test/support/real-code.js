// Sources that npm packages ship, as projects: code that nobody wrote for ts-apt.
const path = require("node:path");
const { Project, tsconfig } = require("./project.js");
const { checkout, readFiles } = require("./sandbox.js");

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

/** The texts by file name. */
const sourcesOf = (name) =>
  Object.fromEntries(
    Object.entries(readFiles(path.join(checkout, "node_modules", name, PACKAGES[name].sources))).filter(
      ([file]) => /(?<!\.d)\.tsx?$/.test(file) && !file.includes("node_modules/"),
    ),
  );

/** A project with `tsconfig.json`, and `plain.json`, which has no plugin and emits to `plain/`. */
function realProject(name, plugin = {}, version = "6.0") {
  const { options } = PACKAGES[name];
  return new Project(
    {
      "tsconfig.json": tsconfig(options, plugin),
      "plain.json": tsconfig({ ...options, outDir: "plain" }, null),
      ...Object.fromEntries(Object.entries(sourcesOf(name)).map(([file, text]) => [`src/${file}`, text])),
    },
    { version },
  );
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

module.exports = { noDeprecatedArgs, PACKAGES, realProject, sourcesOf };
