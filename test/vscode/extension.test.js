// SCREENSHOT=1 also writes the picture in the docs.
const fs = require("node:fs");
const path = require("node:path");
const { eventually, Project, sleep, tsconfig } = require("../support/project.js");
const { PROCESSORS, SAMPLE } = require("../support/sample.js");
const { checkout, writeFiles } = require("../support/sandbox.js");
const { Editor } = require("./editor.js");

const FILES = { ...SAMPLE, "src/admin.ts": "export {};\n", "tsconfig.json": tsconfig({}, PROCESSORS) };
const MISSPELT = `import { Override } from "ts-apt";
import { Range } from "./marks.js";
import { User } from "./user.js";

export class Admin extends User {
  @Range({ max: 9 }) level = 1;

  retire(): void {
    this.old();
  }

  @Override
  toStrng(): string {
    return "Admin, aged " + this.getAge();
  }
}
`;

/** A folder with one project for each of these, so that one start of the editor serves them all. */
const projectsFor = (versions) =>
  Object.fromEntries(versions.map((version) => [version, new Project(FILES, { version })]));

describe.each([
  ["with VS Code's TypeScript", true, ["6.0", "7.1", "5.9"]],
  ["with the built-in TypeScript extension turned off", false, ["7.1", "6.0"]],
])("%s", (_, hasTypeScript, versions) => {
  let editor, projects;
  const expectCodes = (codes) => eventually(async () => expect(await editor.codes()).toEqual(codes));

  beforeAll(async () => {
    projects = projectsFor(versions);
    const folders = Object.values(projects).map(({ directory }) => ({ path: directory, name: "app" }));
    const workspace = path.join(process.env.TS_APT_SANDBOX, `${hasTypeScript}.code-workspace`);
    fs.writeFileSync(workspace, JSON.stringify({ folders }));
    editor = await Editor.start(workspace, { hasTypeScript });
  });
  afterEach(async () => expect(await editor.notifications()).toEqual([]));
  afterAll(() => editor?.close());

  describe.each(versions)("on TypeScript %s", (version) => {
    const open = (name, text) => editor.open(projects[version].path(name), text);

    test("a fresh checkout shows each finding once, with a hover and a quick fix", async () => {
      await open("src/admin.ts", MISSPELT);
      await expectCodes([71001, 71300]);
      const hovers = await editor.run(async ({ ask, after }) =>
        (await ask("Hover", after("@Ran"))).flatMap(({ contents }) => contents.map(({ value }) => value)).join(),
      );
      expect(hovers.match(/RUNTIME retention/g)).toHaveLength(1);
      if (process.env.SCREENSHOT && hasTypeScript && version === "7.1") await takeScreenshot(editor);
      const applied = await editor.run(async ({ vscode, document }) => {
        const { range } = vscode.languages.getDiagnostics(document().uri).find(({ code }) => code === 71001);
        const actions = await vscode.commands.executeCommand(
          "vscode.executeCodeActionProvider",
          document().uri,
          range,
          "quickfix",
          9,
        );
        const fixes = actions.filter(({ title }) => title.includes("toString"));
        await vscode.workspace.applyEdit(fixes[0].edit);
        return fixes.length;
      });
      expect([applied, await editor.text()]).toEqual([1, MISSPELT.replace("toStrng", "toString")]);
      await expectCodes([71300]);
    });

    test("a completion in a doc comment adds the import", async () => {
      await open("src/admin.ts", "export interface Admin {\n  /**  */\n  level: number;\n}\n");
      await editor.run(({ vscode, after }) => {
        vscode.window.activeTextEditor.selection = new vscode.Selection(after("/** "), after("/** "));
        return vscode.commands.executeCommand("workbench.action.focusActiveEditorGroup");
      });
      await editor.page.keyboard.type("@Rang", { delay: 100 });
      await editor.page.locator(".suggest-widget .focused", { hasText: "Range" }).waitFor();
      await editor.page.keyboard.press("Tab");
      await eventually(async () =>
        expect(await editor.text()).toMatch(/^import \{ Range \} from ".\/marks.js";\n[^]*\/\*\* @Range \*\//),
      );
    });

    test("an added member and a generated export are there after a save", async () => {
      await open(
        "src/admin.ts",
        `import { Data } from "ts-apt/data";\nimport { Route } from "./marks.js";\n@Data @Route("/a") export class Admin { level = 1; }\n`,
      );
      await editor.run(({ document }) => document().save());
      await eventually(() => expect(projects[version].read("src/generated/AdminRoute.ts")).toContain('"/a"'));
      const uses = `import { Admin } from "./admin.js";\nimport { path } from "./generated/AdminRoute.js";\nexport const all = [path, new Admin().getLevel()];\n`;
      await open("src/main.ts", `${uses}export class Wrong { /** @Override */ wrong() {} }`);
      await expectCodes([71001]);
      const members = () =>
        editor.run(async ({ ask, after }) =>
          (await ask("CompletionItem", after("Admin()."))).items.map(({ label }) => label.label ?? label),
        );
      if (hasTypeScript) await eventually(async () => expect(await members()).toContain("getLevel"));
    });

    test("a rename reaches doc comments", async () => {
      const text = `import { MAX } from "./limits.js";\nimport { Range } from "./marks.js";\n/** @Range({ max: MAX }) */\nexport interface Admin {}\n`;
      await open("src/admin.ts", text);
      for (const [file, piece, name] of [
        ["src/marks.ts", "const Ra", "Limit"],
        ["src/limits.ts", "MA", "MOST"],
      ]) {
        await open(file);
        await editor.run(
          async ({ vscode, document, after }, piece, name) =>
            vscode.workspace.applyEdit(
              await vscode.commands.executeCommand(
                "vscode.executeDocumentRenameProvider",
                document().uri,
                after(piece),
                name,
              ),
            ),
          piece,
          name,
        );
      }
      await open("src/admin.ts");
      expect(await editor.text()).toBe(text.replaceAll("Range", "Limit").replaceAll("MAX", "MOST"));
    });
  });
});

async function takeScreenshot(editor) {
  await editor.run(({ vscode }) => vscode.commands.executeCommand("workbench.action.closeSidebar"));
  await sleep(1000);
  await editor.page.locator(".view-line span span", { hasText: "toStrng" }).last().hover();
  await editor.page.getByText("Quick Fix").first().waitFor();
  await editor.page
    .locator(".editor-container")
    .first()
    .screenshot({ path: path.join(checkout, "docs/editor.png") });
}

describe("where ts-apt cannot run", () => {
  const WRONG = `export class A { /** @Override */ wrong() {} }\nexport const size: number = "";\n`;
  let editor;
  afterEach(() => editor?.close());

  test("the editor says so once, and TypeScript goes on", async () => {
    const root = fs.mkdtempSync(path.join(process.env.TS_APT_SANDBOX, "broken-"));
    const manifest = { name: "ts-apt", bin: { "ts-apt": "command.js" } };
    const crash = `throw new Error("It is damaged.");`;
    const cases = {
      unused: { "tsconfig.json": tsconfig({}, null) },
      missing: {},
      old: { "node_modules/ts-apt/package.json": manifest },
      damaged: {
        "node_modules/ts-apt/package.json": { ...manifest, editorApi: 1 },
        "node_modules/ts-apt/command.js": crash,
        "node_modules/ts-apt/editor.js": crash,
      },
    };
    for (const [name, files] of Object.entries(cases))
      writeFiles(path.join(root, name), {
        "package.json": {},
        "tsconfig.json": tsconfig(),
        "src/a.ts": WRONG,
        "src/b.ts": WRONG,
        ...files,
      });
    editor = await Editor.start(root);
    for (const fileName of Object.keys(cases).flatMap((name) => [`${name}/src/a.ts`, `${name}/src/b.ts`])) {
      await editor.open(path.join(root, fileName));
      await eventually(async () => expect(await editor.codes()).toEqual([2322]));
    }
    await editor.run(({ vscode }) => vscode.commands.executeCommand("notifications.showList"));
    await eventually(
      async () =>
        expect((await editor.notifications()).sort()).toEqual([
          expect.stringMatching(/'missing' uses ts-apt, which is not installed/),
          expect.stringMatching(/'old' is too old/),
          expect.stringMatching(/stopped in 'damaged': It is damaged/),
        ]),
      10_000,
    );
  });

  test("nothing of the project runs in an untrusted workspace", async () => {
    const project = new Project({
      ...FILES,
      "src/admin.ts": WRONG,
      "processors/suffix.ts": `require("node:fs").writeFileSync(__dirname + "/ran", "");\nexport const SUFFIX = "";`,
    });
    editor = await Editor.start(project.directory, { isTrusted: false });
    await editor.open(project.path("src/admin.ts"));
    await editor.run(({ document }) => document().save());
    await sleep(5000);
    const state = await editor.run(({ vscode }) => [
      vscode.workspace.isTrusted,
      !!vscode.extensions.getExtension("ts-apt.ts-apt"),
    ]);
    expect([state, project.exists("processors/ran"), project.exists("src/generated")]).toEqual([
      [false, false],
      false,
      false,
    ]);
  });
});
