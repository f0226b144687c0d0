// Added members from one build to the next. A rebuild's checker gets only the declarations that it can need.
const { eventually, PLUGIN, Project, SILENT, tsconfig } = require("../../support/project.js");
const { Watch } = require("../../support/watch.js");

const classWith = (name, field) =>
  `import { Getter } from "ts-apt/data";\nexport class ${name} { @Getter ${field} = 1; }\n`;

const FILES = {
  "src/user.ts": classWith("User", "age"),
  "src/shop.ts": classWith("Shop", "size"),
  "src/cart.ts": classWith("Cart", "total"),
  "src/index.ts": `export * from "./user.js";\n`,
  "src/globals.d.ts": `declare const shop: import("./shop.js").Shop;\n`,
  "src/main.ts": `import { User } from "./index.js";\nexport const age = new User().getAge();\n`,
  "src/lone.ts": "export {};\n",
};

const MEMBERS = "src/generated/user.members.d.ts";

test.each(["6.0", "5.9", "7.1"])(
  "%s: a watch knows added members, however an edited file comes to them",
  async (version) => {
    const project = new Project(FILES, { version });
    const watch = new Watch(project, "--declaration");
    const build = async (files, errors) => {
      watch.output = "";
      project.write(files);
      await eventually(() => {
        const last = watch.lastBuild();
        expect(
          [...last.matchAll(/^src\/(\S+)\(.* error (TS\d+)/gm)].map(([, file, code]) => `${file} ${code}`),
        ).toEqual(errors);
      }, 30_000);
    };
    try {
      await build({}, []);
      const members = project.read(MEMBERS);
      await build({ "src/main.ts": FILES["src/main.ts"].replace("age =", "age: string =") }, ["main.ts TS2322"]);
      await build({ "src/main.ts": FILES["src/main.ts"], "src/lone.ts": "export const size = shop.getSize();" }, []);
      expect(project.read("dist/lone.d.ts")).toContain("size: number");
      await build(
        { "src/lone.ts": `import { Cart } from "./cart.js";\nexport const total = new Cart().getTotal();` },
        [],
      );
      expect(project.read("dist/lone.d.ts")).toContain("total: number");
      await build({ "src/user.ts": classWith("User", "years") }, ["main.ts TS2339"]);
      await build({ "src/user.ts": FILES["src/user.ts"] }, []);
      for (const damaged of [members.replace("getAge", "getOther"), null]) {
        await build({ [MEMBERS]: damaged }, []);
        expect(project.read(MEMBERS)).toBe(members);
      }
      // tsc learns of the new file late, and ts-apt's own program has it first.
      const waiting = `import { Late } from "./late.js";\nexport const late = new Late().getDay();`;
      await build({ "src/lone.ts": waiting }, ["lone.ts TS2307"]);
      await build(
        { "src/late.ts": classWith("Late", "day"), "src/user.ts": classWith("User", "other = 1; @Getter age") },
        [],
      );
      // Its declarations are gone from the disk, and must not come back from the compiler's memory.
      await build({ "src/user.ts": "export class User {}" }, ["main.ts TS2339"]);
      await build({ "src/main.ts": `${FILES["src/main.ts"]}export const more = 1;` }, ["main.ts TS2339"]);
      await build({ "src/user.ts": FILES["src/user.ts"] }, []);
      await build({ "src/cart.ts": null, "src/lone.ts": FILES["src/lone.ts"] }, []);
      expect(project.exists("src/generated/cart.members.d.ts")).toBe(false);
    } finally {
      watch.kill();
    }
  },
);

const withBody = (body) => FILES["src/user.ts"].replace("{ @Getter", `{ run(): void { ${body} } @Getter`);

test.each(["6.0", "5.9"])("%s: a watch that is shown only the edited files builds all of them", async (version) => {
  const project = new Project({ ...FILES, "src/user.ts": withBody("") }, { version });
  project.compile("--noEmit");
  const watch = new Watch(project, "--listFiles");
  const build = async (files, check) => {
    watch.output = "";
    project.write(files);
    await eventually(() => {
      expect(watch.lastBuild()).toMatch(/src\/lone\.ts/);
      check(watch.lastBuild().match(/TS\d+/g) ?? []);
    }, 30_000);
  };
  const hasErrors =
    (...codes) =>
    (found) =>
      expect(found).toEqual(codes);
  try {
    await build({}, hasErrors());
    await build({ "src/user.ts": withBody("void 1;") }, hasErrors());
    await build({ "src/user.ts": withBody("this.getAge().length;") }, hasErrors("TS2339"));
    await build({ "src/user.ts": withBody("void 12345;") }, hasErrors());
    expect(project.read("dist/user.js")).toMatch(/void 12345;[^]*age = 1;[^]*getAge\(\)/);
    // The user's own file takes the place of a generated one, whose class has not changed.
    await build({ "src/generated/shop.members.d.ts": "export {};" }, hasErrors("TS71406"));
    await build({ "src/generated/shop.members.d.ts": null }, hasErrors());
    // An edit comes together with a change of the options, as when a branch is checked out.
    const remake = { transform: "./remake.js", transformProgram: true };
    await build(
      {
        "remake.js": `module.exports = (program) => void console.log("files", program.getSourceFiles().length > 20);`,
        "tsconfig.json": tsconfig({ plugins: [remake, PLUGIN] }),
        "src/user.ts": withBody("this.none;"),
      },
      hasErrors("TS2339"),
    );
    await build({ "src/user.ts": withBody("") }, hasErrors());
    expect(watch.output).toMatch(/^(?![^]*files false)[^]*files true/);
  } finally {
    watch.kill();
  }
});

test("a watch reads an annotation's values after an edit that needs no checker of the written text", async () => {
  const service = (number) => `import { annotation } from "ts-apt";
    const Route = annotation(class { value = ""; size = 0 }), SIZE = 2;
    @Route({ value: "/a", size: SIZE + 1 }) export class Service { run(): number { return ${number}; } }`;
  const project = new Project({ "src/service.ts": service(1) });
  const watch = new Watch(project);
  try {
    for (const number of [1, 22]) {
      project.write(number > 1 ? { "src/service.ts": service(number) } : {});
      await eventually(() => {
        expect(project.read("dist/service.js")).toContain(`return ${number};`);
        expect(watch.lastBuild()).toContain("Found 0 errors");
      }, 15_000);
    }
  } finally {
    watch.kill();
  }
});

test.each(["6.0", "7.1"])("%s: a type that is inferred from an earlier build's members is not kept", (version) => {
  const project = new Project(
    {
      "src/user.ts": classWith("User", "age"),
      "src/card.ts": `import { User } from "./user.js";\n${classWith("Card", "age = new User().getAge(); other")}`,
    },
    { version },
  );
  const getter = () => [
    project.compile("--incremental"),
    /getAge.*/.exec(project.read("src/generated/card.members.d.ts"))[0],
  ];
  expect(getter()).toEqual([SILENT, "getAge(): number;"]);
  project.write({ "src/user.ts": classWith("User", `age = ""; other`) });
  expect(getter()).toEqual([SILENT, "getAge(): string;"]);
});
