const { features, Stack, SUMMARY, TARBALL } = require("./stack.js");

const PNPM = "npx --yes pnpm@10.34.10";
const compilerOptions = {
  target: "es2023",
  module: "preserve",
  strict: true,
  skipLibCheck: true,
  declaration: true,
  noEmit: true,
  types: ["node"],
};
const TOOLS = { typescript: "6.0.3", "@types/node": "20.19.43", oxlint: "1.97.0" };

test("a pnpm workspace with a tsdown library, on TypeScript 6", () => {
  const repo = new Stack();
  const manifest = (name, rest) => ({
    name,
    type: "module",
    ...rest,
    dependencies: { "ts-apt": TARBALL, ...rest.dependencies },
  });
  repo.write({
    "package.json": { private: true },
    "pnpm-workspace.yaml": "packages:\n  - packages/*\n",
    "packages/lib/package.json": manifest("lib", {
      exports: "./dist/index.mjs",
      scripts: { build: "tsdown", lint: "oxlint src" },
      devDependencies: { ...TOOLS, tsdown: "0.21.8" },
    }),
    "packages/lib/tsconfig.json": { compilerOptions, include: ["src"] },
    "packages/lib/tsdown.config.mjs": `export default { dts: true };`,
    "packages/lib/src/index.ts": ["marks", "summary", "user"].map((name) => `export * from "./${name}";\n`).join(""),
    ...features("packages/lib/src"),
    "packages/app/package.json": manifest("app", {
      scripts: { build: "tsc", test: "node --test src/main.test.ts" },
      dependencies: { lib: "workspace:*" },
      devDependencies: TOOLS,
    }),
    "packages/app/tsconfig.json": { compilerOptions, include: ["src"] },
    "packages/app/src/main.test.ts": `import assert from "node:assert";
      import { Range, summary, User } from "lib";
      import { reflect } from "ts-apt";
      @Range({ max: 2 }) class Team {}
      assert.equal(summary, "${SUMMARY}");
      assert.equal([reflect(Team).getAnnotation(Range), User.builder().name("Bo").build()].join(), "@Range(max=2),User Bo");`,
  });
  repo.run(`${PNPM} install --no-frozen-lockfile`);
  expect(repo.run(`${PNPM} --recursive exec ts-apt init`)).not.toContain("Still without");
  repo.addProcessor("packages/lib/tsconfig.json", "./src/routes.ts");
  for (const script of ["build", "test", "lint"]) repo.run(`${PNPM} --recursive run ${script}`);
  repo.expectMisspeltOverrideToFail("packages/lib/src/user.ts", `${PNPM} --recursive run build`);
});
