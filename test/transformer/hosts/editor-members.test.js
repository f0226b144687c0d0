// With generated files, tsserver is shown only the edited files, and its checker waits until it is needed.
const { eventually, Project, tsconfig } = require("../../support/project.js");
const { Server } = require("../../support/tsserver.js");

const classWith = (name, field, body = "") =>
  `import { Getter } from "ts-apt/data";\nexport class ${name} {\n  run(): void { ${body} }\n  @Getter private ${field} = 1;\n}\n`;

const FILES = {
  "src/user.ts": classWith("User", "age"),
  "src/shop.ts": classWith("Shop", "size"),
  "src/main.ts": `import { User } from "./user.js";\nexport const age = new User().getAge();\n`,
  "src/closed.ts": `import { Shop } from "./shop.js";\nexport const size: string = new Shop().getSize();\n`,
  "src/plain.ts": "/** @deprecated */\nexport const old = 1;\n",
};

describe.each(["6.0", "5.9"])("tsserver %s", (version) => {
  let project, server;
  const codesIn = async (name) => (await server.diagnostics(name)).map(({ code }) => code);
  const type = async (name, text) => (await server.change(name, text), codesIn(name));
  let count = 0;
  const typeInBody = () => type("src/user.ts", classWith("User", "age", `void ${++count};`));

  beforeAll(async () => {
    project = new Project(FILES, { version });
    project.tspc("--noEmit");
    server = new Server(project);
    await server.open("src/main.ts");
    await server.open("src/user.ts");
    await typeInBody();
  });
  afterAll(() => server.close());

  test("knows added members as one types, in the class and where it is used", async () => {
    expect(await typeInBody()).toEqual([]);
    expect(await type("src/user.ts", classWith("User", "age", "this.getAge().length;"))).toEqual([2339]);
    expect(await type("src/user.ts", classWith("User", "years", "this.getYears();"))).toEqual([]);
    expect(await codesIn("src/main.ts")).toEqual([2339]);
    expect([await typeInBody(), await codesIn("src/main.ts")]).toEqual([[], []]);
    const withShop = `import { Shop } from "./shop.js";\n${classWith("User", "age", "new Shop().getSize();")}`;
    expect(await type("src/user.ts", withShop)).toEqual([]);
    expect(await type("src/user.ts", withShop.replace("getSize()", "getSize().length"))).toEqual([2339]);
  });

  test("answers for the whole project after an edit", async () => {
    await typeInBody();
    await typeInBody();
    expect(await codesIn("src/closed.ts")).toEqual([2322]);
    await typeInBody();
    const { refs } = await server.ask("references", "src/main.ts", server.at("src/main.ts", "getAge"));
    expect(refs.map(({ file }) => file).sort()).toEqual(
      ["src/generated/user.members.d.ts", "src/main.ts"].map((name) => project.path(name)),
    );
    await typeInBody();
    const found = await server.request("navto", { searchValue: "getSize", file: project.path("src/main.ts") });
    expect(found).toMatchObject([{ file: project.path("src/generated/shop.members.d.ts") }]);
  });

  test("suggests as ever", async () => {
    await typeInBody();
    await type("src/user.ts", classWith("User", "age", "const unread = this.getAge();"));
    const suggestions = await server.ask("suggestionDiagnosticsSync", "src/user.ts");
    expect(suggestions.map(({ text }) => text)).toEqual(["'unread' is declared but its value is never read."]);
  });

  test("says each thing once after the tsconfig has changed", async () => {
    project.write({ "tsconfig.json": tsconfig({ noUnusedLocals: true }) });
    const using = (name) => `import { old } from "./plain.js";\nconst ${name} = old;\n`;
    await eventually(async () => expect(await type("src/main.ts", using(`a${++count}`))).toContain(6133));
    expect(await type("src/main.ts", using("b"))).toEqual([6133, 71300]);
    expect(await type("src/main.ts", FILES["src/main.ts"])).toEqual([]);
  });
});
