const { noDeprecatedArgs, realProject } = require("../../test/support/real-code.js");
const { alternate, build, report, ROUNDS, run, tsc6, tsc7, tspc } = require("../measure.js");

const PLAIN = ["-p", "plain.json"];

/** `more` are further contenders, whose results come after those of tsc 6. */
async function compare(name, targets, rounds, ...more) {
  const [project, native] = [realProject(name), realProject(name, {}, "7.1")];
  const [ours, plain, onSeven, seven, six, ...others] = await alternate(
    [
      () => tspc(project),
      () => tspc(project, ...PLAIN),
      () => build(native),
      () => tsc7(project, ...PLAIN),
      () => tsc6(project, ...PLAIN),
      ...more.map((one) => () => one(project)),
    ],
    rounds,
  );
  report(`${name} / tspc without the plugin`, ours, plain, targets);
  report(`on 7: ${name} / tsc 6`, onSeven, six, { time: 0.4, memory: 1 });
  report(`on 7: ${name} / tsc 7`, onSeven, seven, { time: null });
  return { project, six, seven, others };
}

exports.rxjs = async () => {
  const { project, six, seven, others } = await compare("rxjs", { time: 1.05, memory: 1.1 }, 2 * ROUNDS - 1, build);
  report("ts-apt build on 6: rxjs / tsc 6", others[0], six, { time: 1.08 });
  report("ts-apt build on 6: rxjs / tsc 7", others[0], seven, { time: null });
  const [ours, eslint] = await alternate(
    [() => tspc(project, "--noEmit"), () => run(project, ...noDeprecatedArgs(project))],
    1,
  );
  report("rxjs, --noEmit / no-deprecated", ours, eslint, { time: null, memory: null });
};

exports.effect = () => compare("effect", { time: 1.05, memory: null }, Math.ceil(ROUNDS / 3));
