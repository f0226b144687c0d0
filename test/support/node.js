// Other versions of Node: conda-forge's build where micromamba is at hand, and else the npm package `node`.
const { execSync, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { checkout } = require("./sandbox.js");

const VERSIONS = { 20: "20.20.2", 22: "22.22.3", 24: "24.16.0" };

/** A folder with only `node` in it, to put on the PATH. */
function nodeFolderOf(major) {
  const version = VERSIONS[major];
  const home = path.join(checkout, "node_modules/.cache/nodes");
  const folder = path.join(home, version);
  if (fs.existsSync(path.join(folder, "node"))) return folder;
  fs.mkdirSync(folder, { recursive: true });
  const link = (binary) => (
    fs.existsSync(path.join(folder, "node")) || fs.symlinkSync(binary, path.join(folder, "node")),
    folder
  );
  if (process.versions.node === version) return link(process.execPath);
  // Two tests may ask at once.
  const prefix = path.join(home, `${version}-${process.pid}`);
  const conda = ["create", "-qy", "-p", prefix, "--override-channels", "-c", "conda-forge", `nodejs=${version}`];
  if (spawnSync("micromamba", conda).status === 0) return link(path.join(prefix, "bin/node"));
  execSync(`npm install --prefix "${prefix}" node@${version}`, { stdio: "pipe" });
  return link(path.join(prefix, "node_modules/node/bin/node"));
}

module.exports = { MAJORS: Object.keys(VERSIONS), nodeFolderOf };
