const { features, Stack, SUMMARY } = require("./stack.js");

test("create-vite's React template, with Vitest, on TypeScript 7", () => {
  const app = new Stack("npx --yes create-vite@9.4.1 app --template react-ts --no-interactive");
  app.install({ vitest: "4.1.12" }, { test: "vitest run" });
  expect(app.run("npx ts-apt init")).toMatch(/vite\.config\.ts.*npm install && npm run build/s);
  app.run("npm install");

  app.addProcessor("tsconfig.app.json", "./src/routes.ts");
  app.write({
    ...features("src", ".ts"),
    "src/page.tsx": `import { summary } from "./summary.ts";\nexport const Page = () => <p>{summary}</p>;\n`,
    "src/page.test.tsx": `import { renderToString } from "react-dom/server";
      import { expect, test } from "vitest";
      import { Page } from "./page.tsx";
      test("page", () => expect(renderToString(<Page />)).toBe("<p>${SUMMARY}</p>"));`,
  });
  app.replace("src/main.tsx", /^([^]*)<App \/>/, `import { Page } from "./page.tsx";\n$1<App /><Page />`);
  for (const script of ["test", "build", "lint"]) app.run(`npm run ${script}`);
  expect(app.run("cat dist/assets/*.js")).toMatch(/"max":120/);
  app.expectMisspeltOverrideToFail("src/user.ts", "npm run build", "npx vite build", "npm test");
});

test.each([
  ["vue-ts", "src/App.vue", ["build"]],
  ["svelte-ts", "src/App.svelte", ["check", "build"]],
])("create-vite's template %s, on TypeScript 6", (template, component, scripts) => {
  const app = new Stack(`npx --yes create-vite@9.4.1 app --template ${template} --no-interactive`);
  app.install({});
  expect(app.run("npx ts-apt init")).not.toContain("Still without");
  app.addProcessor("tsconfig.app.json", "./src/routes.ts");
  app.write(features("src"));
  app.replace(component, /<script.*>/, `$&\nimport { summary } from "./summary";\nconsole.log(summary);`);
  for (const script of scripts) app.run(`npm run ${script}`);
  expect(app.run("cat dist/assets/*.js")).toMatch(/"max":120/);
  app.expectMisspeltOverrideToFail("src/user.ts", ...scripts.map((script) => `npm run ${script}`));
});
