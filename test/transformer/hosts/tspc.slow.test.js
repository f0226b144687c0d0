const fs = require("node:fs");
const { once } = require("node:events");
const path = require("node:path");
const { PLUGIN, Project, SILENT, sleep, tsconfig } = require("../../support/project.js");
const { PROCESSORS, SAMPLE, SUMMARY, WARNING } = require("../../support/sample.js");

const sample = (compilerOptions, plugin, options) =>
  new Project({ ...SAMPLE, "tsconfig.json": tsconfig(compilerOptions, { ...PROCESSORS, ...plugin }) }, options);
const summaryOf = (project) =>
  project.node("-e", "import('./dist/main.js').then(({ summary }) => console.log(summary))").output.trim();
const WARNED = { status: 0, output: `${WARNING}\n` };

describe("a warning leaves exit code 0 and the output written", () => {
  test.each([
    ["6.0", "commonjs", { noEmitOnError: true }, []],
    ["6.0", "module", { experimentalDecorators: true, verbatimModuleSyntax: true }, []],
    ["6.0", "commonjs", { composite: true, noEmitOnError: true }, ["-b"]],
    ["5.9", "module", { incremental: true }, []],
    ["5.9", "commonjs", {}, ["-b"]],
  ])("TypeScript %s, %s, %j %s", (version, type, compilerOptions, args) => {
    const project = sample(compilerOptions, {}, { version });
    project.write({ "package.json": { name: "app", type } });
    expect([project.tspc(...args), summaryOf(project)]).toEqual([WARNED, SUMMARY]);
  });
});

test("--noEmit reports and generates, and stock TypeScript 6 and 7 accept the result", () => {
  const project = sample();
  expect([project.tspc("--noEmit"), project.exists("dist")]).toEqual([WARNED, false]);
  expect(Object.keys(project.files("src/generated"))).toEqual(["UserRoute.ts", "user.members.d.ts"]);
  for (const compiler of ["typescript", "typescript7"])
    expect(project.tool(`${compiler}/bin/tsc`, "--noEmit")).toEqual(SILENT);
});

test("an error fails the build as a type error does, and --pretty is honoured", () => {
  const project = sample({ noEmitOnError: true }, { warningsAsErrors: true });
  expect([project.tspc(), project.exists("dist")]).toEqual([
    { status: 1, output: `${WARNING.replace("warning", "error")}\n` },
    false,
  ]);
  project.write({ "tsconfig.json": tsconfig({}, PROCESSORS) });
  expect(project.tspc("--pretty").output).toMatch(/warning.*TS71300.*new User\(\)\.old\(\);.*~~~/s);
});

test.each([
  [
    { lint: { deprecaton: "off", cast: "loud" }, procesors: [] },
    [/'procesors'\. Did you mean 'processors'\?/, /Did you mean 'deprecation'\?/, /"off", "warning" or "error"/],
  ],
  [{ transformProgram: undefined }, [/needs "transformProgram": true/]],
])("wrong options say what to write: %j", (plugin, messages) => {
  const { status, output } = new Project({ "src/main.ts": "export {};", "tsconfig.json": tsconfig({}, plugin) }).tspc(
    "--noEmit",
  );
  expect(status).not.toBe(0);
  for (const message of [/^error TS71900/, ...messages]) expect(output).toMatch(message);
});

test("paths are relative to the tsconfig that names them", () => {
  const base = tsconfig(
    { rootDir: undefined, outDir: undefined },
    { processors: ["../processors/routes.ts"], generatedDir: "../src/generated" },
  );
  const project = new Project({
    ...SAMPLE,
    "config/base.json": base,
    "tsconfig.json": {
      extends: "./config/base.json",
      compilerOptions: { rootDir: "src", outDir: "dist" },
      include: ["src"],
    },
  });
  expect([project.tspc(), summaryOf(project)]).toEqual([WARNED, SUMMARY]);
});

test("tsc works after ts-patch install, and tsserver is not disturbed", async () => {
  const project = sample();
  fs.cpSync(fs.realpathSync(path.join(project.modules, "typescript")), project.path("node_modules/typescript"), {
    recursive: true,
  });
  expect(
    project.tool("ts-patch/bin/ts-patch.js", "install", "-s", "-d", project.path("node_modules/typescript")).status,
  ).toBe(0);
  expect([project.node("node_modules/typescript/bin/tsc"), summaryOf(project)]).toEqual([WARNED, SUMMARY]);

  const { Server } = require("../../support/tsserver.js");
  project.modules = project.path("node_modules");
  const server = new Server(project);
  await server.open("src/main.ts");
  const diagnostics = await server.diagnostics("src/main.ts").finally(() => server.close());
  expect(diagnostics.map(({ code }) => code)).toEqual([71300]);
});

