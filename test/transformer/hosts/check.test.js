// `ts-apt check`, and the package `ts-apt-runtime`.
const fs = require("node:fs");
const { COMMAND, eventually, Project, SILENT, tsconfig } = require("../../support/project.js");
const { Watch } = require("../../support/watch.js");

const USER = `import { Override } from "ts-apt";
import { Getter } from "ts-apt/data";
import App from "./App.vue";
@Getter export class User { private id: string = 1; @Override toString() { return String(App); } }`;

describe.each(["5.9", "6.0", "7.1"])("ts-apt check on %s", (version) => {
  test("generates, emits nothing, and reports neither type errors nor unresolved imports", () => {
    const project = new Project(
      {
        "src/user.ts": USER,
        "app.json": tsconfig(),
        "tsconfig.json": { files: [], references: [{ path: "./app.json" }] },
      },
      { version },
    );
    expect(project.command("check")).toEqual(SILENT);
    expect([project.exists("src/generated/user.members.d.ts"), project.exists("dist")]).toEqual([true, false]);
    project.write({ "src/user.ts": USER.replace("toString", "toStrng") });
    expect(project.command("check", "-p", "app.json")).toEqual({
      status: 1,
      output: expect.stringMatching(/^src\/user.ts.*TS71001[^\n]*\n$/),
    });
    project.write({ "src/user.ts": "class {" });
    expect(project.command("check", "-b")).toEqual({ status: 1, output: expect.stringContaining("TS1005") });
  });
});

test("ts-apt check --watch follows new files", async () => {
  const project = new Project({ "src/a.ts": "" }, { version: "7.1" });
  Object.defineProperty(project, "compiler", { value: [COMMAND, "check"] });
  const watch = new Watch(project);
  try {
    await eventually(() => expect(watch.lastBuild()).toContain("Found 0 errors"), 20_000);
    project.write({ "src/deep/user.ts": USER.replace("toString", "toStrng") });
    await eventually(() => expect(watch.lastBuild()).toContain("TS71001"), 20_000);
  } finally {
    watch.kill();
  }
});

test.each([
  ["6.0", "ts-apt-runtime", "ts-apt"],
  ["7.1", "ts-apt", "ts-apt-runtime"],
])("on %s, a library on %s works with an application on %s", (version, theirs, ours) => {
  const options = { declaration: true, types: ["node"] };
  const library = new Project(
    {
      "package.json": { name: "lib", main: "dist/index.js" },
      "tsconfig.json": tsconfig(options),
      "src/index.ts": `import { annotation, Deprecated, reflect, Retention, RetentionPolicy, type Type } from "${theirs}";
        import { Aspect, Before } from "${theirs}/aspects";
        import { Synchronized } from "${theirs}/concurrent";
        import { Data } from "${theirs}/data";
        export const Tag = annotation(@Retention(RetentionPolicy.RUNTIME) class { value!: string });
        @Aspect export class Log { @Before(Tag) log() { console.log("advised"); } }
        @Tag("lib") @Deprecated @Data export class Point { constructor(public x: number) {} move() {} }
        export const tagOf = (type: Type) => type.getAnnotation(Tag)?.value;
        export class Queue {
          steps: string[] = [];
          @Synchronized async slow() { await new Promise((done) => setTimeout(done, 20)); this.steps.push("slow"); }
        }`,
    },
    { version },
  );
  const app = new Project(
    {
      "tsconfig.json": tsconfig(options, { lint: { deprecation: "off" } }),
      "src/main.ts": `import { Deprecated, reflect } from "${ours}";
        import { Synchronized } from "${ours}/concurrent";
        import { Data } from "${ours}/data";
        import { Point, Queue, Tag, tagOf } from "lib";
        @Tag("app") @Data export class Line { constructor(public from: Point) {} draw() {} }
        class Mine extends Queue { @Synchronized async quick() { this.steps.push("quick"); } }
        const queue = new Mine();
        new Line(new Point(1)).draw();
        console.log(tagOf(reflect(Line)), reflect(Point).getAnnotation(Tag)?.value, reflect(Point).isAnnotationPresent(Deprecated));
        console.log(new Line(new Point(1)).equals(new Line(new Point(1))));
        Promise.all([queue.slow(), queue.quick()]).then(() => console.log(queue.steps.join()));`,
    },
    { version },
  );
  expect(library.command("build")).toEqual(SILENT);
  fs.cpSync(library.directory, app.path("node_modules/lib"), { recursive: true });
  expect(app.command("build")).toEqual(SILENT);
  expect(app.node("dist/main.js").output).toBe("advised\napp lib true\ntrue\nslow,quick\n");
  for (const [project, name] of [
    [library, theirs],
    [app, ours],
  ]) {
    const texts = Object.values({ ...project.files("dist"), ...project.files("src/generated") }).join();
    const imported = texts.match(/(?<=(require\(|from |import\(|types=)")ts-apt[\w-]*/g);
    expect([...new Set(imported)]).toEqual([name]);
  }
});
