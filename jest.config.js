// The tests are JavaScript, and run against dist/ and the packed package.
const shared = { roots: ["test"], transform: {}, testPathIgnorePatterns: ["/test/stacks/"] };
const IN_MEMORY = ["aspects*", "concurrent", "data*", "emit", "libraries", "processor-*", "reflection", "robustness"];

module.exports = {
  globalSetup: "./test/support/global-setup.js",
  globalTeardown: "./test/support/global-teardown.js",
  testTimeout: 180_000,
  maxWorkers: 2,
  projects: [
    { ...shared, displayName: "all" },
    // The tests that compile in memory run a second time, on the other compiler.
    {
      ...shared,
      displayName: "7.1",
      testMatch: IN_MEMORY.map((name) => `**/${name}.test.js`),
      globals: { TYPESCRIPT: "typescript7" },
    },
  ],
};
