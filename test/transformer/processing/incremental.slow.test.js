// `edit` throws unless an incremental build gives what a clean one does.
const fc = require("fast-check");
const { build } = require("../../support/compile.js");
const { MARKS, process, processor } = require("../../support/processor.js");

const kind = (name) => `readonly incremental = "${name}";`;
const PROCESSORS = {
  "each.ts": processor(
    `for (const element of marked) {
      const fields = elements.getAllMembers(element).map((member) => member.name + ":" + member.type + ":" + member.returnType);
      const { value } = element.getAnnotation(Mark)!;
      if (value.length > 2) messager.warning("Long: " + value, element);
      if (element.superclass?.element?.enclosedElements.length === 3) messager.warning("Below is " + element.name, element.superclass.element);
      filer.createSourceFile(element.name + "Info.ts", \`/** @Deprecated */ export const info = \${filer.literal({ value, fields })};\`, element);
    }`,
    { members: kind("isolating") },
  ).replace("Sample", "Each"),
  "all.ts": processor(
    `this.seen.push(...round.getElementsAnnotatedWith(Heir).map((element) => element.name + elements.getAllMembers(element).length));
    if (round.processingOver) filer.createResource("all.txt", this.seen.join());`,
    { members: `${kind("aggregating")} seen: string[] = [];`, supported: "[Heir]" },
  )
    .replace("Sample", "All")
    .replace(/const marked.*/, ""),
  "any.ts": processor(
    `for (const element of round.getElementsAnnotatedWith(Tag))
      editor.addMethod(element, { name: "count", returnType: "number", body: "return " + elements.getAddedMembers(element).length + ";" });`,
    { supported: "[Tag]" },
  ).replace("Sample", "Any"),
};

const HEAD = `import { Builder, Getter, ToString } from "ts-apt/data"; import { Heir, Mark, Tag } from "./marks.js";`;
const aspect = (order) => `import { Aspect, Before } from "ts-apt/aspects"; import { Log } from "./log.js";
  @Aspect({ order: ${order} }) export class Logging { @Before(Log) log() {} }`;

/** By file: the texts that it can have. Null is none, so that files come, go and are renamed. */
const VARIANTS = {
  "one.ts": [`export const NAME = "a";`, `export const NAME = "long";`],
  "two.ts": [`export const NAME = "b";`, `export const NAME = "b" +;`],
  "barrel.ts": [`export * from "./one.js";`, `export * from "./two.js";`],
  "globals.ts": [`declare global { const SIZE: 1 } export {};`, `declare global { const SIZE: "s" } export {};`],
  "log.ts": ["RUNTIME", "SOURCE"].map(
    (retention) => `import { annotation, Retention, RetentionPolicy } from "ts-apt";
      export const Log = annotation(@Retention(RetentionPolicy.${retention}) class {});`,
  ),
  "helper.ts": [`export function make() { return 1; }`, `export function make() { return "1"; }`],
  "base.ts": [
    `${HEAD} import { make } from "./helper.js"; export class Base { id = make(); }`,
    `${HEAD} @Heir export class Base { id = 1; more = 2; most = 3; }`,
    `\n${HEAD} @Heir @Mark export class Base { id = 1; more = 2; most = 3; }`,
  ],
  "contract.ts": ["", "/** @Log */"].map(
    (mark) => `import { Log } from "./log.js"; export interface Runs { ${mark} run(): void }`,
  ),
  "runner.ts": [`import type { Runs } from "./contract.js"; export class Runner implements Runs { run() {} }`],
  "user.ts": [
    `${HEAD} import { NAME } from "./barrel.js"; import { Base } from "./base.js"; @Mark(NAME) @ToString @Builder export class User extends Base { size = SIZE; }`,
    `${HEAD} import { Log } from "./log.js"; @Mark @Getter @Tag("t") export class User { age = 1; @Log run(): void {} }`,
    `${HEAD} import { Base } from "./base.js"; @Getter export class User extends Base { age = 1; }`,
  ],
  "team.ts": [
    `${HEAD} import { Log } from "./log.js"; @Mark @Getter export class Team { name = ""; @Log run(): void {} }`,
    null,
  ],
  "crew.ts": [
    null,
    `${HEAD} import { info } from "./generated/UserInfo.js"; @Mark @Getter export class Crew { info = info; }`,
  ],
  "aspect.ts": [null, aspect(1), aspect(2).replace("Before(Log)", "Before(Log) @Before(Log)")],
};

const first = () =>
  Object.fromEntries(Object.entries(VARIANTS).flatMap(([name, [text]]) => (text ? [[name, text]] : [])));
const start = () =>
  build(
    { "marks.ts": MARKS, ...PROCESSORS, ...first() },
    { processors: Object.keys(PROCESSORS).map((name) => `./${name}`) },
  );

test("after random edits, the result is that of a clean build", () => {
  const change = fc.oneof(
    ...Object.entries(VARIANTS).map(([name, texts]) => fc.tuple(fc.constant(name), fc.constantFrom(...texts))),
  );
  const numRuns = Number(globalThis.process.env.EDITS ?? 12);
  const edits = fc.sample(fc.array(change, { minLength: 1, maxLength: 2 }), {
    seed: Number(globalThis.process.env.SEED ?? 1),
    numRuns,
  });
  const offered = [];
  edits.reduce((result, edit) => (offered.push(result.offered.Each), result.edit(Object.fromEntries(edit))), start());
  // Work has been saved.
  expect(offered).toContain(0);
});

