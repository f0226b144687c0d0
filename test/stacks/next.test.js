const { eventually } = require("../support/project.js");
const { features, Stack, SUMMARY } = require("./stack.js");

let app;

beforeAll(() => {
  app = new Stack("npx --yes create-next-app@16.4.3 app --yes --skip-install --disable-git --no-tailwind");
  app.install({
    typescript: "5.9.3",
    eslint: "9.39.5",
    "@types/node": "20.19.43",
    "@types/react": "19.3.3",
    "@types/react-dom": "19.3.0",
  });
  expect(app.run("npx ts-apt init")).not.toContain("Still without");
  app.replace(
    "eslint.config.mjs",
    /^([^]*\.\.\.nextTs,)/,
    `import tsApt from "ts-apt/eslint";\n$1 tsApt.configs.recommended,`,
  );

  app.addProcessor("tsconfig.json", "./routes.ts");
  app.write({
    ...features("."),
    // The template's layout downloads fonts.
    "app/layout.tsx": `export default function Layout({ children }: { children: React.ReactNode }) {\n  return <html lang="en"><body>{children}</body></html>;\n}\n`,
    "app/client.tsx": `"use client";\nimport { summary } from "@/summary";\nexport function Client() {\n  return <i>{summary}</i>;\n}\n`,
    "app/page.tsx": `import { summary } from "@/summary";\nimport { Client } from "./client";\nexport default function Home() {\n  return <p><b>{summary}</b><Client /></p>;\n}\n`,
  });
});

const page = (summary) => `<b>${summary}</b><i>${summary}</i>`;

describe.each(["--turbopack", "--webpack"])("Next.js %s", (flag) => {
  test("builds", () => {
    app.write({ generated: null });
    app.run(`npm run build -- ${flag}`);
    expect(app.read(".next/server/app/index.html")).toContain(page(SUMMARY));
    app.expectMisspeltOverrideToFail("user.ts", `npm run build -- ${flag}`);
  });

  test("serves, and follows edits", () =>
    app.during(`npm run dev -- ${flag} --hostname 127.0.0.1 --port 0`, async (output) => {
      const get = async () => (await fetch(/http:\/\/127\.0\.0\.1:\d+/.exec(output())[0])).text();
      const shows = (text) => eventually(async () => expect(await get()).toContain(text), 90_000);
      await shows(page(SUMMARY));
      app.replace("limits.ts", "120", "100 + 21");
      await shows(page(SUMMARY.replace("120", "121")));
      app.replace("user.ts", `"/users"`, `"/people"`);
      await shows("/people User");
      app.replace("user.ts", "toString()", "toStrng()");
      await shows("TS71001");
    }));

  afterEach(() => app.write(features(".")));
});

test("Next.js lints", () => {
  expect(app.run("npm run lint")).not.toMatch(/warning|error/);
});
