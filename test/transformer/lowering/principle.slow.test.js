// An annotation is data: with a marker on every declaration, code has the errors and the output that it had without.
const fs = require("node:fs");
const path = require("node:path");
const { buildSync } = require("esbuild");
const { build } = require("../../support/compile.js");
const { mark, withoutMetadata } = require("../../support/marking.js");
const { Project } = require("../../support/project.js");
const { PACKAGES, sourcesOf } = require("../../support/real-code.js");

const product = (...lists) =>
  lists.reduce((all, list) => all.flatMap((row) => list.map((item) => [...row, item])), [[]]);
const MARKERS = product(["decorator", "tag"], ["SOURCE", "RUNTIME"]);
const OPTIONS = product(["es2020", "es2022"], [false, true]);
const LINT = { deprecation: "off", removal: "off" };

const errorsOf = ({ diagnostics }) =>
  diagnostics.map(({ file, line, code, message }) => `${file}:${line} ${code} ${message}`);
const squeeze = (text) => text.replace(/\s+/g, "");

/** Builds with and without markers, and compares. Returns the marked build. */
function compare(sources, plain, compilerOptions, [spelling, retention]) {
  const marked = mark(sources, spelling, retention);
  const result = build(marked.sources, { compilerOptions, lint: LINT });
  expect(marked.count).toBeGreaterThan(50);
  expect(errorsOf(result)).toEqual(errorsOf(plain));
  for (const [name, text] of Object.entries(plain.emitted)) {
    if (squeeze(result.emitted[name]) === squeeze(text)) continue;
    if (retention === "SOURCE") expect(`${name}\n${result.emitted[name]}`).toBe(`${name}\n${text}`);
    const [ours, theirs] = [result.emitted[name], text].map((output) => withoutMetadata(name, output));
    // A class that names itself, as its metadata may, gets an alias when it is decorated or compiled down.
    const unaliased = ({ code }) => code.replace(/^\s*var \w+_1;\n|\b\w+_1 = /gm, "");
    if (squeeze(unaliased(ours)) !== squeeze(unaliased(theirs)))
      expect(`${name}\n${ours.code}`).toBe(`${name}\n${theirs.code}`);
    expect(ours.imports).toEqual(expect.arrayContaining(theirs.imports));
  }
  return result;
}

/** Loads every module, and reflects on every class that one exports. Gives their number. */
function reflectOnAll({ emitted }) {
  const modules = Object.keys(emitted).filter((name) => /\.js$/.test(name) && !/__tests__|\.spec\./.test(name));
  const ordered = [...modules.filter((name) => name === "index.js"), ...modules];
  const project = new Project({
    ...Object.fromEntries(Object.entries(emitted).map(([name, text]) => [`out/${name}`, text])),
    "entry.js": `import "reflect-metadata"; import { reflect } from "ts-apt"; import { Mark } from "./out/the-mark.js";
      ${ordered.map((name, index) => `import * as m${index} from "./out/${name}";`).join("\n")}
      const isClass = (value) => typeof value === "function" && /^class\\b/.test(Function.prototype.toString.call(value));
      const classes = new Set([${ordered.map((_, index) => `m${index}`)}].flatMap(Object.values).filter((value) => isClass(value) && Object.hasOwn(value, "@ts-apt")));
      for (const type of [...classes].map((target) => reflect(target))) {
        const methods = type.getDeclaredMethods();
        for (const member of [type, ...type.getDeclaredFields(), ...methods]) if (!member.isAnnotationPresent(Mark)) console.log("unmarked", String(member));
        for (const field of type.getDeclaredFields()) field.getType().getName();
        for (const method of [...methods, ...type.getDeclaredConstructors()]) method.getParameters().map((parameter) => parameter.getType().getName());
        type.getInterfaces().map(String);
      }
      console.log(classes.size);`,
  });
  const loader = { ".css": "empty" };
  buildSync({
    entryPoints: ["entry.js"],
    absWorkingDir: project.directory,
    bundle: true,
    platform: "node",
    outfile: "all.cjs",
    loader,
    logLevel: "error",
  });
  const { output } = project.node("all.cjs");
  expect(output).toMatch(/^\d+\n$/);
  return Number(output);
}

test.each(["awkward", "rxjs"])("%s loads as CommonJS, with the exports that it had", (name) => {
  const sources =
    name === "rxjs"
      ? sourcesOf(name)
      : { "index.ts": fs.readFileSync(path.join(__dirname, "../../../fixtures/awkward/main.ts"), "utf8") };
  const shared = `export default function Settings() {} export type Settings = 1;
    function Local() {} export type Local = 1; export { Local as Other };
    export function Both() {} export interface Both {} export namespace Both { export const one = 1; }
    export enum Kind { One } export namespace Kind { export const two = 2; } export const Value = 1; export type Value = 1;`;
  const all = { ...sources, "shared.ts": shared };
  const compilerOptions = { ...PACKAGES[name]?.options, module: "commonjs", moduleResolution: "bundler" };
  const [plain, marked] = [all, mark(all, "tag", "RUNTIME").sources].map((files) =>
    build(files, { compilerOptions, lint: LINT }),
  );
  const [before, after] = [plain, marked].map(({ emitted }) =>
    new Project(emitted).node("-p", `["./index.js", "./shared.js"].map((name) => Object.keys(require(name))).join()`),
  );
  expect([before.status, after]).toEqual([0, before]);
});

describe.each(OPTIONS)("awkward class code, %s, experimentalDecorators %s", (target, experimentalDecorators) => {
  const sources = { "main.ts": fs.readFileSync(path.join(__dirname, "../../../fixtures/awkward/main.ts"), "utf8") };
  const compilerOptions = {
    target,
    experimentalDecorators,
    module: "esnext",
    moduleResolution: "bundler",
    noEmitHelpers: true,
  };

  test.each(MARKERS)("%s, %s", (...marker) => {
    compare(sources, build(sources, { compilerOptions, lint: LINT }), compilerOptions, marker);
  });

  test("loads and reflects", () => {
    const marked = mark(sources, "decorator", "RUNTIME").sources;
    expect(reflectOnAll(build(marked, { compilerOptions: { ...compilerOptions, noEmitHelpers: false } }))).toBe(8);
  });
});

// Each package gets each marker, each target and each kind of decorators. FULL=1 plays every combination.
describe.each([
  ["rxjs", [0, 3], 30],
  ["@tanstack/react-query", [1, 2], 0],
  ["sprotty", [1, 2], 200],
])("%s", (name, chosen, classes) => {
  const rows = OPTIONS.flatMap((options, index) => {
    const markers = process.env.FULL
      ? MARKERS
      : [
          [MARKERS[0], MARKERS[3]],
          [MARKERS[1], MARKERS[2]],
        ][chosen.toReversed().indexOf(index)];
    return markers ? [[...options, markers]] : [];
  });

  test.each(rows)("%s, experimentalDecorators %s: %j", (target, experimentalDecorators, markers) => {
    const sources = sourcesOf(name);
    const { options } = PACKAGES[name];
    const emitDecoratorMetadata = experimentalDecorators && !!options.emitDecoratorMetadata;
    const compilerOptions = { ...options, target, experimentalDecorators, emitDecoratorMetadata };
    const plain = build(sources, { compilerOptions, lint: LINT });
    for (const marker of markers) {
      const result = compare(sources, plain, compilerOptions, marker);
      // Code that is written for experimental decorators does not run with the others.
      const runs = marker[1] === "RUNTIME" && (experimentalDecorators || !options.experimentalDecorators);
      if (runs) expect(reflectOnAll(result)).toBeGreaterThanOrEqual(classes);
    }
  });
});
