// Annotations in doc comments are code: the same questions to tsserver and to `ts-apt lsp`. A `|` is the cursor.
const path = require("node:path");
const { fileURLToPath } = require("node:url");
const { LanguageClient, offsetIn, positionIn, withEdits } = require("../../support/language-client.js");
const { COMMAND, Project } = require("../../support/project.js");
const { Server } = require("../../support/tsserver.js");

const FILES = {
  "src/marks.ts": `import { annotation, ElementType, Target } from "ts-apt";
export const max = 9;
export enum Color { Red }
export const Range = annotation(class { min = 1; max!: number; color = Color.Red });
export const Route = annotation(@Target(ElementType.METHOD) class { value!: string });`,
  "src/a.ts": `import { Color, max, Range } from "./marks.js";
/** @Range({ max, color: Color.Red }) */ export interface A {}
/** The Range is prose. @Range({ max: 1 }) */ export const Other = { max };`,
  "src/b.ts": `import * as marks from "./marks.js";
import { Range as R } from "./marks.js";
export interface B { /** @marks.Range({ max: marks.max }) */ x: 1; /** @R({ max: 2 }) */ y: 1 }`,
  "src/scratch.ts": "export {};",
};
const SCRATCH = "src/scratch.ts";

/** Each gives places as `{ name, range }`, and edits with `newText` too. */
function throughTsserver(project) {
  const server = new Server(project);
  const rangeOf = ({ start, end }) => ({
    start: { line: start.line - 1, character: start.offset - 1 },
    end: { line: end.line - 1, character: end.offset - 1 },
  });
  const placeOf = (span, file = span.file) => ({ name: path.relative(project.directory, file), range: rangeOf(span) });
  const editsOf = (action) =>
    action?.changes[0].textChanges.map((change) => ({ range: rangeOf(change), newText: change.newText })) ?? [];
  const ask = (command, name, { line, character }, more) =>
    server.ask(command, name, { line: line + 1, offset: character + 1, ...more });
  server.request("configure", { preferences: { providePrefixAndSuffixTextForRename: true } });
  return {
    open: (name, text) => server.open(name, text),
    rename: async (name, position, newName) =>
      (await ask("rename", name, position)).locs.flatMap(({ file, locs }) =>
        locs.map((span) => ({
          ...placeOf(span, file),
          newText: (span.prefixText ?? "") + newName + (span.suffixText ?? ""),
        })),
      ),
    references: async (...at) => (await ask("references", ...at)).refs.map((span) => placeOf(span)),
    definition: async (...at) => (await ask("definitionAndBoundSpan", ...at)).definitions.map((span) => placeOf(span)),
    async complete(name, position, chosen) {
      const { entries = [] } = await ask("completionInfo", name, position).catch(() => ({}));
      const ours = entries.filter(({ sortText }) => /^[01]0$/.test(sortText));
      const entry = ours.find(({ name }) => name === chosen);
      const [details] = entry ? await ask("completionEntryDetails", name, position, { entryNames: [entry] }) : [];
      const edits = entry && [
        { range: rangeOf(entry.replacementSpan), newText: entry.insertText ?? chosen },
        ...editsOf(details.codeActions?.[0]),
      ];
      return { names: ours.map(({ name }) => name), edits };
    },
    fix: async (name) => (expect(await server.request("getSupportedCodeFixes")).toContain("71321"), server.fix(name)),
    close: () => server.close(),
  };
}

async function throughLsp(project, ...flags) {
  const client = await LanguageClient.start(project, project.start(COMMAND, "lsp", ...flags));
  const placeOf = ({ uri, range }) => ({ name: path.relative(project.directory, fileURLToPath(uri)), range });
  return {
    open: (name, text) => client.open(name, text),
    async rename(name, position, newName) {
      expect(await client.ask("prepareRename", name, { position })).not.toBeNull();
      const { changes } = await client.ask("rename", name, { position, newName });
      return Object.entries(changes).flatMap(([uri, edits]) =>
        edits.map((edit) => ({ ...edit, ...placeOf({ uri, ...edit }) })),
      );
    },
    references: async (name, position) =>
      (await client.ask("references", name, { position, context: { includeDeclaration: true } })).map(placeOf),
    definition: async (name, position) => (await client.ask("definition", name, { position })).map(placeOf),
    async complete(name, position, chosen) {
      const ours = ((await client.ask("completion", name, { position }))?.items ?? []).filter(
        ({ data }) => data === "ts-apt",
      );
      const item = ours.find(({ label }) => label === chosen);
      return {
        names: ours.map(({ label }) => label),
        edits: item && [item.textEdit, ...(item.additionalTextEdits ?? [])],
      };
    },
    async fix(name, text) {
      const { items } = await client.ask("diagnostic", name);
      const [fix] = await client.ask("codeAction", name, { range: items[0].range, context: { diagnostics: items } });
      return withEdits(text, fix.edit.changes[client.uriOf(name)]);
    },
    close: () => (client.close(), expect(client.complaints).toEqual([])),
  };
}

