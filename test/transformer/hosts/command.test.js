const fs = require("node:fs");
const path = require("node:path");
const { Project } = require("../../support/project.js");
const { version } = require("../../../package.json");

const EMITTED = path.join(__dirname, "../../../fixtures/format-1/emitted");
const ENTRY = `{ "transform": "ts-apt/transformer", "transformProgram": true, "name": "ts-apt/editor" }`;

test("--help, --version and mistakes", () => {
  const project = new Project({});
  expect([project.command("--help"), project.command("--version")]).toEqual([
    { status: 0, output: expect.stringMatching(/init.*inspect/s) },
    { status: 0, output: `${version}\n` },
  ]);
  for (const args of [[], ["compile"], ["inspect"], ["init", "--force"]])
    expect(project.command(...args)).toEqual({ status: 2, output: expect.stringContaining("Usage:") });
});

describe("inspect", () => {
  const inspect = (...args) => new Project({}).command("inspect", ...args);

  test.each(["index.js", "index.d.ts"])("lists the annotations in %s", (name) => {
    const { status, output } = inspect(path.join(EMITTED, name));
    expect(status).toBe(0);
    expect(output).toMatch(
      / {2}class User\n {4}visible {3}@Tag\(value="a"\)\n {4}visible {3}@Tag\(value="b"\)\n {4}invisible @Internal\(owner="it's <\/script> \*\/"\)\n/,
    );
    expect(output).toMatch(/method Named\.rename\n {4}visible {3}@Since\(value="1\.2"\)/);
    expect(output).toMatch(/parameter User\.constructor\(0\)\n {4}visible {3}@Column\(name="id", level=Level\.Low\)/);
    const { declarations } = JSON.parse(inspect("--json", path.join(EMITTED, name)).output);
    expect(declarations.find(({ name }) => name === "User.home").annotations).toEqual([
      {
        name: "Column",
        retention: "RUNTIME",
        visibility: "visible",
        values: { name: "home" },
        text: `@Column(name="home")`,
      },
    ]);
  });

  test("runs nothing, and names the cause of a failure", () => {
    const project = new Project({
      "plain.js": `throw new Error("ran");`,
      "damaged.js": `\n//# ts-apt={"ts-apt":1`,
      "source.ts": "",
    });
    expect(["plain.js", "damaged.js", "source.ts", "gone.js"].map((name) => project.command("inspect", name))).toEqual([
      { status: 0, output: "plain.js: no annotations are recorded\n" },
      { status: 1, output: expect.stringContaining("'damaged.js' is damaged") },
      { status: 1, output: expect.stringContaining("not an emitted file") },
      { status: 1, output: expect.stringContaining("no such file") },
    ]);
  });
});

