// Ways in which an annotation could change a program, or lose an error, beside those that principle.slow.test.js finds.
const fs = require("node:fs");
const path = require("node:path");
const { asPackage, build, places, run } = require("../../support/compile.js");
const { PLUGIN, Project, SILENT, tsconfig } = require("../../support/project.js");

const KEPT = `import { annotation, ElementType, reflect, Retention, RetentionPolicy, Target } from "ts-apt";
const Kept = annotation(@Retention(RetentionPolicy.RUNTIME) class { value = "" });\n`;

test("a blank joins nothing: members without semicolons, and a class after return", () => {
  const { seen } = run(`${KEPT}
    class A {
      x = 1
      @Kept ["k"] = 2
      get: unknown
      @Kept *all() {}
    }
    function make() {
      return @Kept
        class Inner {}
    }
    export const seen = [{ ...new A() }, typeof new A().all, make().name, reflect(make()).getAnnotations().length];`);
  expect(seen).toEqual([{ x: 1, k: 2, get: undefined }, "function", "Inner", 1]);
});

test("an invalid annotation is reported once, and the rest is still checked", () => {
  const result = build(`${KEPT}export class A {
    @Kept(missing) a(@Kept(1) limit: number = "ten") {}
    @Kept({ valeu: "" }) declare b: Unknown;
  }`);
  expect(places(result)).toEqual([
    "main.ts:4 2304",
    "main.ts:4 71108",
    "main.ts:4 2322",
    "main.ts:5 71105",
    "main.ts:5 2304",
  ]);
});

test.each(["abstract #a: number;", "declare #a: number;", "abstract #a(): void;", "abstract accessor #a: number;"])(
  "broken code keeps its own errors: %s",
  (member) => {
    const codes = (marker) =>
      build(`${KEPT}export abstract class A { ${marker} ${member} }`, {
        compilerOptions: { target: "es2020" },
      }).errors.map(({ code }) => code);
    expect([codes("@Kept"), codes("@Kept").includes(18019)]).toEqual([codes(""), true]);
  },
);

test("a name counts as used if an annotation uses it, and the names beside it do not", () => {
  const result = build(
    {
      "marks.ts": `import { annotation } from "ts-apt"; export const Tag = annotation(class { value = "" }); export const idle = 1;`,
      "main.ts": `import { idle, Tag } from "./marks.js";
        const A = "a", spare = "b";
        export class Pages { static readonly #ROOT = "/"; @Tag(A + Pages.#ROOT) list() {} }`,
    },
    { compilerOptions: { noUnusedLocals: true } },
  );
  expect(result.diagnostics.map(({ code, text }) => `${code} ${text}`)).toEqual(["6133 idle", "6133 spare"]);
});

test("a private constant serves within its class only", () => {
  const inside = `${KEPT}class Pages { static readonly #ROOT = "/pages"; @Kept(Pages.#ROOT + "/all") list() {} }
    export const route = reflect(Pages).getMethod("list").getAnnotation(Kept)!.value;`;
  expect(run(inside).route).toBe("/pages/all");
  expect(places(build(`${inside}\n@Kept(Pages.#ROOT) export class Other {}`))).toEqual(["main.ts:5 71109"]);
});

test("a long chain of constants meets the limit, and one of names for an annotation works", () => {
  const chain = (type) =>
    Array.from({ length: 4000 }, (_, index) => `const c${index + 1}${type} = c${index};`).join("\n");
  expect(
    build(`${KEPT}const c0 = "";${chain(": string")}@Kept(c4000) export class A {}`).errors.map(({ code }) => code),
  ).toEqual([71109]);
  const aliased = `${KEPT}const c0 = Kept;${chain(": typeof Kept")}@c4000 class A {} export const seen = reflect(A).isAnnotationPresent(Kept);`;
  expect(run(aliased).seen).toBe(true);
});

test("@Override satisfies noImplicitOverride in JavaScript", () => {
  const source = (tag) => ({ "main.js": `class A { tick() {} }\nexport class B extends A {\n${tag}\ntick() {} }` });
  const compilerOptions = { allowJs: true, checkJs: true, noImplicitOverride: true, declaration: false, outDir: "out" };
  expect(["/** @Override */", ""].map((tag) => places(build(source(tag), { compilerOptions })))).toEqual([
    [],
    ["main.js:4 4119"],
  ]);
});

