// Builds dist/. The ready-made annotations need records like any library's, so ts-apt compiles them itself.
const fs = require("node:fs");
const path = require("node:path");
const ts = require("typescript");

const root = path.join(__dirname, "..");
const dist = path.join(root, "dist");
const hosts = path.join(dist, "transformer/hosts");
const config = ts.getParsedCommandLineOfConfigFile(path.join(root, "tsconfig.json"), {}, ts.sys);
const create = ts.originalCreateProgram ?? ts.createProgram;

function fail(diagnostics) {
  if (!diagnostics.length) return;
  const host = { getCurrentDirectory: () => root, getCanonicalFileName: (name) => name, getNewLine: () => "\n" };
  console.error(ts.formatDiagnostics(diagnostics, host));
  process.exit(1);
}

function emitWithPlugin(entries, overrides) {
  const { classicCompiler } = require("../dist/transformer/compiler/classic/compiler.js");
  const { emitFiles } = require("../dist/transformer/pipeline/emission.js");
  const { Session } = require("../dist/transformer/pipeline/session.js");
  const { settingsOf } = require("../dist/transformer/pipeline/settings.js");
  const compiler = classicCompiler(ts);
  const options = { ...config.options, ...overrides };
  const fileNames = entries.map((entry) => path.join(root, entry));
  const program = compiler.open({ config: { options, fileNames, references: [] }, directory: root });
  const compilation = new Session(compiler).check(program, settingsOf({}, root));
  fail(program.fileNames.flatMap((fileName) => compilation.diagnosticsOf(fileName)));
  const { emitted, diagnostics } = emitFiles(compilation);
  fail(diagnostics);
  // The compiler knows the runtime by a comment in its declarations. In JavaScript, bundlers would keep it as a licence.
  // Without their private and protected members, the types of two copies of the runtime fit each other.
  const unwanted = {
    script: "/*! ts-apt runtime */\n",
    declarations: /^ +(#private|private [^(\n]*|protected .*);\n/gm,
  };
  for (const { fileName, text, part } of emitted) ts.sys.writeFile(fileName, text.replace(unwanted[part], ""));
}

fs.rmSync(dist, { recursive: true, force: true });
// Types are checked by `npm run typecheck`; installing from git should not wait for that.
fail(create(config.fileNames, { ...config.options, noCheck: true }).emit().diagnostics);

const portable = [
  "runtime/index.ts",
  "processors/data/index.ts",
  "processors/aspects/index.ts",
  "processors/validation/index.ts",
];
emitWithPlugin([...portable, "processors/concurrent/index.ts"], {});
emitWithPlugin(portable, {
  module: ts.ModuleKind.ES2022,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  outDir: path.join(dist, "esm"),
});
// Generated checks call these for each value, and tsc's getters would cost more than many a check itself.
const validation = path.join(dist, "processors/validation/index.js");
const GETTER =
  /Object\.defineProperty\(exports, "(\w+)", \{ enumerable: true, get: function \(\) \{ return (.*?); \} \}\);/g;
fs.writeFileSync(validation, fs.readFileSync(validation, "utf8").replace(GETTER, "exports.$1 = $2;"));
fs.writeFileSync(path.join(dist, "esm/package.json"), `{ "type": "module", "sideEffects": false }\n`);
// The command starts sooner from one file. What processors share with it must stay one module.
const shared = {
  name: "shared",
  setup: (build) => build.onResolve({ filter: /\/(runtime|processors)\/|api\/\w+\.js$/ }, outside),
};
function outside({ path: specifier, resolveDir }) {
  return { path: path.relative(hosts, path.resolve(resolveDir, specifier)).replaceAll(path.sep, "/"), external: true };
}
require("esbuild").build({
  entryPoints: [path.join(hosts, "command/main.js")],
  outfile: path.join(hosts, "command.bundle.js"),
  ...{ bundle: true, platform: "node", packages: "external", plugins: [shared], logLevel: "error" },
});
fs.chmodSync(path.join(dist, "transformer/hosts/command.js"), 0o755);
