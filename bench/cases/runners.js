const { spawnSync } = require("node:child_process");
const path = require("node:path");
const { Project, tsconfig } = require("../../test/support/project.js");
const { environment } = require("../../test/support/sandbox.js");
const { alternate, report, ROUNDS } = require("../measure.js");
const { range, services } = require("../sources.js");

function timed(project, ...args) {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, {
    cwd: project.directory,
    env: environment,
    encoding: "utf8",
  });
  if (status) throw new Error(`${args.join(" ")}:\n${stderr}`);
  return { time: performance.now() - start };
}

/** ts-apt keeps its cache in the nearest `node_modules`. */
const SOURCES = { ...services(500), "node_modules/.keep": "" };

exports.register = async () => {
  const main = range(500)
    .map((id) => `import "./service${id}.js";`)
    .join("\n");
  const project = new Project({ ...SOURCES, "package.json": { type: "module" }, "src/main.ts": main });
  const starts = ["ts-apt/register", "tsx"].map((loader) => () => timed(project, "--import", loader, "src/main.ts"));
  await alternate(starts, 1);
  report("500 unchanged files, start / tsx", ...(await alternate(starts, 2 * ROUNDS - 1)), { time: 1 });
};

exports.jest = async () => {
  const spec = (id) => `import { expect, test } from "@jest/globals";
    import { Entity${id} } from "./service${id}.js";\ntest("text", () => expect(String(new Entity${id}())).toContain(","));`;
  const projects = ["ts-apt/jest", "ts-jest"].map((transform) => {
    const jest = {
      transform: { "\\.ts$": transform },
      moduleNameMapper: { "^(\\./.*)\\.js$": "$1" },
      cacheDirectory: "cache",
      roots: ["src"],
    };
    return new Project({
      ...SOURCES,
      ...Object.fromEntries(range(50).map((index) => [`src/service${index}.test.ts`, spec(499 - index * 5)])),
      "package.json": { jest },
      "tsconfig.json": tsconfig({ module: "commonjs" }),
    });
  });
  const warm = projects.map(
    (project) => () => timed(project, path.join(project.modules, "jest/bin/jest.js"), "--runInBand"),
  );
  const cold = projects.map(
    (project, index) => () => (project.write({ cache: null, "node_modules/.cache": null }), warm[index]()),
  );
  report("Jest, 50 test files, cold / ts-jest", ...(await alternate(cold, Math.ceil(ROUNDS / 3))), { time: 1 });
  report("Jest, 50 test files, warm / ts-jest", ...(await alternate(warm)), { time: 1 });
};
