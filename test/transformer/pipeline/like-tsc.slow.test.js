// After each random edit, `ts-apt build` must answer as a clean build by the stock compiler does.
// EDITS sets the number of edits in each test, and SEED where they start.
const fs = require("node:fs");
const { COMMAND, eventually, Project } = require("../../support/project.js");
const { RandomWorkspace } = require("../../support/random-workspace.js");
const { Watch } = require("../../support/watch.js");

const [EDITS, SEED] = [Number(process.env.EDITS ?? 15), Number(process.env.SEED ?? 1)];
const MODES = { "--incremental": ["--incremental"], "-b": ["-b"], "--watch": [] };

/** Steps that random edits reach only now and then. Each gives some files one of their forms. */
const RARE = [
  { "src/adds.ts": 3, "src/globals.d.ts": 2, "src/main.ts": 2 },
  { "src/adds.ts": 2 },
  { "src/adds.ts": 0, "src/main.ts": 4 },
  {},
  { "src/main.ts": 0, "src/globals.d.ts": 0, "tsconfig.json": 1 },
  { "tsconfig.json": 5 },
  { "src/globals.d.ts": 1 },
];

const isOutput = (name) => /^(lib\/)?dist\//.test(name) && !name.endsWith(".tsbuildinfo");
const outputsOf = (project) =>
  Object.fromEntries(
    ["dist", "lib/dist"]
      .flatMap((folder) => Object.entries(project.files(folder)).map(([name, text]) => [`${folder}/${name}`, text]))
      .filter(([name]) => isOutput(name)),
  );
const messagesOf = (project, output) =>
  output
    .replaceAll(project.directory, "")
    .split(/\r?\n/)
    .filter((line) => /error TS|^ +\S/.test(line) && !line.includes(" mode..."));

function cleanBuildOf(project, flags) {
  const copy = new Project({}, { version: project.version });
  const filter = (name) => !/(\/dist|\.tsbuildinfo)$/.test(name);
  fs.cpSync(project.directory, copy.directory, { recursive: true, verbatimSymlinks: true, filter });
  const { status, output } = copy.tool("typescript/bin/tsc", ...flags);
  const built = { status, messages: messagesOf(copy, output), outputs: outputsOf(copy) };
  fs.rmSync(copy.directory, { recursive: true });
  return built;
}

describe.each(["6.0", "7.1"])("on TypeScript %s", (version) => {
  test.each(Object.keys(MODES))(
    `%s answers as a clean build does, after each of ${EDITS} edits`,
    async (mode) => {
      const project = new Project({}, { version });
      Object.defineProperty(project, "compiler", { value: [COMMAND, "build"] });
      const workspace = new RandomWorkspace(project, SEED * 10 + Object.keys(MODES).indexOf(mode), mode === "-b");
      const watch = mode === "--watch" && new Watch(project);
      try {
        for (let count = 0; count <= RARE.length + EDITS; count++) {
          if (count > RARE.length) workspace.edit();
          else for (const [name, form] of Object.entries(RARE[count - 1] ?? {})) workspace.put(name, form);
          // Like tsc, it leaves the outputs that it no longer makes.
          const left = watch ? undefined : outputsOf(project);
          const clean = cleanBuildOf(project, MODES[mode]);
          const compare = () => {
            const { status, output } = watch
              ? { ...clean, output: watch.lastBuild() }
              : project.compile(...MODES[mode]);
            const outputs = outputsOf(project);
            const after = [count, ...workspace.log.slice(-4)];
            expect({ after, status, messages: messagesOf(project, output), outputs }).toEqual({
              ...{ after, ...clean },
              outputs: { ...(left ?? outputs), ...clean.outputs },
            });
          };
          await (watch ? eventually(compare, 15_000) : compare());
        }
      } finally {
        if (watch) watch.kill();
      }
    },
    EDITS * 10_000 + 60_000,
  );
});
