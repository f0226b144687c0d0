// On code that nobody wrote for ts-apt, the plugin adds warnings and changes nothing else.
const ts = require("typescript");
const { noDeprecatedArgs, realProject } = require("../../support/real-code.js");

const KEYS = [
  "deprecation",
  "removal",
  "retention",
  "unused",
  "fallthrough",
  "unchecked",
  "rawtypes",
  "cast",
  "overrides",
  "dep-ann",
  "finally",
  "varargs",
];
const EVERY_LINT = { lint: Object.fromEntries(KEYS.map((key) => [key, "warning"])) };
const WARNING = /^(.+?)\((\d+),(\d+)\): warning TS(71\d+): .*\n/gm;

function buildBothWays(name) {
  const project = realProject(name, EVERY_LINT);
  const [ours, plain] = [project.tspc(), project.tspc("-p", "plain.json")];
  expect({ ...ours, output: ours.output.replace(WARNING, "") }).toEqual(plain);
  expect(project.files("dist")).toEqual(project.files("plain"));
  expect(Object.keys(project.files("dist")).length).toBeGreaterThan(40);
  return { project, warnings: [...ours.output.matchAll(WARNING)] };
}

test.each(["@tanstack/react-query", "sprotty"])("%s: the same bytes and errors as without the plugin", (name) => {
  expect(buildBothWays(name).warnings.length).toBeGreaterThan(0);
});

test.each([
  ["@tanstack/react-query", 0],
  ["sprotty", 25],
  ["rxjs", 88],
])("%s on TypeScript 7: the bytes and errors of its own tsc", (name, deprecations) => {
  const project = realProject(name, EVERY_LINT, "7.1");
  const [ours, plain] = [project.compile(), project.tool("typescript/bin/tsc", "-p", "plain.json")];
  expect({ ...ours, output: ours.output.replace(WARNING, "") }).toEqual(plain);
  expect(project.files("dist")).toEqual(project.files("plain"));
  expect(ours.output.split("warning TS71300").length - 1).toBe(deprecations);
});

test("rxjs: the same bytes and errors, and every difference from no-deprecated has its reason", () => {
  const { project, warnings } = buildBothWays("rxjs");
  const ours = new Set(
    warnings
      .filter((match) => match[4] === "71300")
      .map(([, file, line, column]) => `${project.path(file)}:${line}:${column}`),
  );
  project.node(...noDeprecatedArgs(project));
  const theirs = new Set(
    JSON.parse(project.read("eslint.json")).flatMap(({ filePath, messages }) =>
      messages.filter(({ ruleId }) => ruleId).map(({ line, column }) => `${filePath}:${line}:${column}`),
    ),
  );

  // The reasons are worked out with TypeScript's own JSDoc parser, which ts-apt does not use.
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(project.path("plain.json"), {}, ts.sys);
  const program = ts.createProgram(fileNames, options);
  const checker = program.getTypeChecker();
  const nodeAt = (place) => {
    const [, fileName, line, column] = /^(.*):(\d+):(\d+)$/.exec(place);
    const file = program.getSourceFile(fileName);
    return ts.getTokenAtPosition(file, file.getPositionOfLineAndCharacter(line - 1, column - 1));
  };
  const isTagged = (node) => ts.getJSDocTags(node).some(ts.isJSDocDeprecatedTag);
  const topOf = (node) => ts.findAncestor(node, ({ parent }) => parent && ts.isSourceFile(parent));
  const declarationsAt = (node) => {
    const symbol = ts.isBindingElement(node.parent)
      ? checker.getTypeAtLocation(node.parent.parent).getProperty(node.text)
      : checker.getSymbolAtLocation(node);
    return (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol).declarations;
  };
  const whySilent = (node) => {
    if (ts.isExportSpecifier(node.parent)) return "re-export";
    if (node.kind === ts.SyntaxKind.SuperKeyword) return "super call of a deprecated class";
    if (declarationsAt(node).some((declaration) => topOf(declaration) === topOf(node))) return "own declaration";
    const overloadsOf = (outer) => (outer.body && outer.symbol?.declarations.filter(({ body }) => !body)) || [];
    if (
      ts.findAncestor(
        node,
        (outer) => isTagged(outer) || (overloadsOf(outer).length > 0 && overloadsOf(outer).every(isTagged)),
      )
    )
      return "inside something deprecated";
    return node.getSourceFile().fileName + " " + node.parent.parent.getText();
  };
  const whyReported = (node) => {
    if (ts.isPropertyDeclaration(node.parent)) return "override";
    expect(declarationsAt(node).some(isTagged)).toBe(true);
    return ts.isStringLiteral(node) ? "indexed access type" : "computed key";
  };
  const count = (places, reason) =>
    places
      .map((place) => reason(nodeAt(place)))
      .reduce((counts, key) => ({ ...counts, [key]: (counts[key] ?? 0) + 1 }), {});

  expect({
    theirs: theirs.size,
    both: [...ours].filter((place) => theirs.has(place)).length,
    onlyTheirs: count(
      [...theirs].filter((place) => !ours.has(place)),
      whySilent,
    ),
    onlyOurs: count(
      [...ours].filter((place) => !theirs.has(place)),
      whyReported,
    ),
  }).toEqual({
    theirs: 236,
    both: 83,
    onlyTheirs: {
      "own declaration": 67,
      "re-export": 53,
      "inside something deprecated": 32,
      "super call of a deprecated class": 1,
    },
    onlyOurs: { "computed key": 3, "indexed access type": 1, override: 1 },
  });
});
