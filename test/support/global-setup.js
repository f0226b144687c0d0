const { execFileSync } = require("node:child_process");
const path = require("node:path");
const { COMPILERS, createSandbox, environment, PATCHED } = require("./sandbox.js");

module.exports = () => {
  process.env.TS_APT_SANDBOX = createSandbox(Object.keys(COMPILERS));
  // Fills ts-patch's cache before two workers can race for it.
  for (const version of PATCHED) {
    const cwd = path.join(process.env.TS_APT_SANDBOX, version);
    execFileSync(process.execPath, ["node_modules/ts-patch/bin/tspc.js", "--version"], {
      cwd,
      env: environment,
    });
  }
};