describe("init", () => {
  test.each([
    ["", `{\n  "compilerOptions": { "plugins": [${ENTRY}] }\n}\n`],
    ["{}", `{ "compilerOptions": { "plugins": [${ENTRY}] } }`],
    [
      `{\r\n\t"compilerOptions": {\r\n\t\t"strict": true // why\r\n\t\t// "lib": []\r\n\t}\r\n}`,
      `{\r\n\t"compilerOptions": {\r\n\t\t"strict": true, // why\r\n\t\t// "lib": []\r\n\t\t"plugins": [${ENTRY}]\r\n\t}\r\n}`,
    ],
    [
      `{ "compilerOptions": { "plugins": [\n    { "name": "other" },\n  ] } }`,
      `{ "compilerOptions": { "plugins": [\n    { "name": "other" },\n    ${ENTRY},\n  ] } }`,
    ],
    [
      `{ "compilerOptions": { "plugins": [{ "transform": "ts-apt/transformer", "transformProgram": false }] } }`,
      `{ "compilerOptions": { "plugins": [${ENTRY}] } }`,
    ],
    [
      `{ "extends": "./other", "compilerOptions": {} }`,
      `{ "extends": "./other", "compilerOptions": { "plugins": [{"name":"other"}, ${ENTRY}] } }`,
    ],
    [`{ "extends": "./ours.json" }`, `{ "extends": "./ours.json" }`],
  ])("changes no more than it must, once: %j", (before, after) => {
    const project = new Project({
      "tsconfig.json": before,
      "other.json": { compilerOptions: { plugins: [{ name: "other" }] } },
      "ours.json": `{ "compilerOptions": { "plugins": [${ENTRY}] } }`,
    });
    expect([project.command("init").status, project.read("tsconfig.json")]).toEqual([0, after]);
    expect([project.command("init").output, project.read("tsconfig.json")]).toEqual([
      expect.stringContaining("already"),
      after,
    ]);
  });

  test.each([
    ["UTF-8 with a mark", (text) => Buffer.from(`\uFEFF${text}`)],
    ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
    ["big-endian UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
    ["a code page", (text) => Buffer.from(text, "latin1")],
  ])("keeps %s", (_, encode) => {
    const project = new Project({ "tsconfig.json": encode(`{ /* é */ "compilerOptions": {} }`) });
    project.command("init");
    expect(fs.readFileSync(project.path("tsconfig.json")).toString("hex")).toBe(
      encode(`{ /* é */ "compilerOptions": { "plugins": [${ENTRY}] } }`).toString("hex"),
    );
  });

  test("sets up scripts, JSON and code, and with --dry-run only shows that", () => {
    const scripts = {
      build: "tsc -b && vite build",
      dev: "tsx watch src/main.ts",
      seed: "NODE_ENV=x ts-node seed.ts",
      other: "vue-tsc",
    };
    const project = new Project({
      "package.json": { scripts, jest: { transform: { "\\.ts$": ["ts-jest", {}], "\\.css$": "css" } } },
      "tsconfig.json": { files: [], references: [{ path: "./app.json" }] },
      "app.json": { include: ["src"] },
      "src/main.ts": "",
      "vite.config.ts": "export default {};",
    });
    const before = project.files(".");
    expect(project.command("init", "--dry-run").output).toContain(`+     "build": "ts-apt build -b && vite build",`);
    expect(project.files(".")).toEqual(before);
    expect(project.command("init").output).toMatch(/Added ts-apt to vite\.config\.ts.*npm run build\n$/s);
    expect(JSON.parse(project.read("app.json")).compilerOptions.plugins[0].generatedDir).toBe("src/generated");
    expect(JSON.parse(project.read("package.json"))).toEqual({
      scripts: {
        build: "ts-apt build -b && vite build",
        dev: "node --watch --import ts-apt/register src/main.ts",
        seed: "NODE_ENV=x node --import ts-apt/register seed.ts",
        other: "ts-apt check && vue-tsc",
      },
      jest: { transform: { "\\.ts$": "ts-apt/jest", "\\.css$": "css" }, resolver: "ts-apt/jest/resolver" },
    });
    const after = project.files(".");
    project.command("init");
    expect(project.files(".")).toEqual(after);
  });

  test.each([
    [null, "There is no"],
    [`{\n  "compilerOptions": {`, "not valid JSON"],
    [`{ "compilerOptions": { "plugins": {} } }`, "must be an array"],
  ])("leaves %j alone, and says why", (text, reason) => {
    const project = new Project({ "tsconfig.json": text });
    expect([project.command("init"), text && project.read("tsconfig.json")]).toEqual([
      { status: 1, output: expect.stringContaining(reason) },
      text,
    ]);
  });

  test.each([
    ["7.0.2", "4.0.1", "npm install --save-dev typescript@~7.1"],
    ["5.4.5", "3.3.0", "npm install --save-dev typescript@6 ts-patch@4"],
    ["5.9.3", "4.0.1", "npm install --save-dev ts-patch@3.3"],
  ])("on TypeScript %s with ts-patch %s says what to install", (typescript, patch, advice) => {
    const project = new Project({
      "node_modules/typescript/package.json": { version: typescript },
      "node_modules/ts-patch/package.json": { version: patch },
    });
    expect(project.command("init")).toEqual({ status: 1, output: expect.stringContaining(advice) });
  });
});
