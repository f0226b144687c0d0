// Run inside a project: prints the time and the retained memory of ts-apt's own stages, without the compiler's.
const path = require("node:path");
const fromProject = require("node:module").createRequire(path.resolve("index.js"));

const ts = fromProject("typescript");
const pipeline = path.join(path.dirname(fromProject.resolve("ts-apt/package.json")), "dist/transformer/pipeline");
const { Session } = require(`${pipeline}/session.js`);
const { readSettings } = require(`${pipeline}/settings.js`);

const { fileNames, options } = ts.getParsedCommandLineOfConfigFile("tsconfig.json", {}, ts.sys);
const program = ts.createProgram(fileNames, options);
program.getSemanticDiagnostics();

let time = 0;
const timed = (action) => (argument) => {
  const start = performance.now();
  const result = action(argument);
  time += performance.now() - start;
  return result;
};
const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed);

const before = heap();
const compilation = timed(() => new Session(ts).check(program, readSettings(ts, options, {})))();
const found = timed(() => compilation.reader.ownFiles().flatMap((file) => compilation.diagnosticsOf(file)))();
if (found.length) throw new Error(found[0].messageText);
const memory = heap() - before;
compilation.wrapEmit((file, write, token, only, { before: [transformer] }) =>
  program.emit(file, write, token, only, { before: [(context) => timed(transformer(context))] }),
)(undefined, () => {});
console.log(JSON.stringify({ time, memory }));
