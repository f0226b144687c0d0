// Plays every fixture: on every compiler and both kinds of decorators in process, and some through the command line.
const fs = require("node:fs");
const path = require("node:path");
const { compile } = require("ts-apt/testing");
const { readMarks } = require("../../support/marks.js");
const { COMPILERS, readFiles } = require("../../support/sandbox.js");
const { Project, tsconfig } = require("../../support/project.js");

const root = path.join(__dirname, "../../../fixtures");
const fixtures = fs
  .readdirSync(root)
  .filter((name) => name !== "format-1")
  .map((name) => {
    const files = readFiles(path.join(root, name));
    const sources = Object.fromEntries(Object.entries(files).filter(([file]) => /\.[cm]?[jt]sx?$/.test(file)));
    const { plugins: [plugin] = [{}], ...compilerOptions } =
      JSON.parse(files["tsconfig.json"] ?? "{}").compilerOptions ?? {};
    const expected = Object.entries(sources).flatMap(([file, text]) =>
      readMarks(text).expected.map((mark) => ({ file, ...mark })),
    );
    return { name, files, sources, compilerOptions, plugin, expected };
  });

function expectMarks(expected, actual) {
  const show = ({ file, line, severity, code }, text) => `${file}:${line} ${severity} ${code} ${text}`;
  const unmatched = [...expected];
  const found = actual.map((diagnostic) => {
    const index = unmatched.findIndex(
      (mark) => show(mark, "") === show(diagnostic, "") && diagnostic.message.includes(mark.text),
    );
    return show(diagnostic, index < 0 ? diagnostic.message : unmatched.splice(index, 1)[0].text);
  });
  expect(found.sort()).toEqual(expected.map((mark) => show(mark, mark.text)).sort());
}

describe.each(fixtures)("$name", ({ name, files, sources, compilerOptions, plugin, expected }) => {
  const kinds = "experimentalDecorators" in compilerOptions ? [compilerOptions.experimentalDecorators] : [false, true];
  const matrix = Object.keys(COMPILERS).flatMap((version) =>
    kinds.map((experimentalDecorators) => [version, experimentalDecorators]),
  );

  test.each(matrix)("TypeScript %s, experimentalDecorators %s", (version, experimentalDecorators) => {
    const { lint, warningsAsErrors, processors, processorOptions } = plugin;
    const result = compile({
      ...{ sources, lint, warningsAsErrors, processors, processorOptions },
      directory: path.join(root, name),
      compilerOptions: { ...compilerOptions, experimentalDecorators },
      typescript: COMPILERS[version][0],
    });
    expectMarks(expected, result.diagnostics);
    if (files["output.txt"]) expect(`${result.run("main.ts").output.join("\n")}\n`).toBe(files["output.txt"]);
  });

  if (files["Main.java"]) {
    test("has the verdicts of its Java twin", () => {
      const verdicts = Object.assign({}, ...Object.values(sources).map((text) => readMarks(text).verdicts));
      expect(verdicts).toEqual(readMarks(files["Main.java"]).verdicts);
    });
  }

  if (["override", "deprecated", "declarations", "reflection", "lints"].includes(name)) {
    test.each(Object.keys(COMPILERS))("through the command line on TypeScript %s", (version) => {
      const inSrc = Object.fromEntries(Object.entries(sources).map(([file, text]) => [`src/${file}`, text]));
      const project = new Project(
        { ...inSrc, "tsconfig.json": tsconfig({ module: "commonjs", ...compilerOptions }, plugin) },
        { version },
      );
      const { status, output } = project.compile();
      const printed = [...output.matchAll(/^src\/(.+?)\((\d+),\d+\): (\w+) TS(\d+): (.*(?:\n .*)*)/gm)];
      expectMarks(
        expected,
        printed.map(([, file, line, severity, code, message]) => ({ file, line, severity, code, message })),
      );
      expect(status).toBe(expected.some(({ severity }) => severity === "error") ? 2 : 0);
      if (files["output.txt"])
        expect(project.node("-p", "require('./dist/main.js').output.join('\\n')").output).toBe(files["output.txt"]);
    });
  }
});
