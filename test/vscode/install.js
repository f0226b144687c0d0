// Installs code-server, which is VS Code with a browser for its screen, and packs ts-apt and its extension.
const { execSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { nodeFolderOf } = require("../support/node.js");
const { checkout, createSandbox, writeFiles } = require("../support/sandbox.js");

const VERSION = "4.139.1";

module.exports = () => {
  const home = path.join(checkout, "node_modules/.cache/code-server", VERSION);
  const server = path.join(home, "node_modules/code-server");
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_config_(local_)?prefix$/i.test(name));
  const env = { ...Object.fromEntries(inherited), PATH: nodeFolderOf(24) + path.delimiter + process.env.PATH };
  const install = (cwd) =>
    execSync("npm install --omit=dev --ignore-scripts --no-audit --no-fund", { cwd, env, stdio: "pipe" });
  if (!fs.existsSync(path.join(home, "complete"))) {
    writeFiles(home, { "package.json": { dependencies: { "code-server": VERSION } } });
    for (const folder of [home, path.join(server, "lib/vscode"), path.join(server, "lib/vscode/extensions")])
      install(folder);
    writeFiles(home, { complete: "" });
  }
  const sandbox = createSandbox(["6.0", "5.9", "7.1"]);
  const vsix = execSync(`node scripts/pack-vscode.js "${sandbox}"`, { cwd: checkout, env, encoding: "utf8" }).trim();
  Object.assign(process.env, { TS_APT_SANDBOX: sandbox, TS_APT_VSIX: vsix, TS_APT_CODE_SERVER: server });
};
