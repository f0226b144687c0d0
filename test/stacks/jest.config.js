// Real stacks, installed from the registry at test time. `npm run test:stacks` plays them.
module.exports = {
  globalSetup: "./pack.js",
  globalTeardown: "../support/global-teardown.js",
  transform: {},
  testTimeout: 900_000,
  maxWorkers: 2,
};
