const path = require("node:path");
const { compile } = require("ts-apt/testing");

/** Compiles in memory. A string is the one file `main.ts`. */
const build = (sources, options = {}) =>
  compile({
    sources: typeof sources === "string" ? { "main.ts": sources } : sources,
    directory: path.join(__dirname, "../.."),
    typescript: globalThis.TYPESCRIPT,
    ...options,
  });

/** The exports of `main.ts`, which must compile without a diagnostic. */
function run(sources, options) {
  const result = build(sources, options);
  expect(result.diagnostics).toEqual([]);
  return result.run("main.ts");
}

/** `file:line code` of each diagnostic. */
const places = ({ diagnostics }) =>
  diagnostics.map(({ file, line, code }) => (file ? `${file}:${line} ${code}` : `${code}`));

/** What a build emitted, as the files of an installed package. */
const asPackage = (name, { emitted }) => ({
  ...Object.fromEntries(Object.entries(emitted).map(([file, text]) => [`node_modules/${name}/${file}`, text])),
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, main: "index.js" }),
});

module.exports = { asPackage, build, places, run };
