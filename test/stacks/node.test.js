const { features, Stack, SUMMARY } = require("./stack.js");

test("plain Node, with node --test and Mocha, on TypeScript 7", () => {
  const app = new Stack();
  const check = `assert.equal(summary, "${SUMMARY}")`;
  const imports = `import assert from "node:assert";\nimport { test } from "node:test";\nimport { summary } from "./summary.js";\n`;
  app.write({
    "package.json": { name: "app", type: "module", scripts: {}, dependencies: {}, devDependencies: {} },
    ...features("src", ".js"),
    "src/summary.test.ts": `${imports}test("summary", () => ${check});`,
    "src/summary.spec.ts": `${imports.replace('{ test } from "node:test"', '{ it } from "mocha"')}it("summary", () => ${check});`,
  });
  app.install(
    { typescript: "7.1.2", "@types/node": "20.19.43", mocha: "11.8.0", "@types/mocha": "10.0.10", oxlint: "1.97.0" },
    { build: "tsc", test: "node --test src/summary.test.ts", spec: "mocha src/summary.spec.ts", lint: "oxlint src" },
  );
  app.run("npx tsc --init --rootDir src --outDir dist --types node");
  app.run("npx ts-apt init");
  app.addProcessor("tsconfig.json", "./src/routes.ts");
  expect(app.run("npm test")).toContain("pass 1");
  expect(app.run("npm run spec")).toContain("1 passing");
  for (const script of ["build", "lint"]) app.run(`npm run ${script}`);
  expect(app.run("node --test dist/summary.test.js")).toContain("pass 1");
  app.expectMisspeltOverrideToFail("src/user.ts", "npm run build", "npm test", "npm run spec");
});
