const fs = require("node:fs");
const path = require("node:path");
const { Project, SILENT, tsconfig } = require("../../support/project.js");
const { readFiles } = require("../../support/sandbox.js");
const { asPackage, build, places } = require("../../support/compile.js");

const SAMPLE = path.join(__dirname, "../../../fixtures/format-1");
const SOURCE = fs.readFileSync(`${SAMPLE}/src/index.ts`, "utf8");
/** What the first release emitted. These files never change: every later release must read them. */
const RELEASED = { emitted: readFiles(`${SAMPLE}/emitted`) };

const USE = `import { reflect } from "ts-apt";
import * as library from "library";
import { Column, Tag, User, type Named } from "library";
export class Admin extends User<string> { @Column({ name: "level" }) level = 1 }
const texts = (element: { getAnnotations(): unknown[] }) => element.getAnnotations().join(" ");
const user = reflect(User);
export const seen = [
  texts(reflect(Admin)), texts(reflect(Admin).getField("level")), reflect(Admin).getAnnotationsByType(Tag).length,
  user.getField("home").getType().getName(), user.getDeclaredField("#secret").get(new User(1)), user.getField(library.KEY).get(new User(1)),
  user.getConstructors()[0].getParameters()[0].getAnnotation(Column)!.level, user.getMethod("rename").getOverloads().map(texts),
  texts(user.getField("items").getAnnotatedType().getAnnotatedActualTypeArguments()[0]), texts(user.getTypeParameters()[0]),
  texts(user.getInterfaces()[0]), texts(reflect<Named>().getMethod("rename")), texts(user.getPackage()!),
  texts(reflect(library.find)), texts(reflect(library).getField("limit")), texts(reflect(library.Color).getField("Red")),
];`;

const SEEN = [
  ...[
    `@Tags({@Tag("a"), @Tag("b")})`,
    `@Column(name="level", numbers={1.5, NaN, -0}, big=10n, flag=true, level=High, type=Address.class, since=@Since("0.1"))`,
    2,
  ],
  ...["Address", 7, 8, 0, [`@Deprecated(since="", forRemoval=true, reason="")`, ""], "@NotNull()", `@Since("T")`],
  ...[
    `@Since("1.1")`,
    `@Since("1.2")`,
    `@Since("1.0")`,
    `@Since("function")`,
    `@Since("variable")`,
    `@Since("member")`,
  ],
];

const MISUSE = `import { reflect } from "ts-apt"; import { Column, Internal, Level, Tag, User } from "library";
@Column({ name: "x" }) export class A {
  @Column b = 1;
  /** @Column({ name: "c", level: 5, since: Tag("a") }) */ c = 1;
  @Internal @Internal @Tag("a") @Tag("b") d() {}
}
new User(1).rename("a");
new User(1).rename(Level.Low);
reflect(A).getAnnotation(Internal);`;

describe.each([
  ["as the first release emitted it", () => RELEASED],
  [
    "with its line ends changed",
    () => ({
      emitted: {
        "index.js": RELEASED.emitted["index.js"].replaceAll("\n", "\r\n"),
        "index.d.ts": RELEASED.emitted["index.d.ts"].replaceAll("\n", "\r"),
      },
    }),
  ],
  ["built now", () => build({ "index.ts": SOURCE })],
  [
    "built with removeComments and maps",
    () =>
      build(
        { "index.ts": SOURCE },
        { compilerOptions: { removeComments: true, declarationMap: true, sourceMap: true } },
      ),
  ],
])("a library %s", (_, emit) => {
  const library = () => asPackage("library", emit());

  test("gives its users its annotations at run time", () => {
    const result = build({ ...library(), "main.ts": USE }, { compilerOptions: { skipLibCheck: false } });
    expect([result.diagnostics, result.run("main.ts").seen]).toEqual([[], SEEN]);
  });

  test("gives its users targets, defaults, types, retention and deprecations", () => {
    const expected = ["2 71100", "3 71107", "4 71108", "4 71108", "5 71102", "7 71301", "9 71302"];
    expect(places(build({ ...library(), "main.ts": MISUSE }))).toEqual(expected.map((place) => `main.ts:${place}`));
  });
});

test("the record of generated files that the first release left is understood", () => {
  const left = Object.entries(readFiles(`${SAMPLE}/generated`)).map(([name, text]) => [`src/generated/${name}`, text]);
  const project = new Project({
    ...Object.fromEntries(left),
    "src/main.ts": "export {};",
    "src/generated/mine.txt": "mine",
  });
  expect([left.length, project.tspc("--noEmit"), project.files("src/generated")]).toEqual([
    3,
    SILENT,
    { "mine.txt": "mine" },
  ]);
});