describe("reflection", () => {
  test("gives only the name of a class that has no value, and loads no module for it", () => {
    const { seen } = run({
      "wire.d.ts": "export declare class Packet {}",
      "barrel.ts": `export { Packet as Passed } from "./wire.js";`,
      "real.ts": "export class Real {}",
      "types.ts": `export type { Real } from "./real.js";`,
      "node_modules/typings/index.d.ts": "export declare class Typed {}",
      "main.ts": `${KEPT}import { Packet } from "./wire.js"; import { Passed } from "./barrel.js";
        import { Typed } from "typings"; import { Real } from "./types.js";
        declare class Drawable {}
        declare namespace Host { class Window {} }
        @Kept class A implements Drawable, Host.Window, Typed { a?: Packet; b?: Passed; c?: Typed; d?: Host.Window; e?: Real }
        export const seen = [...reflect(A).getInterfaces(), ...reflect(A).getFields().map((field) => field.getType())]
          .map((type) => type.getName() + (type.target ? " linked" : ""));`,
    });
    expect(seen).toEqual(["Drawable", "Window", "Typed", "Packet", "Passed", "Typed", "Host.Window", "Real"]);
  });

  test("finds a type's annotation within parentheses, labels and rest elements", () => {
    const { seen } =
      run(`${KEPT}const T = annotation(@Retention(RetentionPolicy.RUNTIME) @Target(ElementType.TYPE_USE) class {});
      @Kept class A { a!: ((/** @T */ string))[]; b!: [first: /** @T */ string]; c!: [(/** @T */ string)?]; d!: [.../** @T */ string[]] }
      export const seen = reflect(A).getFields().map((field) => field.getAnnotatedType().getAnnotatedActualTypeArguments()[0].isAnnotationPresent(T));`);
    expect(seen).toEqual([true, true, true, true]);
  });

  test("gives a class without a constructor the parameters of its superclass's", () => {
    const { seen } = run(`${KEPT}class Base { constructor(@Kept("utc") clock: Date) {} }
      class Plain extends Base { field = 1 }
      @Kept class Marked extends Plain {}
      class Own extends Base { constructor() { super(new Date()); } }
      export const seen = [Plain, Marked, Own].map((target) => {
        const [constructor] = reflect<object>(target).getConstructors();
        return [constructor.getDeclaringClass().getName(), ...constructor.getParameters().map((parameter) => parameter.getAnnotation(Kept)!.value)].join();
      });`);
    expect(seen).toEqual(["Plain,utc", "Marked,utc", "Own"]);
  });
});

test.each([false, true])(
  "imports keep their form beside metadata (verbatimModuleSyntax: %s)",
  (verbatimModuleSyntax) => {
    const { emitted, errors } = build(
      {
        "tag.ts":
          `${KEPT}export { Kept }; export const Gone = annotation(); export const used = 1; export default annotation();`.replace(
            "default annotation()",
            "default Gone",
          ),
        "a.ts": `import defer * as tags from "./tag.js";\n@tags.Kept export class A {}`,
        "b.ts": `import Default, { Gone, used } from "./tag.js";\n@Default export class A { @Gone x = used }`,
        "c.ts": `import { Gone } from "./tag.js";\n@Gone class A {}`,
      },
      { compilerOptions: { module: "esnext", moduleResolution: "bundler", verbatimModuleSyntax } },
    );
    expect([errors, ...["a.js", "b.js"].map((name) => emitted[name].split("\n")[0])]).toEqual([
      [],
      `import defer * as tags from "./tag.js";`,
      `import { used } from "./tag.js";`,
    ]);
    expect(emitted["c.js"]).toMatch(/^class A \{\n\}\nexport \{\};/);
  },
);

test.each([false, true])(
  "a library passes on a deprecated export or destructured name (removeComments: %s)",
  (removeComments) => {
    const library = build(
      {
        "index.ts": `export function shorten() {}
        export { /** @Deprecated({ since: "2", forRemoval: true }) */ shorten as cut };
        /** @Deprecated */ export const { a, b } = { a: 1, b: 2 };`,
      },
      { compilerOptions: { removeComments } },
    );
    const main = `import { b, cut, shorten } from "text";\ncut();\nshorten();\nb;`;
    expect(places(build({ ...asPackage("text", library), "main.ts": main }))).toEqual([
      "main.ts:2 71301",
      "main.ts:4 71300",
    ]);
  },
);

