const { noDeprecatedArgs, realProject, sourcesOf } = require("../../test/support/real-code.js");
const { alternate, build, report, ROUNDS, run, tsc6, tsc7, tspc } = require("../measure.js");

const PLAIN = ["-p", "plain.json"];

/** `more` are further contenders, whose results come after those of tsc 6. */
async function compare(name, targets, onSevenTargets, rounds, ...more) {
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
  report(`on 7: ${name} / tsc 7`, onSeven, seven, onSevenTargets);
  return { project, six, seven, others };
}

exports.rxjs = async () => {
  const { project, six, seven, others } = await compare(
    "rxjs",
    { time: 1.05, memory: 1.1 },
    { time: 2 },
    2 * ROUNDS - 1,
    build,
  );
  report("ts-apt build on 6: rxjs / tsc 6", others[0], six, { time: 1.08 });
  report("ts-apt build on 6: rxjs / tsc 7", others[0], seven, { time: null });
  const [ours, eslint] = await alternate(
    [() => tspc(project, "--noEmit"), () => run(project, ...noDeprecatedArgs(project))],
    1,
  );
  report("rxjs, --noEmit / no-deprecated", ours, eslint, { time: null, memory: null });
};

exports.effect = () => compare("effect", { time: 1.05, memory: null }, { time: 1.3, memory: 1.4 }, ROUNDS);

/** Every tenth file gets a class with added members, and a subclass with `@Override`. */
exports["effect-annotated"] = async () => {
  const classes = (
    head,
    mark,
    members,
  ) => `${head}export class BenchPoint {\n  private x = 0;\n${members}  move(): void { this.x++; }\n}
export class BenchPixel extends BenchPoint {\n  ${mark}move(): void {}\n}\n`;
  const sides = [
    classes(
      `import { Override } from "ts-apt";\nimport { Getter, ToString } from "ts-apt/data";\n@Getter @ToString\n`,
      "@Override ",
      "",
    ),
    classes(
      "",
      "",
      "  getX(): number { return this.x; }\n  toString(): string { return `BenchPoint(x=${this.x})`; }\n",
    ),
  ].map((added) => {
    const project = realProject("effect", {}, "7.1");
    const sources = Object.entries(sourcesOf("effect")).filter((_, index) => index % 10 === 0);
    project.write(Object.fromEntries(sources.map(([name, text]) => [`src/${name}`, `${text}\n${added}`])));
    return project;
  });
  const fresh = () => (sides[0].write({ "src/generated": null }), build(sides[0]));
  const [ours, theirs] = await alternate([fresh, () => tsc7(sides[1], ...PLAIN)]);
  report("on 7: effect with annotations / tsc 7", ours, theirs, { time: 1.6 });
};
