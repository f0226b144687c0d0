const path = require("node:path");
const { gzipSync } = require("node:zlib");
const { buildSync } = require("esbuild");
const { Project, tsconfig } = require("../../test/support/project.js");
const { alternate, build, print, report, ROUNDS, run, tsc6, tsc7, tspc } = require("../measure.js");
const { ANNOTATIONS, DECORATORS, entities, hierarchies } = require("../sources.js");

const timed = (setUp, action) => [
  "-e",
  `${setUp}; const start = performance.now(); ${action}; console.log(JSON.stringify({ time: performance.now() - start }))`,
];

exports.metadata = async () => {
  const legacy = { experimentalDecorators: true, emitDecoratorMetadata: true };
  const ours = new Project(entities(ANNOTATIONS, 2000));
  const theirs = new Project({ ...entities(DECORATORS, 2000), "tsconfig.json": tsconfig(legacy, null) });
  const native = new Project(entities(ANNOTATIONS, 2000), { version: "7.1" });
  const [onSeven, seven, built, decorated, six] = await alternate([
    () => build(native),
    () => tsc7(theirs, "--outDir", "seven"),
    () => tspc(ours),
    () => tspc(theirs),
    () => tsc6(theirs),
  ]);
  report("2,000 classes, build / decorators", built, decorated, { time: 1.05, memory: 1.15 });
  report("on 7: 2,000 classes / decorators on tsc 6", onSeven, six, { time: 0.7 });
  report("on 7: 2,000 classes / decorators on tsc 7", onSeven, seven, { time: 2.9 });

  const load = (project) => () => run(project, ...timed("", `require("./dist/index.js")`));
  report("2,000 classes, load / reflect-metadata", ...(await alternate([load(ours), load(theirs)], ROUNDS * 3)), {
    time: 0.4,
    memory: null,
  });

  const query = (project, expression) => () =>
    run(
      project,
      ...timed(
        `const { reflect } = require("ts-apt"), { Column } = require("./dist/marks.js"), classes = Object.values(require("./dist/index.js"))
      const all = () => classes.reduce((sum, type) => sum + ${expression}.length, 0); all()`,
        "for (let i = 0; i < 1000; i++) all()",
      ),
    );
  const queries = [
    query(ours, `reflect(type).getField("field3").getAnnotation(Column)`),
    query(theirs, `Reflect.getMetadata("column", type.prototype, "field3")`),
  ];
  report("repeated getAnnotation / Reflect.getMetadata", ...(await alternate(queries)), { time: 1 });

  const [{ contents }] = buildSync({
    entryPoints: [path.join(ours.modules, "ts-apt/dist/esm/runtime/index.js")],
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  }).outputFiles;
  const { length } = gzipSync(contents, { level: 9 });
  print("the runtime, minified and gzipped: KB", length / 1000, `${length} bytes`, 6.5);
};

exports.scaling = async () => {
  const sizes = {
    classes: (factor) => entities(ANNOTATIONS, 500 * factor),
    members: (factor) => entities(ANNOTATIONS, 100, 20 * factor),
    "depth of inheritance": (factor) => hierarchies(20 * factor),
  };
  for (const [name, sources] of Object.entries(sizes)) {
    const contenders = [10, 1]
      .map((factor) => new Project(sources(factor)))
      .map((project) => () => run(project, "--expose-gc", path.join(__dirname, "../own-cost.js")));
    report(`ten times the ${name}, the plugin's own`, ...(await alternate(contenders, Math.ceil(ROUNDS / 3))), {
      time: 11,
      memory: 11,
    });
  }
};
