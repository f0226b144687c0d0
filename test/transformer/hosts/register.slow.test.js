// `ts-apt/register`, in real Node processes.
const { spawn } = require("node:child_process");
const fs = require("node:fs");
const { eventually, Project, tsconfig } = require("../../support/project.js");
const { PROCESSORS, SAMPLE, SUMMARY, WARNING } = require("../../support/sample.js");

const REGISTER = ["--import", "ts-apt/register"];
const run = (project, ...args) => project.node(...REGISTER, ...args);

const sample = (version, type, files) =>
  new Project(
    {
      ...SAMPLE,
      "package.json": { name: "app", type },
      "tsconfig.json": tsconfig({ types: ["node"], paths: { "~/*": ["./src/*"] } }, PROCESSORS),
      "processors/routes.ts": SAMPLE["processors/routes.ts"].replace(
        "[Route];",
        `[Route]; readonly incremental = "isolating";`,
      ),
      "src/entry.ts": `import { summary } from "~/main.js";\nconsole.log(summary);`,
      // The cache goes to the nearest.
      "node_modules/.keep": "",
      ...files,
    },
    { version },
  );

test.each([
  ["5.9", "commonjs"],
  ["6.0", "module"],
  ["7.1", "commonjs"],
  ["7.1", "module"],
])("on %s as %s: runs, and its cache is never stale", (version, type) => {
  const project = sample(version, type);
  const output = () => run(project, "src/entry.ts").output.replace(`${WARNING}\n`, "").trim();
  expect(run(project, "src/entry.ts")).toEqual({ status: 0, output: `${SUMMARY}\n${WARNING}\n` });
  expect(run(project, "src/entry.ts")).toEqual({ status: 0, output: `${SUMMARY}\n` });
  project.write({
    "src/limits.ts": "export const MAX = 10 + 11;",
    "processors/suffix.ts": `export const SUFFIX = "/v2";`,
  });
  expect(output()).toBe("/users/v2 3 @Range(min=1, max=21)");
  if (version !== "7.1") return;
  project.write({ "src/generated": null });
  for (const name of Object.keys(project.files("node_modules/.cache")).slice(1))
    fs.truncateSync(project.path(`node_modules/.cache/${name}`), 100);
  expect(output()).toBe("/users/v2 3 @Range(min=1, max=21)");
  project.write({
    "src/new.ts": `import { Aspect, Before } from "ts-apt/aspects"; import { Deprecated } from "ts-apt";
      @Aspect export class Log { @Before(Deprecated) log() { console.log("advised"); } }`,
  });
  expect(output()).toMatch(/^advised\n/);
  project.write({ "src/new.ts": `${project.read("src/new.ts")} class A { /** @Override */ a() {} }` });
  expect(run(project, "src/entry.ts")).toEqual({ status: 1, output: expect.stringContaining("error TS71001") });
});

test("stack traces, threads, both module formats, JSON, and a script outside the project", () => {
  const project = sample("7.1", "module", {
    "src/old.cts": `export * from "./older.cjs";\nexport const format = typeof require;`,
    "src/older.cts": `export const older = 1;`,
    "src/data.json": `{ "n": 2 }`,
    "src/worker.ts": `import { parentPort } from "node:worker_threads"; import { summary } from "./main.js"; parentPort!.postMessage(summary);`,
    "src/entry.ts": `import { once } from "node:events";
      import { Worker } from "node:worker_threads";
      import { Range } from "./marks.js";
      import { format, older } from "./old.cjs";
      import data from "./data.json";
      console.log(format, older, data.n, ...(await once(new Worker(new URL("./worker.ts", import.meta.url)), "message")));
      @Range({ max: 1 }) class Thrower {
        @Range({ max: 2 }) fail(): never { throw new Error("here"); }
      }
      new Thrower().fail();`,
    "scripts/plain.ts": `import { MAX } from "../src/limits"; const n: number = MAX; console.log(n);`,
    "scripts/annotated.ts": `import { Range } from "../src/marks.js"; /** @Range({ max: 1 }) */ export class A {}`,
  });
  const { output } = run(project, "src/entry.ts");
  expect(output).toContain(`function 1 2 ${SUMMARY}\n`);
  expect(output).toMatch(/at Thrower\.fail \(.*src\/entry\.ts:8:50\)/);
  expect(run(project, "scripts/plain.ts")).toEqual({ status: 0, output: "20\n" });
  expect(run(project, "scripts/annotated.ts")).toEqual({
    status: 1,
    output: expect.stringContaining("is outside the project"),
  });
});

test("node --test", () => {
  const spec = `import { test } from "node:test"; import { summary } from "./main.js"; test(summary, () => {});`;
  const project = sample("7.1", "module", { "src/a.test.ts": spec, "src/b.test.ts": spec });
  expect(run(project, "--test", "src/a.test.ts", "src/b.test.ts")).toEqual({
    status: 0,
    output: expect.stringContaining("pass 2"),
  });
});

test("node --watch starts again when a file that is never loaded changes", async () => {
  const project = sample("7.1", "module");
  const child = spawn(process.execPath, ["--watch", ...REGISTER, "src/entry.ts"], { cwd: project.directory });
  let output = "";
  child.stdout.on("data", (chunk) => (output += chunk));
  try {
    await eventually(() => expect(output).toMatch(/max=20.*Completed/s), 20_000);
    project.write({ "processors/suffix.ts": `export const SUFFIX = "/v2";` });
    await eventually(() => expect(output).toContain("/users/v2"), 20_000);
  } finally {
    child.kill();
  }
});

test.each([
  [
    `import { Synchronized } from "ts-apt/concurrent"; class A { @Synchronized async a() {} }`,
    1,
    /takes no lock.*plugin/,
  ],
  [`import { Aspect } from "ts-apt/aspects"; @Aspect({ order: 1 }) class A {}`, 1, /advice never runs.*plugin/],
  [
    `import { Getter, ToString } from "ts-apt/data"; @Getter @ToString class A {}`,
    0,
    /^[^\n]*ts-apt\/data.*plugin[^\n]*\n$/,
  ],
])("without the plugin, %s says so", (text, status, message) => {
  const project = new Project({ "src/main.ts": text });
  expect(project.node("--import", "tsx", "src/main.ts")).toEqual({ status, output: expect.stringMatching(message) });
});
