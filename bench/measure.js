const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { environment } = require("../test/support/sandbox.js");

const { COMMAND } = require("../test/support/project.js");

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const PROBE = ["-r", path.join(__dirname, "probe.js")];

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs `node` once. `time` and `cpu` are in milliseconds, and `memory` in bytes; a last line of JSON replaces them. */
function run(project, ...args) {
  const env = { ...environment, PROBE_FILE: project.path("probe.txt") };
  const start = performance.now();
  const { stdout, stderr } = spawnSync(process.execPath, [...PROBE, ...args], {
    cwd: project.directory,
    env,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  const time = performance.now() - start;
  if (stderr || /error TS71/.test(stdout)) throw new Error(`${args.join(" ")}:\n${stderr || stdout}`);
  const told = /^\{"time".*\}$/m.exec(stdout);
  return {
    time,
    memory: fs.existsSync(env.PROBE_FILE) ? Number(project.read("probe.txt")) : NaN,
    cpu: fs.existsSync(`${env.PROBE_FILE}.cpu`) ? Number(project.read("probe.txt.cpu")) : NaN,
    ...(told && JSON.parse(told[0])),
  };
}

/** From the sandbox for TypeScript 6, whichever the project is in. */
const compiler =
  (script) =>
  (project, ...args) =>
    run(project, path.join(project.modules, "../../6.0/node_modules", script), ...args);

/** Runs the contenders in turn, and in reverse every other round, so that drift hits all alike. */
async function alternate(contenders, rounds = ROUNDS) {
  const results = contenders.map(() => []);
  for (let round = 0; round < rounds; round++) {
    const order = round % 2 ? [...contenders.keys()].reverse() : [...contenders.keys()];
    for (const index of order) results[index].push(await contenders[index]());
  }
  return results;
}

const show = (value, key) =>
  key === "memory" ? `${(value / 2 ** 20).toFixed(1)} MB` : `${value.toFixed(value < 100 ? 1 : 0)} ms`;

function print(label, figure, details, target) {
  const verdict = target === undefined ? "" : `at most ${target}: ${figure <= target ? "met" : "MISSED"}`;
  console.log(`${label.padEnd(62)} ${figure.toFixed(2).padStart(6)}  ${details.padEnd(26)} ${verdict}`.trimEnd());
}

/** Prints the median of the rounds' ratios for each key of `targets`; a null target is none. */
function report(label, ours, theirs, targets) {
  for (const [key, target] of Object.entries(targets)) {
    const ratio = median(ours.map((result, index) => result[key] / theirs[index][key]));
    const details = [ours, theirs]
      .map((results) => show(median(results.map((result) => result[key])), key))
      .join(" / ");
    print(`${label}: ${key}`, ratio, details, target ?? undefined);
  }
}

module.exports = {
  alternate,
  print,
  PROBE,
  report,
  ROUNDS,
  run,
  tsc6: compiler("typescript/bin/tsc"),
  tsc7: compiler("typescript7/bin/tsc"),
  build: (project, ...args) => run(project, path.join(project.modules, COMMAND), "build", ...args),
  tspc: compiler("ts-patch/bin/tspc.js"),
};
