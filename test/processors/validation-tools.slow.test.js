// Validation where it runs: in a rebuild, under the runners, and bundled in a browser.
const { chromium } = require("playwright-core");
const { findBrowser } = require("../support/browser.js");
const { Project, SILENT, tsconfig } = require("../support/project.js");

const alias = (max) =>
  `import { Size } from "ts-apt-runtime/validation";\n/** @Size({ max: ${max} }) */\nexport type Code = string;\n`;
const FILES = {
  "src/code.ts": alias(1),
  "src/shop/order.ts": `import { Schema } from "ts-apt-runtime/validation";\nimport type { Code } from "../code.js";\n/** @Schema */\nexport interface Order { code: Code; at: Date }\n`,
  "src/other.ts": `import { Schema } from "ts-apt-runtime/validation";\n/** @Schema */\nexport type Other = number[];\n`,
  "src/main.ts": `import { decodeOrder } from "./generated/shop/order.schema.js";
    export const codes = String(decodeOrder({ code: "ab", at: "2000-01-01T00:00:00Z" }).issues?.map(({ code }) => code));
    console.log(codes);`,
  "tsconfig.json": tsconfig({ incremental: true, lib: ["es2022", "dom"] }),
};

test("the generated code is the same on every compiler, and imports the runtime that its source does", () => {
  const [first, ...others] = ["5.9", "6.0", "7.1"].map((version) => {
    const project = new Project(FILES, { version });
    expect(project.compile()).toEqual(SILENT);
    return project.files("src/generated");
  });
  expect(others).toEqual([first, first]);
  expect(first["shop/order.schema.ts"]).toContain('from "ts-apt-runtime/validation"');
});

test.each(["6.0", "7.1"])("on %s, a change to an alias makes only the schemas that follow it again", (version) => {
  const project = new Project(FILES, { version });
  const rebuilt = () => [
    /ValidationProcessor: [\d.]+s, (\d+) element/.exec(project.command("build", "--diagnostics").output)[1],
    project.node("dist/main.js").output,
  ];
  expect(rebuilt()).toEqual(["3", "Size\n"]);
  project.write({ "src/code.ts": alias(2) });
  expect(rebuilt()).toEqual(["2", "undefined\n"]);
});

test("from a fresh checkout, under register and Jest", () => {
  const test = `import { codes } from "./main.js"; declare const test: any, expect: any; test("it", () => expect(codes).toBe("Size"));`;
  const jest = {
    testMatch: ["**/*.test.ts"],
    transform: { "\\.ts$": "ts-apt/jest" },
    resolver: "ts-apt/jest/resolver",
  };
  const [registered, tested] = [0, 1].map(
    () => new Project({ ...FILES, "src/main.test.ts": test, "package.json": { name: "app", jest } }),
  );
  expect(registered.node("--import", "ts-apt/register", "src/main.ts")).toEqual({ status: 0, output: "Size\n" });
  expect(tested.tool("jest/bin/jest.js").status).toBe(0);
});

test("bundled, in a page that forbids eval", async () => {
  const build = `require("esbuild").build({ entryPoints: ["src/main.ts"], bundle: true, outfile: "page.js", plugins: [require("ts-apt/esbuild")()] });`;
  const project = new Project(FILES, { version: "7.1" });
  expect(project.node("-e", build)).toEqual(SILENT);
  const browser = await chromium.launch({ executablePath: findBrowser() });
  try {
    const page = await browser.newPage();
    const logged = page.waitForEvent("console");
    await page.setContent(
      `<meta http-equiv="Content-Security-Policy" content="script-src 'unsafe-inline'"><script>${project.read("page.js")}</script>`,
    );
    expect((await logged).text()).toBe("Size");
  } finally {
    await browser.close();
  }
});
