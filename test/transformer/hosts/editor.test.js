const { Project, tsconfig } = require("../../support/project.js");
const { PROCESSORS, SAMPLE } = require("../../support/sample.js");
const { Server } = require("../../support/tsserver.js");

describe.each(["6.0", "5.9"])("tsserver %s", (version) => {
  const FILE = "src/scratch.ts";
  let project, server;
  const type = async (text) => (await server.open(FILE, text), server.diagnostics(FILE));
  const hover = (piece) => server.ask("quickinfo", FILE, server.at(FILE, piece));

  beforeAll(() => {
    project = new Project(
      { ...SAMPLE, [FILE]: "export {};", "tsconfig.json": tsconfig({ noUnusedLocals: true }, PROCESSORS) },
      { version },
    );
    project.tspc("--noEmit");
    server = new Server(project);
  });
  afterAll(() => server.close());

  test("shows the build's errors and warnings as one types, and writes nothing", async () => {
    const text = `import { Override } from "ts-apt";
import { Range, Route } from "./marks.js";
import { User } from "./user.js";
@Route("bad") export class Admin extends User { @Override toStrng() { this.old(); return this.getAge(); } }
@Range({ max: "1" }) export interface Limits {}`;
    const before = project.files("src");
    const diagnostics = await type(text);
    expect(project.files("src")).toEqual(before);
    project.write({ [FILE]: text });
    const built = project
      .tspc("--noEmit")
      .output.split("\n")
      .filter((line) => line.startsWith(FILE));
    expect(
      diagnostics
        .map(
          ({ start, category, code, text }) => `${FILE}(${start.line},${start.offset}): ${category} TS${code}: ${text}`,
        )
        .sort(),
    ).toEqual(built.sort());
    expect(diagnostics.map(({ code, reportsDeprecated }) => [code, !!reportsDeprecated]).sort()).toEqual([
      [71001, false],
      [71108, false],
      [71300, true],
      [71400, false],
    ]);
  });

  test("has nothing against annotations in any place, or imports that only comments use", async () => {
    const text = `import { Deprecated } from "ts-apt";\nimport { MAX } from "./limits.js";\nimport { Range } from "./marks.js";\n@Deprecated export function f() {}\nexport interface I { /** @Range({ max: MAX }) */ x: number }\n`;
    expect([await type(text), await server.ask("suggestionDiagnosticsSync", FILE)]).toEqual([[], []]);
    const edits = await server.request("organizeImports", {
      scope: { type: "file", args: { file: project.path(FILE) } },
    });
    expect(
      edits
        .flatMap(({ textChanges }) => textChanges)
        .filter(({ newText }) => newText)
        .every(({ newText }) => /MAX[^]*Range/.test(newText)),
    ).toBe(true);
  });

  test("hovers show defaults and documented annotations", async () => {
    await type(
      `import { Range, Route } from "./marks.js";\nexport class A {\n  @Range({ max: 5 }) size = 1;\n  /** Runs. \n * @Route("/x")\n * @Range({ max: 6 }) */ run() {}\n}`,
    );
    expect((await hover("Range({ max: 5")).documentation).toContain(
      "RUNTIME retention, on any declaration\nmin: number = 1\nmax: number // required",
    );
    expect((await hover("Range({ max: 6")).documentation).toContain("min: number = 1");
    expect((await hover("size")).documentation).toContain("@Range({ max: 5 })");
    expect(JSON.stringify(await hover("run()"))).toMatch(/^(?!.*Route).*@Range\(\{ max: 6 \}\).*Runs\./);
  });

  test.each([
    ["export class A { /** @Override */ toStrng() { return ''; } }", "toString()"],
    [`import { Range } from "./marks.js";\n@Range export class A {}`, "@Range({ max: 0 }) export"],
    [`import { Range } from "./marks.js";\n/** @Range({ min: 2 }) */ export class A {}`, "@Range({ min: 2, max: 0 })"],
    [
      `import { User } from "./user.js";\nexport class A {\n  /** Doc. */\n  run() { new User().old(); }\n}`,
      `  /** @SuppressWarnings("deprecation") */\n  /** Doc. */\n  run`,
    ],
    [
      `import { User } from "./user.js";\n/** @SuppressWarnings("cast") */\nexport const a = new User().old();`,
      `@SuppressWarnings(["cast", "deprecation"])`,
    ],
    [`import { User } from "./user.js";\nnew User().old();`, `/** @SuppressWarnings("deprecation") @module */`],
  ])("a quick fix mends %j", async (text, mended) => {
    await type(text);
    expect([await server.fix(FILE), await server.diagnostics(FILE)]).toEqual([expect.stringContaining(mended), []]);
  });
});
