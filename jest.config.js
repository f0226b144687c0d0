// The tests are JavaScript, and run against dist/ and the packed package. Their folders mirror the source.
const shared = { roots: ["test"], transform: {} };
const IN_MEMORY = [
  "processors/*",
  "runtime/*",
  "transformer/lowering/emit",
  "transformer/processing/!(generated-files)",
  "transformer/read/libraries",
];
const ignoring = (...patterns) => ({ ...shared, testPathIgnorePatterns: ["/test/(stacks|vscode)/", ...patterns] });

module.exports = {
  globalSetup: "./test/support/global-setup.js",
  globalTeardown: "./test/support/global-teardown.js",
  testTimeout: 180_000,
  maxWorkers: 2,
  projects: [
    { ...ignoring("\\.slow\\.test\\.js$"), displayName: "quick" },
    // The tests that compile in memory run a second time, on the other compiler.
    {
      ...ignoring("\\.slow\\.test\\.js$"),
      displayName: "7.1",
      testMatch: IN_MEMORY.map((name) => `**/test/${name}.test.js`),
      globals: { TYPESCRIPT: "typescript7" },
    },
    { ...ignoring(), displayName: "slow", testMatch: ["**/*.slow.test.js"] },
    {
      ...ignoring(),
      displayName: "slow-7.1",
      testMatch: ["processing/incremental", "read/robustness"].map((name) => `**/transformer/${name}.slow.test.js`),
      globals: { TYPESCRIPT: "typescript7" },
    },
  ],
};
