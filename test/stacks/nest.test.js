const { eventually } = require("../support/project.js");
const { features, Stack, SUMMARY, TARBALL } = require("./stack.js");

const NEST = Object.fromEntries(
  ["common", "core", "platform-express", "testing"].map((name) => [`@nestjs/${name}`, "11.2.14"]),
);
const TOOLS = {
  "@nestjs/cli": "11.0.24",
  typescript: "5.9.3",
  "typescript-eslint": "8.76.0",
  eslint: "9.39.5",
  jest: "30.5.2",
  "ts-jest": "29.4.6",
  "@types/supertest": "7.2.0",
};

test("NestJS, with Jest and class-validator, on TypeScript 5.9", async () => {
  const app = new Stack("npx --yes @nestjs/cli@11.0.24 new app --skip-git --skip-install --package-manager npm");
  app.install({ ...NEST, ...TOOLS, "class-validator": "0.15.1" });
  expect(app.run("npx ts-apt init")).toContain("npm install && npm run build");
  app.run("npm install");
  app.replace(
    "eslint.config.mjs",
    /(import tseslint.*)([^]*recommendedTypeChecked,)/,
    `$1\nimport tsApt from 'ts-apt/eslint';$2 tsApt.configs.recommended,`,
  );

  app.addProcessor("tsconfig.json", "./src/routes.ts");
  app.write({
    ...features("src"),
    "src/user.spec.ts": `import "reflect-metadata";
      import { validateSync } from "class-validator";
      import { summary } from "./summary";
      import { User } from "./user";
      test("user", () => {
        expect(summary).toBe("${SUMMARY}");
        expect(validateSync(User.builder().age(-1).build())).toHaveLength(1);
        expect(Reflect.getMetadata("design:type", User.prototype, "age")).toBe(Number);
      });`,
  });
  app.replace("src/user.ts", /^([^]*)age = 0/, `import { Min } from "class-validator";\n$1@Min(0) age: number = 0`);
  app.replace(
    "src/main.ts",
    /^([^]*)await app.listen.*/,
    `import { summary } from "./summary";\n$1await app.listen(0, "127.0.0.1");\nconsole.log(summary);`,
  );
  for (const script of ["build", "test", "test:e2e", "lint"]) app.run(`npm run ${script}`);
  expect(app.run(`node -p "require('./dist/summary').summary"`)).toBe(`${SUMMARY}\n`);
  app.expectMisspeltOverrideToFail("src/user.ts", "npm run build", "npm test");

  await app.during("npm run start:dev", async (output) => {
    await eventually(() => expect(output()).toContain(SUMMARY), 120_000);
    app.replace("src/limits.ts", "120", "100 + 21");
    await eventually(() => expect(output()).toContain("max=121"));
    app.replace("src/user.ts", "toString()", "toStrng()");
    await eventually(() => expect(output()).toContain("TS71001"));
  });
});

test("NestJS 12, with Vitest and pnpm, on TypeScript 6", () => {
  const app = new Stack("npx --yes @nestjs/cli@12.0.15 new app --skip-git --skip-install --package-manager npm", {
    node: 24,
  });
  const pnpm = "npx --yes pnpm@10.34.10";
  app.run(`${pnpm} add --save-dev ${TARBALL}`);
  expect(app.run(`${pnpm} exec ts-apt init`)).not.toContain("Still without");
  app.run(`${pnpm} install --no-frozen-lockfile`);
  app.addProcessor("tsconfig.json", "./src/routes.ts");
  const spec = (from) =>
    `import { summary } from "${from}/summary.js";\ntest("summary", () => expect(summary).toBe("${SUMMARY}"));`;
  app.write({ ...features("src", ".js"), "src/user.spec.ts": spec("."), "test/user.e2e-spec.ts": spec("../src") });
  const scripts = ["build", "test", "test:e2e"].map((script) => `${pnpm} run ${script}`);
  for (const script of scripts) app.run(script);
  expect(app.run(`node -p "require('./dist/summary.js').summary"`)).toBe(`${SUMMARY}\n`);
  app.expectMisspeltOverrideToFail("src/user.ts", ...scripts);
  // The patched file is this project's own, and no link into the store.
  expect(app.run(`node -p "fs.statSync('node_modules/typescript/lib/typescript.js').nlink"`)).toBe("1\n");
});