test("files as people save them give the same result", () => {
  const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
  const crlf = (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`;
  const marks = (text) => text.replace("marks.js", "märks dir/marks.cjs");
  const project = new Project(
    {
      "package.json": crlf(`{ "name": "app" }`),
      "tsconfig.json": utf16(JSON.stringify(tsconfig({ jsx: "preserve" }, PROCESSORS))),
      "src/limits.ts": utf16(SAMPLE["src/limits.ts"]).swap16(),
      "src/märks dir/marks.cts": utf16(SAMPLE["src/marks.ts"]),
      "src/user.mts": crlf(
        marks(SAMPLE["src/user.ts"]).replace("@Range({ max: MAX })", "/**\n * @Range({\n *   max: MAX })\n */"),
      ),
      "src/view.tsx": crlf(
        `import { Override } from "ts-apt";\nexport class View {\n  @Override toString() { return ""; }\n}`,
      ),
      "src/main.mts": crlf(marks(SAMPLE["src/main.ts"]).replace("user.js", "user.mjs")),
      "processors/suffix.ts": utf16(SAMPLE["processors/suffix.ts"]),
      "processors/routes.ts": crlf(marks(SAMPLE["processors/routes.ts"])),
    },
    { name: "prøject with spaces" },
  );
  expect(project.tspc()).toEqual({ status: 0, output: `${WARNING.replace("main.ts", "main.mts")}\n` });
  expect(
    project.node("-e", "import('./dist/main.mjs').then(({ summary }) => console.log(summary))").output.trim(),
  ).toBe(SUMMARY);
  expect(project.read("dist/view.jsx")).not.toContain("Override");
});

test("processors load from CommonJS, ES modules and packages", () => {
  const body = (name) =>
    `supportedAnnotations = "*"; process(round) { if (round.processingOver) this.filer.createResource("${name}.txt", where); }`;
  const esm = (name) =>
    `import { AbstractProcessor } from "ts-apt/processing"; import { where } from "./where.js"; export default class extends AbstractProcessor { ${body(name)} }`;
  const where = `export const where = import.meta.url.split("/").at(-2);`;
  const manifest = (name) => ({ name, type: "module", exports: {}, "ts-apt": { processors: ["./lib/p.js"] } });
  const project = new Project({
    "package.json": { dependencies: { direct: "1", plain: "1" } },
    "src/main.ts": "export {};",
    "tools/a.cjs": `const { AbstractProcessor } = require("ts-apt/processing"); const where = "cjs"; module.exports = class extends AbstractProcessor { ${body("a")} };`,
    ...{ "tools/b.mjs": esm("b"), "tools/where.js": where, "node_modules/plain/package.json": { name: "plain" } },
    ...Object.fromEntries(
      ["direct", "indirect"].flatMap((name) => [
        [`node_modules/${name}/package.json`, manifest(name)],
        [`node_modules/${name}/lib/p.js`, esm(name)],
        [`node_modules/${name}/lib/where.js`, where],
      ]),
    ),
    "tsconfig.json": tsconfig({}, { processors: ["./tools/a.cjs", "./tools/b.mjs", "indirect"] }),
  });
  const resources = () => Object.entries(project.files("src/generated")).filter(([name]) => name.endsWith(".txt"));
  expect([project.tspc(), resources()]).toEqual([
    SILENT,
    [
      ["a.txt", "cjs"],
      ["b.txt", "tools"],
      ["indirect.txt", "lib"],
    ],
  ]);
  project.write({ "tsconfig.json": tsconfig({}, { processors: "auto" }) });
  expect([project.tspc(), resources()]).toEqual([SILENT, [["direct.txt", "lib"]]]);
  project.write({ "tsconfig.json": tsconfig({}, { processors: ["plain"] }) });
  expect([project.tspc().output, resources()]).toEqual([
    expect.stringMatching(/^error TS71403.*'plain'.*lists none/),
    [["direct.txt", "lib"]],
  ]);
  project.write({ "tsconfig.json": tsconfig() });
  expect([project.tspc(), project.files("src/generated")]).toEqual([SILENT, {}]);
});

describe("generated files", () => {
  const routes = (...names) =>
    `import { Route } from "./marks.js";\n${names.map((name) => `@Route("/${name}") export class ${name} {}`).join("\n")}`;
  const withRoutes = (...names) => {
    const project = sample();
    project.write({ "src/main.ts": null, "src/user.ts": routes(...names) });
    return project;
  };
  const namesIn = (project) => Object.keys(project.files("src/generated"));

  test("are left alone when current, and removed when stale; the user's stay", () => {
    const project = withRoutes("A", "B");
    project.tspc();
    const { mtimeMs } = fs.statSync(project.path("src/generated/ARoute.ts"));
    project.write({
      "src/user.ts": routes("A"),
      "src/generated/mine.ts": "export {};",
      "src/generated/copy.ts": project.read("src/generated/BRoute.ts"),
    });
    expect([project.tspc(), namesIn(project)]).toEqual([SILENT, ["ARoute.ts", "copy.ts", "mine.ts"]]);
    expect(fs.statSync(project.path("src/generated/ARoute.ts")).mtimeMs).toBe(mtimeMs);
  });

  test("never overwrite the user's, or follow a link out", () => {
    const project = withRoutes("A", "B");
    project.write({ "src/generated/ARoute.ts": "export const mine = 1;", "outside.ts": "export const outside = 1;" });
    fs.symlinkSync(project.path("outside.ts"), project.path("src/generated/BRoute.ts"));
    expect(project.tspc("--noEmit").output).toMatch(/TS71406.*was not generated by ts-apt.*\n.*TS71406.*symbolic link/);
    expect(project.files("src/generated")).toEqual({
      "ARoute.ts": "export const mine = 1;",
      "BRoute.ts": "export const outside = 1;",
    });
  });

  test("survive a syntax error and a processor that throws", () => {
    const project = withRoutes("A");
    project.tspc();
    const before = project.files("src/generated");
    project.write({ "src/user.ts": `export class { @Route( ${routes("B")}` });
    expect([project.tspc().output, project.files("src/generated")]).toEqual([
      expect.not.stringContaining("TS71"),
      before,
    ]);
    project.write({
      "src/user.ts": routes("B", "C"),
      "processors/routes.ts": SAMPLE["processors/routes.ts"].replace(
        "const { value }",
        `if (element.name === "C") throw new Error("Boom");\nconst { value }`,
      ),
    });
    expect([project.tspc().output, project.files("src/generated")]).toEqual([
      expect.stringMatching(
        /^error TS71404: .*RouteProcessor.*Boom\n +at RouteProcessor.process \(.*routes.ts:10:\d+\)\n$/,
      ),
      before,
    ]);
  });

  test("are right after a killed build, and after two builds at once", async () => {
    const names = Array.from({ length: 400 }, (_, index) => `C${index}`);
    const project = withRoutes(...names);
    const killed = project.start("ts-patch/bin/tspc.js");
    const exit = once(killed, "exit");
    while (!project.exists("src/generated") && killed.exitCode === null) await sleep(1);
    killed.kill("SIGKILL");
    await exit;
    project.write({
      "src/user.ts": routes(...names.slice(100)),
      [`src/generated/.left.${killed.pid}.ts-apt-tmp`]: "half",
    });
    const codes = await Promise.all([0, 1].map(() => once(project.start("ts-patch/bin/tspc.js", "--noEmit"), "exit")));
    expect([codes.map(([code]) => code), namesIn(project)]).toEqual([
      [0, 0],
      names
        .slice(100)
        .map((name) => `${name}Route.ts`)
        .sort(),
    ]);
  });
});

describe("without the plugin", () => {
  const PORTABLE = `import { annotation, Deprecated, ElementType, lambda, Override, reflect, Repeatable, Retention, RetentionPolicy, SuppressWarnings, Target } from "ts-apt";
    import type { Annotation, Class } from "ts-apt";
    const Marker = annotation();
    const Constraints = annotation(class { primaryKey = false });
    @Retention(RetentionPolicy.RUNTIME) @Target([ElementType.TYPE, ElementType.FIELD]) @Repeatable
    class ColumnElements { name!: string; length = 255; tags: string[] = []; constraints = Constraints() }
    const Column = annotation(ColumnElements);
    const Uses = annotation(class { value!: Class });
    const Bugs = annotation(class { value!: string[] });
    /** @FunctionalInterface */ interface Task { /** @Bugs("1") */ run(): string }
    @Marker @Uses(Date) @Bugs("12") @Column({ name: "user" })
    class User {
      @Marker() @Column({ name: "id", length: 3, tags: "a", constraints: Constraints({ primaryKey: true }) }) id = 1;
      @Bugs(["1", "2"]) @Uses(Date) static count = 0;
      @Override @Deprecated({ since: "1" }) @SuppressWarnings("all") toString() { return "user"; }
    }
    // @ts-expect-error: stock compilers check values too
    Column({ name: 1 });
    export const length = (column: Annotation<typeof Column>): number => column.length;
    const attempt = (query: () => unknown) => { try { return query(); } catch (error) { return /ts-apt plugin/.test(String(error)); } };
    export const results = [String(new User()), new User().constructor === User, lambda<Task>(() => "ran").run(),
      attempt(() => reflect(User).getAnnotation(Column)), attempt(() => reflect(User).getField("id").getAnnotations()), attempt(() => reflect<Task>())];`;

  test.each(
    ["typescript", "typescript5", "typescript7"].flatMap((name) => [
      [name, false],
      [name, true],
    ]),
  )(
    "%s accepts the portable spellings, annotations are inert, and reflection throws (experimental: %s)",
    (compiler, experimentalDecorators) => {
      const project = new Project({
        "src/main.ts": PORTABLE,
        "tsconfig.json": tsconfig({ experimentalDecorators, skipLibCheck: false, plugins: [PLUGIN] }),
      });
      expect(project.tool(`${compiler}/bin/tsc`)).toEqual(SILENT);
      expect(JSON.parse(project.node("-p", "JSON.stringify(require('./dist/main.js').results)").output)).toEqual([
        "user",
        true,
        "ran",
        true,
        true,
        true,
      ]);
    },
  );
});