test.each([{ isolatedDeclarations: true }, { emitDeclarationOnly: true }])(
  "records are written under %j",
  (compilerOptions) => {
    const source = `import { annotation, ElementType, Target, type AnnotationType } from "ts-apt";
    @Target(ElementType.FIELD) class SizeElements { max!: number; min: number = 0 }
    export const Size: AnnotationType<SizeElements> = annotation(SizeElements);`;
    const library = build({ "index.ts": source }, { compilerOptions });
    const result = build({
      ...asPackage("library", library),
      "main.ts": `import { Size } from "library";\n@Size({ max: 1 }) class A {\n@Size({ min: 1 }) a = 1 }`,
    });
    expect([library.diagnostics, places(result)]).toEqual([[], ["main.ts:2 71100", "main.ts:3 71107"]]);
  },
);

test("two annotations of one name are distinct, and barrels and renames change nothing", () => {
  const declare = (type) =>
    `import { annotation, Retention, RetentionPolicy } from "ts-apt"; export const Id = annotation(@Retention(RetentionPolicy.RUNTIME) class { value!: ${type} });`;
  const result = build({
    ...{
      "a.ts": declare("string"),
      "b.ts": declare("number"),
      "barrel.ts": `export { Id as default } from "./a.js"; export * as b from "./b.js";`,
    },
    "main.ts": `import { reflect } from "ts-apt"; import Text, { b } from "./barrel.js"; import { Id } from "./a.js";
      @Text("a") @b.Id(1) class A {} export const values = [reflect(A).getAnnotation(Id)!.value, reflect(A).getAnnotation(b.Id)!.value];`,
  });
  expect(result.run("main.ts").values).toEqual(["a", 1]);
});

test.each([
  [
    "damaged",
    (text) => text.replace(`"sites":[`, `"sites":[7,`),
    /^71902 .*node_modules\/library\/index\.d\.ts' is damaged/,
  ],
  ["cut short", (text) => text.slice(0, -40), /^71902 .*index\.d\.ts' is damaged: it is not valid JSON/],
  [
    "newer",
    (text) => text.replace(`={"ts-apt":1`, `={"ts-apt":2`),
    /^71903 .*index\.d\.ts' is too new.*Upgrade ts-apt/,
  ],
  [
    "missing",
    (text) => text.replace(/\/\/# ts-apt=.*/, ""),
    /^71103 'Internal' has no ts-apt record in '.*index\.d\.ts'/,
  ],
])("a %s record gives one error that names the file", (_, damage, message) => {
  const emitted = { ...RELEASED.emitted, "index.d.ts": damage(RELEASED.emitted["index.d.ts"]) };
  const { errors } = build({
    ...asPackage("library", { emitted }),
    "main.ts": `import { Internal } from "library"; @Internal export class A {}`,
  });
  expect(errors.map(({ code, message }) => `${code} ${message}`)).toEqual([expect.stringMatching(message)]);
});

test("comments in a dependency never give errors", () => {
  const emitted = {
    "index.d.ts": `export declare class A { /** @Override\n * @Deprecated(1 +) */ a(): void; /** @Deprecated */ b(): void }`,
  };
  const result = build(
    { ...asPackage("library", { emitted }), "main.ts": `import { A } from "library";\nnew A().a();\nnew A().b();` },
    { compilerOptions: { skipLibCheck: false } },
  );
  expect(places(result)).toEqual(["main.ts:3 71300"]);
});

test("a CommonJS library with its own copy of ts-apt serves an ES application, also minified, and forName finds its classes", () => {
  const project = new Project({
    ...asPackage("library", RELEASED),
    "package.json": { name: "app", type: "module" },
    "tsconfig.json": tsconfig({ verbatimModuleSyntax: true, types: ["node"] }),
    "src/admin.ts": USE,
    "src/main.ts": `import { Deprecated, forName, reflect } from "ts-apt"; import { seen } from "./admin.js"; import { User } from "library";
      const deprecated = reflect(User).getMethod("rename").getAnnotation(Deprecated);
      const names = [await forName("./dist/admin.js#Admin"), await forName("./node_modules/library/index.js#User"), await forName("./admin.js#Admin", import.meta.url)];
      const missing = await forName("./dist/admin.js#Nobody").catch((error) => error.message);
      console.log(JSON.stringify([seen, deprecated instanceof Deprecated, names.map(String), missing]));`,
  });
  fs.cpSync(path.join(project.modules, "ts-apt"), project.path("node_modules/library/node_modules/ts-apt"), {
    recursive: true,
  });
  expect(project.tspc()).toEqual(SILENT);
  expect(JSON.parse(project.node("dist/main.js").output)).toEqual([
    SEEN,
    true,
    ["Admin", "User", "Admin"],
    "'./dist/admin.js' exports no type 'Nobody'.",
  ]);

  require("esbuild").buildSync({
    entryPoints: [project.path("dist/admin.js")],
    bundle: true,
    minify: true,
    outfile: project.path("min.cjs"),
    format: "cjs",
  });
  const minified = JSON.parse(project.node("-p", "JSON.stringify(require('./min.cjs').seen)").output);
  expect(minified.with(1, minified[1].replace(/type=[\w$]+/, "type=Address")).toSpliced(3, 1)).toEqual(
    SEEN.toSpliced(3, 1),
  );
});
