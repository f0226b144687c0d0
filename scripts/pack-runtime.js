// Packs `ts-apt-runtime`: the files of dist/ that the runtime's entries lead to. The argument is where the tarball goes.
const { execSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const whole = require("../package.json");

const root = path.join(__dirname, "..");
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "ts-apt-runtime-"));
const ENTRIES = [".", "./data", "./aspects", "./concurrent", "./validation"];
const pick = (object, keys) => Object.fromEntries(keys.filter((key) => key in object).map((key) => [key, object[key]]));

const entries = pick(whole.exports, ENTRIES);
const scripts = new Set(
  Object.values(entries)
    .flatMap((entry) => (typeof entry === "string" ? entry : Object.values(entry)))
    .map(path.normalize),
);
fs.cpSync(path.join(root, "dist/esm/package.json"), path.join(folder, "dist/esm/package.json"));
for (const script of scripts) {
  for (const name of [script, script.replace(/\.js$/, ".d.ts")]) {
    fs.cpSync(path.join(root, name), path.join(folder, name));
    const text = fs.readFileSync(path.join(root, name), "utf8");
    for (const [, specifier] of text.matchAll(/(?:from |import ?\(?|require\()"(\.[^"]+\.js)"/g))
      scripts.add(path.join(path.dirname(name), specifier));
  }
}

const manifest = {
  name: "ts-apt-runtime",
  description: "What applications that are built with ts-apt load: annotations and reflection, without a compiler",
  ...pick(whole, ["version", "keywords", "type", "sideEffects", "engines", "main", "types"]),
  exports: { ...entries, "./package.json": "./package.json" },
  typesVersions: {
    "*": pick(
      whole.typesVersions["*"],
      ENTRIES.map((entry) => entry.slice(2)),
    ),
  },
};
fs.writeFileSync(path.join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
fs.writeFileSync(
  path.join(folder, "README.md"),
  `# ts-apt-runtime\n\n${manifest.description}. Build with \`ts-apt\`, whose docs cover both.\n`,
);
const env = { ...process.env, npm_config_pack_destination: path.resolve(process.argv[2] ?? root) };
execSync("npm pack --silent", { cwd: folder, env, stdio: "inherit" });
fs.rmSync(folder, { recursive: true });
