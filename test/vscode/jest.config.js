// Real VS Code, installed at test time. `npm run test:vscode` drives it.
module.exports = {
  globalSetup: "./install.js",
  globalTeardown: "../support/global-teardown.js",
  transform: {},
  testTimeout: 240_000,
  maxWorkers: 1,
};
