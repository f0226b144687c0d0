module.exports = {
  roots: ["test"],
  globalSetup: "./test/support/global-setup.js",
  globalTeardown: "./test/support/global-teardown.js",
  // The tests are JavaScript, and run against dist/ and the packed package.
  transform: {},
  testTimeout: 180_000,
  maxWorkers: 2,
};