describe.each([
  ["tsserver", "6.0", throughTsserver],
  ["ts-apt lsp", "7.1", throughLsp],
  ["ts-apt lsp --own", "5.9", (project) => throughLsp(project, "--own")],
])("%s on %s", (_, version, start) => {
  let editor;
  beforeAll(async () => {
    editor = await start(new Project(FILES, { version }));
    for (const [name, text] of Object.entries(FILES)) await editor.open(name, text);
  });
  afterAll(() => editor.close());

  const at = (file, piece, name = `src/${file}.ts`) => [
    name,
    positionIn(FILES[name], FILES[name].indexOf(piece.replace("|", "")) + piece.indexOf("|")),
  ];
  const show = ({ name, range }) =>
    `${path.basename(name)} ${FILES[name].slice(offsetIn(FILES[name], range.start) - 1, offsetIn(FILES[name], range.end))}`;

  test.each([
    ["marks", "const R|ange", ["@NEW({ max, color: Color.Red })", "@marks.NEW({ max: marks.max })", "@R({ max: 2 })"]],
    ["b", "marks.R|ange", ["@NEW({ max, color: Color.Red })", "@marks.NEW({ max: marks.max })", "@R({ max: 2 })"]],
    ["a", "* @R|ange", ["@NEW({ max, color: Color.Red })", "@marks.Range({ max: marks.max })", "@R({ max: 2 })"]],
    ["b", "@R|({", ["@Range({ max, color: Color.Red })", "@marks.Range({ max: marks.max })", "@NEW({ max: 2 })"]],
    [
      "marks",
      "const m|ax",
      ["@Range({ max: NEW, color: Color.Red })", "@marks.Range({ max: marks.NEW })", "@R({ max: 2 })"],
    ],
    [
      "marks",
      "m|ax!",
      ["@Range({ NEW: max, color: Color.Red })", "@marks.Range({ NEW: marks.max })", "@R({ NEW: 2 })"],
    ],
    ["a", "Color.R|ed", ["@Range({ max, color: Color.NEW })", "@marks.Range({ max: marks.max })", "@R({ max: 2 })"]],
  ])("a rename in %s at %j", async (file, piece, tags) => {
    const edits = await editor.rename(...at(file, piece), "NEW");
    const [a, b] = ["src/a.ts", "src/b.ts"].map((name) =>
      withEdits(
        FILES[name],
        edits.filter((edit) => edit.name === name),
      ),
    );
    expect((a + b).match(/(?<=\* )@.*?\)/g)).toEqual(tags);
    expect(a).toContain("The Range is prose. @Range({ max: 1 })");
  });

  test("references and definitions", async () => {
    const tags = ["a.ts @Range", "b.ts .Range", "b.ts @R"];
    for (const place of [at("marks", "const R|ange"), at("a", "* @R|ange")])
      expect(
        (await editor.references(...place))
          .map(show)
          .filter((one) => / [@.]/.test(one))
          .sort(),
      ).toEqual(tags);
    const definitions = [];
    for (const place of [at("b", "@|R({"), at("a", "Color.R|ed"), at("a", "col|or:")])
      definitions.push(...(await editor.definition(...place)));
    expect(definitions.map(show)).toEqual(["marks.ts  Range", "marks.ts  Red", "marks.ts  color"]);
  });

  async function complete(marked, chosen) {
    const text = marked.replace("|", "");
    await editor.open(SCRATCH, text);
    const { names, edits } = await editor.complete(SCRATCH, positionIn(text, marked.indexOf("|")), chosen);
    return chosen ? withEdits(text, edits) : names.sort();
  }

  test("completion offers what fits", async () => {
    const among = async (text) =>
      (await complete(text)).filter((name) => /^(Data|Override|Range|Route|Retention|Synchronized)$/.test(name));
    expect(await among("export class A {\n  /** @| */\n  async run() {}\n}")).toEqual([
      "Override",
      "Range",
      "Route",
      "Synchronized",
    ]);
    expect(await among("/**\n * Text.\n * @Deprecated @R|\n */\nexport class A {}")).toEqual(["Data", "Range"]);
    expect(await among(`import * as m from "./marks.js";\n/** @m.| */ export class A {}`)).toEqual(["Range"]);
    for (const text of ["/** Mail to a@| */", "// @|\n", "/* @| */", `"/** @| */";`])
      expect(await complete(`${text} export class A {}`)).toEqual([]);
    const head = `import { Range } from "./marks.js";\n`;
    expect(await complete(`${head}/** @Range({ min: 1, | }) */ export class A {}`)).toEqual(["color", "max"]);
    expect(await complete(`${head}/** @Range({ m| */ export class A {}`)).toEqual(["color", "max", "min"]);
    expect(await complete(`${head}/** @Range({ min: | }) */ export class A {}`)).toEqual([]);
    expect(await complete("/** @Deprecated(|) */ export class A {}", "since")).toContain("@Deprecated({ since:  })");
  });

  test("completion and a quick fix add the import", async () => {
    expect(await complete("import { max } from './marks.js'\n/** @Ra| */ export class A {}", "Range")).toBe(
      "import { max, Range } from './marks.js'\n/** @Range */ export class A {}",
    );
    expect(await complete("import './a.js' // Why.\n/** @| */ export class A {}", "Data")).toBe(
      "import './a.js' // Why.\nimport { Data } from 'ts-apt/data'\n/** @Data */ export class A {}",
    );
    const text = "#!/usr/bin/env node\n/** @Range({ max: 1 }) */\nexport class A {}";
    await editor.open(SCRATCH, text);
    expect(await editor.fix(SCRATCH, text)).toBe(text.replace("\n", `\nimport { Range } from "./marks.js";\n`));
  });
});
