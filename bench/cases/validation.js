// ts-apt/validation beside its peers, which are installed only for this.
const { execSync } = require("node:child_process");
const path = require("node:path");
const { gzipSync } = require("node:zlib");
const { buildSync } = require("esbuild");
const { Project, tsconfig } = require("../../test/support/project.js");
const { readFiles } = require("../../test/support/sandbox.js");
const { alternate, build, print, report, run, tspc } = require("../measure.js");
const { range } = require("../sources.js");
const { OUR_OTHERS, ours, typia, TYPIA_OTHERS, typiaInFull } = require("../validation/types.js");

const PEERS =
  "typia@12.2.1 ajv@8.20.0 ajv-formats@3.0.1 zod@4.6.7 arktype@3.0.7 valibot@1.6.0 class-validator@0.15.1 class-transformer@0.5.1";
const TYPIA = tsconfig({ plugins: [{ transform: "typia/lib/transform" }] });
const HOSTILE = `import { Schema } from "ts-apt/validation";
/** @Schema */ export interface Tree { children: Tree[] }
/** @Schema */ export type Numbers = number[];
/** @Schema */ export type Either = { next?: Either; a?: 1 } | { next?: Either; b?: 1 };`;

function withPeers(files) {
  const project = new Project(files);
  execSync(`npm install --no-audit --no-fund --legacy-peer-deps --prefix . ${PEERS}`, {
    cwd: project.directory,
    stdio: "pipe",
  });
  return project;
}

exports.validation = async () => {
  const project = withPeers({
    ...readFiles(path.join(__dirname, "../validation")),
    ...{ "src/types.ts": ours() + OUR_OTHERS, "src/hostile.ts": HOSTILE },
    ...{ "typia/src/types.ts": typia() + TYPIA_OTHERS, "typia/tsconfig.json": TYPIA },
  });
  build(project);
  tspc(project, "-p", "typia");
  const contenders = Object.keys(require("../validation/contenders.js"));
  const ratios = [];
  for (const name of ["Flat", "Nested", "Events"]) {
    const results = await alternate(contenders.map((contender) => () => run(project, "timing.js", contender, name)));
    for (const [key, label] of Object.entries({ time: "is", good: "validate, good", bad: "validate, bad" })) {
      const [own, ...peers] = results.map((rounds) => Math.min(...rounds.map((result) => result[key])));
      const best = Math.min(...peers);
      ratios.push(own / best);
      print(
        `${name}: ${label} / ${contenders[peers.indexOf(best) + 1]}`,
        own / best,
        `${own.toFixed(1)} ns / ${best.toFixed(1)} ns`,
        1.2,
      );
    }
  }
  print("the geometric mean of the nine", ratios.reduce((a, b) => a * b) ** (1 / ratios.length), "", 0.8);
  for (const [name, ratio] of run(project, "growth.js").ratios) print(`ten times the size: ${name}`, ratio, "");
  const [{ contents }] = buildSync({
    stdin: {
      contents: `export { isNested, validateNested } from "./src/generated/types.schema.ts";`,
      resolveDir: project.directory,
    },
    ...{ bundle: true, minify: true, format: "esm", write: false },
  }).outputFiles;
  const { length } = gzipSync(contents, { level: 9 });
  print("isNested and validateNested, minified and gzipped: KB", length / 1000, `${length} bytes`, 1.5);
};

exports.schemas = async () => {
  const sources = (textOf) => Object.fromEntries(range(500).map((id) => [`src/model${id}.ts`, textOf(id)]));
  const theirs = withPeers({ ...sources(typiaInFull), "tsconfig.json": TYPIA });
  const [six, seven] = ["6.0", "7.1"].map((version) => new Project(sources(ours), { version }));
  const clean = (project, compile) => () => (project.write({ "src/generated": null, dist: null }), compile(project));
  const [onSix, onSeven, withTypia] = await alternate([clean(six, tspc), clean(seven, build), clean(theirs, tspc)]);
  report("500 schemas on 6 / typia on 6", onSix, withTypia, { time: 1 });
  report("500 schemas on 7 / typia on 6", onSeven, withTypia, { time: 0.5 });
};