describe("allowDeprecated", () => {
  const sources = {
    "node_modules/@types/legacy/package.json": `{ "name": "@types/legacy" }`,
    "node_modules/@types/legacy/index.d.ts": `/** @deprecated */ export function f(): void; export class C { /** @deprecated */ m(): void }`,
    "src/old.ts": `/** @Deprecated({ forRemoval: true }) */ export function run() {}\n/** @deprecated */ export const other = 1;`,
    "src/index.ts": `export { run as start } from "./old.js";`,
    "main.ts": `import { C, f } from "legacy"; import { other, run } from "./src/old.js";\nf();\nnew C().m();\nrun();\nother;\nescape("");`,
  };

  test.each([
    [[], "f m run other escape"],
    [["legacy"], "run other escape"],
    [["legacy#C.m", "typescript"], "f run other"],
    [["@types/legacy#C", "./src/old.ts#run"], "f other escape"],
    [["./src/index.ts#start"], "f m other escape"],
    [["./src/old.ts"], "f m escape"],
    [["./src"], "f m escape"],
  ])("%j leaves %s", (allowDeprecated, left) => {
    expect(
      build(sources, { allowDeprecated })
        .diagnostics.map(({ text }) => text)
        .join(" "),
    ).toBe(left);
  });

  test.each([
    ["rxjs", "error", /a list of packages/],
    [["./src/*.ts"], "error", /without wildcards/],
    [["./gone.ts#run"], "warning", /'gone.ts', and there is no such file/],
    [["src-old"], "warning", /no such package is installed/],
  ])("%j is a mistake", (allowDeprecated, severity, message) => {
    expect(build("export {}", { allowDeprecated }).diagnostics).toMatchObject([
      { code: 71900, severity, message: expect.stringMatching(message) },
    ]);
  });
});

describe("beside other users of the compiler", () => {
  const FILES = {
    "src/tag.ts": `${KEPT}export { Kept };`,
    "src/order.ts": `import { Getter } from "ts-apt/data";\nimport { Kept } from "@app/tag";\n@Getter @Kept("order") export class Order { private total = "replace me"; }\n`,
    "src/main.ts": `import { reflect } from "ts-apt";\nimport { Order } from "@app/order";\nexport const seen = new Order().getTotal() + reflect(Order).getAnnotations();`,
    "remake.js": `module.exports = (program, host, _, { ts }) => ts.createProgram(program.getRootFileNames(), program.getCompilerOptions(), host);`,
    // As typia does, it asks the program's checker about the nodes that it is given.
    "rewrite.js": `module.exports = (program, _, { ts }) => {
      const checker = program.getTypeChecker();
      return (context) => function visit(node) {
        if (ts.isSourceFile(node) && !node.isDeclarationFile && program.getSourceFile(node.fileName) !== node) throw new Error("Another tree");
        if (ts.isStringLiteral(node) && node.text.startsWith("@app/")) return ts.factory.createStringLiteral(node.text.replace("@app", "."));
        if (node.text === "replace me") return ts.factory.createStringLiteral(checker.typeToString(checker.getTypeAtLocation(node.parent)));
        return ts.visitEachChild(node, visit, context);
      };
    };`,
  };
  const REMAKE = { transform: "./remake.js", transformProgram: true };
  const REWRITE = [{ transform: "./rewrite.js" }, { transform: "./rewrite.js", afterDeclarations: true }];
  const project = (plugins) =>
    new Project({
      ...FILES,
      "tsconfig.json": tsconfig({ module: "commonjs", declaration: true, paths: { "@app/*": ["./src/*"] }, plugins }),
    });

  test.each([
    ["before", [REMAKE, PLUGIN, ...REWRITE]],
    ["after", [...REWRITE, PLUGIN, REMAKE]],
  ])("other ts-patch plugins work, with a program transformer %s ours", (_, plugins) => {
    const app = project(plugins);
    expect([app.tspc(), app.node("-p", "require('./dist/main.js').seen").output]).toEqual([
      SILENT,
      `string@Kept("order")\n`,
    ]);
    expect(app.read("dist/order.d.ts")).toMatch(/^(?![^]*@app)[^]*"from":"\.\/tag"/);
  });

  test("a tool that reads sources through the patched compiler gets them as they are written, with added members", () => {
    const app = project([PLUGIN]);
    const script = `const ts = require("ts-patch/compiler");
      const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(${JSON.stringify(app.path("tsconfig.json"))}, {}, ts.sys);
      const program = ts.createProgram(fileNames, options);
      const file = program.getSourceFile("src/order.ts");
      JSON.stringify([file.text, !!program.getTypeChecker().getTypeAtLocation(file.statements[2]).getProperty("getTotal")])`;
    expect(JSON.parse(app.node("-p", script).output)).toEqual([
      fs.readFileSync(path.join(app.directory, "src/order.ts"), "utf8"),
      true,
    ]);
  });
});
