const { eventually, Project, tsconfig } = require("../../test/support/project.js");
const { environment } = require("../../test/support/sandbox.js");
const { alternate, PROBE, report, ROUNDS } = require("../measure.js");
const { service, serviceEdit, services } = require("../sources.js");
const { editor, TSPC, using, watcher } = require("../tools.js");

const [WARM_UP, EDITS] = [10, 10 * ROUNDS];

/** Projects of 1,000 files with and without the plugin, whose tools start with the probe. */
function* projects() {
  for (const plugin of [{}, null]) {
    // Without the plugin the meta-annotations on class expressions need standard decorators.
    const project = new Project({ ...services(1000), "tsconfig.json": tsconfig({}, plugin) });
    Object.assign(environment, {
      NODE_OPTIONS: `${PROBE[0]} ${JSON.stringify(PROBE[1])} --expose-gc`,
      PROBE_FILE: project.path("probe.txt"),
    });
    yield project;
    delete environment.NODE_OPTIONS;
  }
}

async function heapOf({ project, child }) {
  project.write({ "probe.txt": null });
  child.kill("SIGUSR2");
  return [{ memory: await eventually(() => JSON.parse(project.read("probe.txt"))) }];
}

const compare = (label, tools) =>
  using(tools, async (edits) => {
    await alternate(edits, WARM_UP);
    const before = await Promise.all(tools.map(heapOf));
    report(`${label} / no plugin`, ...(await alternate(edits, EDITS)), { time: 1.25 });
    const after = await Promise.all(tools.map(heapOf));
    report(`  heap after ${EDITS} edits / before`, after[0], before[0], { memory: 1.1 });
    report(`  the same without the plugin`, after[1], before[1], { memory: null });
  });

exports.watch = async () => {
  const tools = [];
  for (const project of projects()) tools.push(await watcher(project, TSPC, serviceEdit));
  await compare("1,000 files, watch rebuild", tools);
};

exports.editor = async () => {
  const tools = [];
  for (const project of projects()) tools.push(editor(project, "src/service500.ts", (count) => service(500, count)));
  await compare("1,000 files, editor diagnostics", tools);
};