test("an isolating processor gets what an edit can affect, and an aggregating one rests", () => {
  let result = start().edit({ "base.ts": VARIANTS["base.ts"][0].replace("export class", "@Heir export class") });
  const after = (edit) => {
    const { Each, All } = (result = result.edit(edit)).offered;
    return [Each, All];
  };
  expect([
    after({ "unrelated.ts": "export {};" }),
    after({ "team.ts": VARIANTS["team.ts"][0].replace("name", "title") }),
    after({ "one.ts": `export const NAME = "c";` }),
    after({ "helper.ts": VARIANTS["helper.ts"][1] }),
  ]).toEqual([
    [0, 0],
    [1, 0],
    [1, 2],
    [1, 2],
  ]);
});

test("what an isolating processor does for other annotations follows whether it is started", () => {
  const tagged = (name) => `import { Tag } from "./marks.js"; @Tag("") export class ${name} {}`;
  const statements = `for (const one of round.getElementsAnnotatedWith(Tag)) filer.createResource(one.name, "", one);`;
  let result = process("@Mark export class A {}", statements, {
    members: kind("isolating"),
    files: { "b.ts": tagged("B") },
  });
  const after = (edit) => Object.keys((result = result.edit(edit)).generated).sort();
  expect([
    after({ "c.ts": tagged("C") }),
    after({ "main.ts": "export {};" }),
    after({ "main.ts": `import { Mark } from "./marks.js"; @Mark export class A {}` }),
  ]).toEqual([["B", "C"], [], ["B", "C"]]);
});

test("a processor that fails is not taken for one that breaks its promise", () => {
  const statements = `for (const one of marked) { if (one.name === "A0") throw new Error("No."); filer.createResource(one.name, "", one); }`;
  const result = process("@Mark export class A {}", statements, { members: kind("isolating") });
  const { errors } = result.edit({ "b.ts": `import { Mark } from "./marks.js"; @Mark export class A0 {}` });
  expect(errors.map(({ code }) => code)).toEqual([71404]);
});

test("a broken promise is found", () => {
  const statements = `for (const one of marked) filer.createResource(one.name, String(marked.length), one);`;
  const result = process("@Mark export class A {}", statements, { members: kind("isolating") });
  expect(() => result.edit({ "b.ts": `import { Mark } from "./marks.js"; @Mark export class B {}` })).toThrow(
    "'generated' is not as in a clean build",
  );
});

test.each([
  [`if (marked.length) filer.createResource("a.txt", "");`, kind("isolating"), "'a.txt' has no origin"],
  [
    `if (marked.length) filer.createResource("a.txt", marked.join());`,
    kind("isolating"),
    "several origins: 'A' in main.ts, 'B' in main.ts",
  ],
  [
    `if (marked.length) filer.createSourceFile("a.ts", "", ...marked);`,
    kind("isolating"),
    "'a.ts' has several origins",
  ],
  ["", `readonly incremental: any = "sometimes";`, `must be "isolating" or "aggregating"`],
  [`if (marked.length) filer.createSourceFile("deep/aux.ts", "");`, "", "Windows keeps that name"],
])("%s is an error", (statements, members, message) => {
  const { errors } = process("@Mark export class A {} @Mark export class B {}", statements, { members });
  expect(errors).toEqual([expect.objectContaining({ message: expect.stringContaining(message) })]);
});

test("what the annotations of a build emit has a limit", () => {
  const doubled = Array.from({ length: 19 }, (_, index) => `const c${index + 1} = c${index} + c${index};`).join("");
  const uses = Array.from({ length: 100 }, (_, index) => `@Big(c19) export class C${index} {}`).join("\n");
  const result = build(
    `import { annotation } from "ts-apt"; const Big = annotation(class { value!: string }); const c0 = "x"; ${doubled}\n${uses}`,
  );
  expect([result.errors.map(({ code }) => code), result.emitted["main.js"].length < 10_000]).toEqual([[71111], true]);
});

test("an isolating processor learns of members that another kind adds elsewhere, with no edit to their class", () => {
  const counting = processor(
    `const tags = round.getElementsAnnotatedWith(Tag).map((element) => element.name);
    for (const name of tags) editor.addMethod(elements.getElement("./base.ts#Base")!, { name, returnType: "void", body: "" });`,
    { supported: "[Tag]" },
  ).replace("Sample", "Counting");
  const listing = processor(
    `for (const type of marked)
      filer.createResource(type.name + ".txt", elements.getAddedMembers(type.superclass!.element!).map(({ name }) => name).join(), type);`,
    { members: kind("isolating") },
  );
  const tagged = (...names) => `${HEAD} ${names.map((name) => `@Tag("") export class ${name} {}`).join(" ")}`;
  let result = build(
    {
      ...{ "marks.ts": MARKS, "counting.ts": counting, "listing.ts": listing, "tags.ts": tagged() },
      "base.ts": "export class Base {}",
      "user.ts": `${HEAD} import { Base } from "./base.js"; @Mark export class User extends Base {}`,
    },
    { processors: ["./counting.ts", "./listing.ts"] },
  );
  for (const names of [["A"], ["A", "B"], []]) {
    result = result.edit({ "tags.ts": tagged(...names) });
    expect(result.generated["User.txt"]).toBe(names.join());
  }
});
