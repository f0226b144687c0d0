// `ts-apt build` on TypeScript 7, beside both compilers' own tsc. The builds of whole projects are with their other figures.
const { findBinary } = require("../../dist/transformer/compiler/native/server.js");
const { COMMAND, Project, tsconfig } = require("../../test/support/project.js");
const { alternate, build, report, ROUNDS, tsc6, tsc7 } = require("../measure.js");
const { serviceEdit, services } = require("../sources.js");
const { using, watcher } = require("../tools.js");

exports.rebuilds = async () => {
  const create = (options) =>
    [
      ["7.1", {}],
      ["6.0", null],
      ["7.1", null],
    ].map(
      ([version, plugin]) =>
        new Project({ ...services(1000), "tsconfig.json": tsconfig(options, plugin) }, { version }),
    );
  const tell = (label, [ours, six, seven]) => {
    report(`on 7: ${label} / tsc 6`, ours, six, { time: 0.7 });
    report(`on 7: ${label} / tsc 7`, ours, seven, { time: null });
  };
  const tools = [];
  for (const [index, project] of create({}).entries())
    tools.push(
      await watcher(
        project,
        [[COMMAND, "build"], ["typescript/bin/tsc"], findBinary(project.modules)][index],
        serviceEdit,
      ),
    );
  await using(tools, async (edits) => {
    await alternate(edits, 10);
    tell("1,000 files, watch rebuild", await alternate(edits, 7 * ROUNDS));
  });
  const runs = create({ incremental: true }).map((project, index) => () => [build, tsc6, tsc7][index](project));
  await alternate(runs, 1);
  tell("1,000 files, nothing changed", await alternate(runs));
};
