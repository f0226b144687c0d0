const { once } = require("node:events");
const { createServer } = require("node:http");
const path = require("node:path");
const { chromium } = require("playwright-core");
const { findBrowser } = require("../support/browser.js");
const { Project } = require("../support/project.js");
const { checkout, readFiles } = require("../support/sandbox.js");

const example = (name, version) =>
  new Project(
    Object.fromEntries(
      Object.entries(readFiles(path.join(checkout, "examples", name))).filter(
        ([file]) => !/^(dist|src\/generated|node_modules)\//.test(file),
      ),
    ),
    { version },
  );

test.each([
  ["quickstart", ["Hello, Ada (36)", "Ada (36) is served at /users", "name: no range", "age: @Range(min=1, max=120)"]],
  [
    "test-runner",
    [
      "pass popsTheLast",
      "pass refusesANegativeLength",
      "fail refusesAnIndexPastTheEnd: expected RangeError",
      "3 clean-ups",
    ],
  ],
  [
    "persistence",
    [
      `CREATE TABLE "the ""members""" ("id" INTEGER PRIMARY KEY, "full name" VARCHAR(40) UNIQUE NOT NULL, "age" INTEGER)`,
      `[{"id":1,"name":"O'Hara'); DROP TABLE members; --","age":30}]`,
      "RangeError: age = 200 breaks @Range(min=0, max=120)",
    ],
  ],
  [
    "web",
    [
      "GET /notes/{title}",
      "POST /notes",
      "[add a note] add -> 1",
      String.raw`[find a note] find -> {"title":"it's a/b?c=\"d\"","text":"Hello"}`,
      "Hello",
    ],
  ],
  ["injection", ["ready: pumping hot water", "coffee from hot water", "one heater: true"]],
  ["monitors", ["balance: 5000", "taken by tasks: 5050", "taken by threads: 10100"]],
  ["openapi", ["/books get,post", "/books/{id} get,patch,delete", "1450: 201", "1449: 400"]],
  [
    "validation",
    ["Booking 1 is at 19 o'clock.", "ValidationError: mail: Must be a mail address. guests: A table seats 8."],
  ],
  ["decorators", ["Sales at noon, for admin", `clock [], title [@Role("heading")]`]],
])("%s", (name, lines) => {
  const [classic, native] = ["6.0", "7.1"].map((version) => {
    const project = example(name, version);
    const built = project.compile();
    expect(built).toEqual({
      status: 0,
      output: name === "quickstart" ? expect.stringMatching(/^.*warning TS71300.*\n$/) : "",
    });
    expect(project.node("dist/main.js")).toEqual({ status: 0, output: `${lines.join("\n")}\n` });
    return [built, project.files("src/generated")];
  });
  expect(native).toEqual(classic);
});

test.each([
  [
    "injection",
    "src/components.ts",
    "@Component\nexport class ElectricHeater",
    "export class ElectricHeater",
    "No @Component provides 'Heater'.",
  ],
  [
    "injection",
    "src/components.ts",
    "@Inject heater!: Heater;",
    "@Inject maker!: CoffeeMaker; heater!: Heater;",
    "A circular dependency: CoffeeMaker -> Pump -> CoffeeMaker.",
  ],
  [
    "web",
    "src/notes.ts",
    `{ path: "/{title}" }`,
    `{ path: "/{title}", value: "/other" }`,
    "'value' and 'path' are aliases",
  ],
  ["web", "src/notes.ts", `@GET("/notes/{title}")`, `@GET("/notes/{id}")`, "The path has '{id}'"],
  [
    "view-binding",
    "src/main.ts",
    "button!: HTMLButtonElement",
    "button!: EventTarget",
    "'button' must have the type of a DOM element",
  ],
])("a mistake in %s is a compile error: %#", (name, file, from, to, message) => {
  const project = example(name, "7.1");
  project.write({ [file]: project.read(file).replace(from, to) });
  expect(project.compile("--noEmit").output).toContain(`error TS71400: ${message}`);
});

test("openapi's document is valid, and says what the types and validators do", () => {
  const project = example("openapi", "7.1");
  project.compile("--noEmit");
  const validated = project.node(
    "--input-type=module",
    "-e",
    `import { Validator } from "@seriousme/openapi-schema-validator";
    const validator = new Validator();
    console.log(JSON.stringify([await validator.validate("src/generated/openapi.json"), validator.version]));`,
  );
  expect(JSON.parse(validated.output)).toEqual([{ valid: true }, "3.1"]);
  const { paths, components } = JSON.parse(project.read("src/generated/openapi.json"));
  const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
  expect(components.schemas).toMatchObject({
    NewBook: {
      required: ["title", "year"],
      properties: {
        title: { type: "string", minLength: 1, maxLength: 200 },
        isbn: { anyOf: [{ type: "string" }, { type: "null" }], pattern: "^\\d{13}$" },
        authors: { type: "array", items: ref("Author") },
        formats: { items: { enum: expect.arrayContaining(["paper", "audio"]) } },
      },
    },
    Topic: { properties: { parent: ref("Topic") } },
    Page_Book: { properties: { items: { items: ref("Book") }, counts: { additionalProperties: { type: "number" } } } },
  });
  expect(paths["/books/{id}"].patch.requestBody.content["application/json"].schema).toMatchObject({
    properties: { year: { type: "integer", minimum: 1450 } },
    required: [],
  });
  expect(Object.keys(paths["/books/{id}"].delete.responses)).toEqual(["204"]);
});

test("view-binding, in a browser", async () => {
  const project = example("view-binding");
  expect(project.tool("vite/bin/vite.js", "build").status).toBe(0);
  const files = project.files("dist");
  const server = createServer(({ url }, response) =>
    response.setHeader("content-type", url.endsWith(".js") ? "text/javascript" : "text/html").end(files[url.slice(1)]),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  const browser = await chromium.launch({ executablePath: findBrowser(), args: ["--disable-quic"] });
  try {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/index.html`);
    await page.fill("#name", "<b>Ada</b>");
    await page.click("#greet");
    expect(await page.textContent("p")).toBe("Hello, <b>Ada</b>!");
  } finally {
    await browser.close();
    server.close();
  }
});
