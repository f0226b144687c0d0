// `npm run bench`, or `npm run bench -- rxjs watch` for some cases. docs/performance.md has the method.
const fs = require("node:fs");
const os = require("node:os");
const { Project } = require("../test/support/project.js");
const { createSandbox } = require("../test/support/sandbox.js");

const CASES = Object.assign(
  {},
  ...["real-code", "metadata", "processors", "editing", "command", "runners", "validation"].map((name) =>
    require(`./cases/${name}.js`),
  ),
);

async function main(names) {
  const unknown = names.find((name) => !Object.hasOwn(CASES, name));
  if (unknown) throw new Error(`There is no case '${unknown}'. The cases are ${Object.keys(CASES).join(", ")}.`);
  console.log(
    `Node ${process.version}, ${os.availableParallelism()} cores of ${os.cpus()[0].model}. Each figure is ours / theirs.`,
  );
  process.env.TS_APT_SANDBOX = createSandbox(["6.0", "7.1"]);
  try {
    new Project({}).tspc("--version");
    for (const name of names.length ? names : Object.keys(CASES)) await CASES[name]();
  } finally {
    fs.rmSync(process.env.TS_APT_SANDBOX, { recursive: true, force: true });
  }
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
