// Builds and runs one example against this checkout: `npm run example -- web`.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");

const examples = path.join(__dirname, "../examples");
const names = fs.readdirSync(examples).filter((name) => fs.existsSync(path.join(examples, name, "package.json")));
const [name] = process.argv.slice(2);
if (!names.includes(name)) {
  console.error(`Name an example: ${names.join(", ")}.`);
  process.exit(2);
}

// The link stands for an installed ts-apt, to the tools and to an editor.
const link = path.join(examples, "node_modules/ts-apt");
fs.mkdirSync(path.dirname(link), { recursive: true });
fs.rmSync(link, { force: true });
fs.symlinkSync(path.join(__dirname, ".."), link, "junction");

const cwd = path.join(examples, name);
// npm makes no link to a package's own command.
const script = require(path.join(cwd, "package.json")).scripts.start.replace(
  /^ts-apt /,
  "node ../node_modules/ts-apt/dist/transformer/hosts/command.js ",
);
const PATH = [path.join(__dirname, "../node_modules/.bin"), process.env.PATH].join(path.delimiter);
process.exitCode = spawnSync(script, { cwd, stdio: "inherit", shell: true, env: { ...process.env, PATH } }).status ?? 1;
