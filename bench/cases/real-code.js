const { noDeprecatedArgs, realProject } = require("../../test/support/real-code.js");
const { alternate, report, ROUNDS, run, tsc6, tsc7, tspc } = require("../measure.js");

async function compare(name, targets, rounds) {
  const project = realProject(name);
  const [ours, plain] = await alternate([() => tspc(project), () => tspc(project, "-p", "plain.json")], rounds);
  report(`${name} / tspc without the plugin`, ours, plain, targets);
  const [again, six, seven] = await alternate(
    [() => tspc(project), ...[tsc6, tsc7].map((tsc) => () => tsc(project, "-p", "plain.json"))],
    Math.ceil(rounds / 5),
  );
  report(`${name} / tsc 6`, again, six, { time: null, memory: null });
  report(`${name} / tsc 7`, again, seven, { time: null });
  return project;
}

exports.rxjs = async () => {
  const project = await compare("rxjs", { time: 1.05, memory: 1.1 }, ROUNDS * 3);
  const [ours, eslint] = await alternate(
    [() => tspc(project, "--noEmit"), () => run(project, ...noDeprecatedArgs(project))],
    3,
  );
  report("rxjs, --noEmit / no-deprecated", ours, eslint, { time: null, memory: null });
};

exports.effect = () => compare("effect", { time: 1.05, memory: null }, ROUNDS + 2);
