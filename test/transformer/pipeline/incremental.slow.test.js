// After any edit, an incremental, -b or watch build gives what a clean build of the same files gives.
const fs = require("node:fs");
const fc = require("fast-check");
const { eventually, Project, SILENT, sleep, tsconfig } = require("../../support/project.js");
const { PROCESSORS, SAMPLE } = require("../../support/sample.js");
const { Watch } = require("../../support/watch.js");

/** Each switch changes one thing, mostly without changing any declaration's type. */
const SWITCHES = {
  default: ["src/marks.ts", "min = 1", "min = 2"],
  required: ["src/marks.ts", "max!: number;", "max!: number; step!: number;"],
  retention: ["src/marks.ts", "RetentionPolicy.RUNTIME", "RetentionPolicy.CLASS"],
  constant: ["src/limits.ts", "10 + 10", "10 + 20"],
  deprecation: ["src/user.ts", "@Deprecated old", "@Deprecated({ forRemoval: true }) old"],
  route: ["src/user.ts", `"/users"`, `"users"`],
  body: ["src/user.ts", "old(): void {}", "old(): void { const wrong: string = 1; }"],
  added: [
    "src/limits.ts",
    "export const",
    `import { Route } from "./marks.js"; @Route("/more") export class More {}\nexport const`,
  ],
  processor: ["processors/suffix.ts", `""`, `"/v2"`],
  option: ["tsconfig.json", `"processors"`, `"lint":{"deprecation":"error"},"processors"`],
};

const filesFor = (switches, compilerOptions) => {
  const files = {
    ...SAMPLE,
    "processors/routes.ts": SAMPLE["processors/routes.ts"].replace(
      "[Route];",
      `[Route]; readonly incremental = "isolating";`,
    ),
    "tsconfig.json": JSON.stringify(
      tsconfig({ declaration: true, removeComments: true, ...compilerOptions }, PROCESSORS),
    ),
  };
  for (const [name, from, to] of [...switches].map((key) => SWITCHES[key])) files[name] = files[name].replace(from, to);
  return files;
};

const reportsIn = (output) => [...new Set(output.match(/^.* (error|warning) TS\d+.*$/gm))].sort();

/** What a build has left. The compiler itself never removes the output of a file that is gone. */
function stateOf(project, output, reference) {
  const dist = Object.entries(project.files("dist")).filter(
    ([name]) => !name.endsWith(".tsbuildinfo") && (!reference || name in reference.dist),
  );
  return { reports: reportsIn(output), generated: project.files("src/generated"), dist: Object.fromEntries(dist) };
}

const cleanBuilds = new Map();

/** The modes make the same edits, and their options change no output, so they share these. */
function cleanBuild(switches, version) {
  const key = JSON.stringify([version, [...switches].sort()]);
  if (!cleanBuilds.has(key)) {
    const project = new Project(filesFor(switches, {}), { version });
    cleanBuilds.set(key, stateOf(project, project.compile().output));
  }
  return cleanBuilds.get(key);
}

/** Every switch once in a random order, one to three at a time; `required` hides much, so it is turned off again. */
function* editsFor(seed) {
  const keys = Object.keys(SWITCHES);
  const [order] = fc.sample(fc.shuffledSubarray(keys, { minLength: keys.length }), { seed, numRuns: 1 });
  const sizes = fc.sample(fc.integer({ min: 1, max: 3 }), { seed, numRuns: keys.length });
  const switches = new Set();
  while (order.length) {
    switches.delete("required");
    for (const key of order.splice(0, sizes.pop())) switches.add(key);
    yield switches;
  }
}

function applyEdit(project, files) {
  project.write(Object.fromEntries(Object.entries(files).filter(([name, text]) => project.read(name) !== text)));
}

const SEED = Number(process.env.SEED ?? 1);

const onBoth = (rows) => ["6.0", "7.1"].flatMap((version) => rows.map((row) => [version, ...row]));

test.each(
  onBoth([
    ["--incremental", { incremental: true, isolatedModules: true }, []],
    ["-b", { composite: true }, ["-b"]],
  ]),
)("%s: %s", (version, _, compilerOptions, args) => {
  const project = new Project(filesFor([], compilerOptions), { version });
  project.compile(...args);
  for (const switches of editsFor(SEED)) {
    applyEdit(project, filesFor(switches, compilerOptions));
    const reference = cleanBuild(switches, version);
    expect({ switches, ...stateOf(project, project.compile(...args).output, reference) }).toEqual({
      switches,
      ...reference,
    });
  }
  const reference = stateOf(project, project.compile(...args).output);
  project.write({ "src/generated": null });
  expect(stateOf(project, project.compile(...args).output)).toEqual(reference);
});

