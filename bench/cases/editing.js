const { once } = require("node:events");
const readline = require("node:readline");
const { eventually, Project, tsconfig } = require("../../test/support/project.js");
const { environment } = require("../../test/support/sandbox.js");
const { Server } = require("../../test/support/tsserver.js");
const { alternate, PROBE, report } = require("../measure.js");
const { service, services } = require("../sources.js");

const [WARM_UP, EDITS] = [20, 200];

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

/** Each tool edits the body of a method, in a different file each time. */
async function compare(label, tools) {
  const contenders = tools.map(({ edit }) => {
    let count = 0;
    return async () => ({ time: await edit((++count * 37) % 1000, count) });
  });
  try {
    await alternate(contenders, WARM_UP);
    const before = await Promise.all(tools.map(heapOf));
    report(`${label} / no plugin`, ...(await alternate(contenders, EDITS)), { time: 1.25 });
    const after = await Promise.all(tools.map(heapOf));
    report(`  heap after ${EDITS} edits / before`, after[0], before[0], { memory: 1.1 });
    report(`  the same without the plugin`, after[1], before[1], { memory: null });
  } finally {
    for (const { child } of tools) child.kill("SIGKILL");
  }
}

exports.watch = async () => {
  const tools = [];
  for (const project of projects()) {
    const child = project.start("ts-patch/bin/tspc.js", "--watch", "--preserveWatchOutput");
    const lines = readline.createInterface(child.stdout);
    // From "change detected" to "watching": the watcher's fixed delay before it does not count.
    let start;
    lines.on("line", (line) => {
      if (line.includes("Starting")) start = performance.now();
      if (line.includes("Found 0 errors")) lines.emit("built", performance.now() - start);
      else if (line.includes("error")) lines.emit("error", new Error(line));
    });
    await once(lines, "built");
    const edit = async (id, count) => (
      project.write({ [`src/service${id}.ts`]: service(id, count) }),
      (await once(lines, "built"))[0]
    );
    tools.push({ project, child, edit });
  }
  await compare("1,000 files, watch rebuild", tools);
};

exports.editor = async () => {
  const tools = [];
  for (const project of projects()) {
    const server = new Server(project);
    const edit = async (_, count) => {
      const start = performance.now();
      await server.open("src/service500.ts", service(500, count));
      const [diagnostic] = await server.diagnostics("src/service500.ts");
      if (diagnostic) throw new Error(diagnostic.text);
      return performance.now() - start;
    };
    tools.push({ project, child: server.process, edit });
  }
  await compare("1,000 files, editor diagnostics", tools);
};
