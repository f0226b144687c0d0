// Run inside a project: prints the time and the retained memory of ts-apt's own stages, without the compiler's.
const path = require("node:path");
const fromProject = require("node:module").createRequire(path.resolve("index.js"));

const inside = (name) =>
  require(path.join(path.dirname(fromProject.resolve("ts-apt/package.json")), "dist/transformer", name));
const { classicCompiler } = inside("compiler/classic/compiler.js");
const { Session } = inside("pipeline/session.js");
const { settingsOf } = inside("pipeline/settings.js");

const ts = classicCompiler(fromProject("typescript"));
const program = ts.open({ config: ts.readConfig(path.resolve("tsconfig.json")), directory: process.cwd() });
void program.checker;

let time = 0;
function timed(action) {
  const start = performance.now();
  const result = action();
  time += performance.now() - start;
  return result;
}
const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed);

const compilation = timed(() => new Session(ts).check(program, settingsOf({}, process.cwd())));
const { ownNames } = compilation.reader.files;
const lowered = timed(() => compilation.loweredFor(ownNames[0]));
compilation.check(program.fileNames);
const before = heap();
const found = timed(() => ownNames.flatMap((fileName) => compilation.diagnosticsOf(fileName)));
if (found.length) throw new Error(found[0].messageText);
timed(() => ownNames.map((fileName) => lowered.scriptOf(fileName)));
console.log(JSON.stringify({ time, memory: heap() - before }));