test.each(
  onBoth([
    ["--watch", {}, []],
    ["-b --watch", { composite: true }, ["-b"]],
  ]),
)("%s: %s", async (version, _, compilerOptions, args) => {
  const project = new Project(filesFor([], compilerOptions), { version });
  const watch = new Watch(project, ...args);
  try {
    await eventually(() => watch.lastBuild());
    expect(watch.output).not.toContain("error TS");
    for (const switches of editsFor(SEED)) {
      applyEdit(project, filesFor(switches, compilerOptions));
      const reference = cleanBuild(switches, version);
      await eventually(
        () =>
          expect({ switches, ...stateOf(project, watch.lastBuild(), reference) }).toEqual({ switches, ...reference }),
        20_000,
      );
    }
    const generated = project.files("src/generated");
    project.write({ "src/generated": null });
    await eventually(() => expect(project.files("src/generated")).toEqual(generated), 20_000);
    // It comes to rest: its own output starts no further build.
    await eventually(async () => {
      const before = watch.output;
      await sleep(2000);
      expect(watch.output).toBe(before);
    }, 15_000);
  } finally {
    watch.kill();
  }
});

test.each(["6.0", "7.1"])(
  "%s: project references pass on defaults, retention and deprecations, and an unchanged build writes nothing",
  (version) => {
    const library = (length, extra) => `import { annotation, Retention, RetentionPolicy } from "ts-apt";
    export const Column = annotation(@Retention(RetentionPolicy.RUNTIME) class { length = ${length} });
    ${extra} export function connect(): void {}`;
    const project = new Project(
      {
        "tsconfig.json": { files: [], references: [{ path: "app" }] },
        "lib/tsconfig.json": tsconfig({ composite: true, removeComments: true }),
        "lib/src/index.ts": library(1, ""),
        "app/tsconfig.json": tsconfig({ composite: true }, {}, { references: [{ path: "../lib" }] }),
        "app/src/main.ts": `import { reflect } from "ts-apt"; import { Column, connect } from "../../lib/dist/index.js";
      @Column class A {} connect(); export const length = reflect(A).getAnnotation(Column)!.length;`,
      },
      { version },
    );
    const length = () => project.node("-p", "require('./app/dist/main.js').length").output.trim();
    expect([project.compile("-b"), length()]).toEqual([SILENT, "1"]);
    const { mtimeMs } = fs.statSync(project.path("app/dist/main.js"));
    expect([
      project.compile("-b", "--verbose").output.match(/is up to date/g).length,
      fs.statSync(project.path("app/dist/main.js")).mtimeMs,
    ]).toEqual([2, mtimeMs]);
    project.write({ "lib/src/index.ts": library(2, "/** @Deprecated({ forRemoval: true }) */") });
    expect([project.compile("-b"), length()]).toEqual([
      { status: 0, output: expect.stringMatching(/^app\/src\/main.ts\(2,26\): warning TS71301/) },
      "2",
    ]);
  },
);

test.each(["6.0", "7.1"])(
  "%s: --diagnostics tells why a processor ran, and -b skips a project where none has to",
  (version) => {
    const project = new Project(filesFor([], { composite: true }), { version });
    const told = () =>
      /^Processor RouteProcessor: [\d.]+s, (.*)/m.exec(project.command("build", "--diagnostics").output)?.[1];
    expect(told()).toBe("1 element (nothing is kept from an earlier build)");
    project.write({ "src/other.ts": "export {};" });
    expect(told()).toBe("0 elements (no edit affects it)");
    project.write({ "src/limits.ts": "export const MAX = 1;" });
    expect(told()).toBe("1 element (src/limits.ts changed)");
    project.command("build", "-b");
    expect(project.command("build", "-b", "--verbose").output).toContain("is up to date");
    project.write({ "processors/suffix.ts": `export const SUFFIX = "/v2";` });
    project.command("build", "-b");
    expect(project.read("dist/generated/UserRoute.js")).toContain("/users/v2");
  },
);

test.each(["6.0", "7.1"])("%s: added code imports a referenced project as the user's code does", (version) => {
  const project = new Project(
    {
      "tsconfig.json": tsconfig({ composite: true }, {}, { references: [{ path: "core" }] }),
      "core/tsconfig.json": tsconfig({ composite: true, types: ["node"] }),
      "core/src/index.ts": `export * from "./access.js";`,
      "core/src/access.ts": `import { annotation } from "ts-apt"; import { Aspect, Before } from "ts-apt/aspects";
        export const Guarded = annotation();
        @Aspect export class Access { @Before(Guarded) check() { console.log("checked"); } }`,
      "src/main.ts": `import { Guarded } from "../core/dist/index.js";
        class Accounts { @Guarded close() {} }
        new Accounts().close();`,
    },
    { version },
  );
  expect([project.compile("-b"), project.node("dist/main.js").output]).toEqual([SILENT, "checked\n"]);
});
