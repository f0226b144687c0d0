const { ask, process } = require("../../support/processor.js");

const FILES = {
  "web.ts": `export function Get(path?: string, options?: object): any; export function Get(...args: unknown[]): any;
    export function Get(...args: unknown[]): any { return () => void calls.push(args.length); }
    export const calls: number[] = []; export const Column: any = () => () => {}; export enum Mode { Fast = "fast" }`,
  "barrel.ts": `export { Get as Read } from "./web.js";`,
  "other.ts": `export const Get: any = () => () => {};`,
};
const MAIN = `import { Read } from "./barrel.js"; import { Get } from "./other.js"; import * as web from "./web.js";
  const BASE = "/users"; const SHARED = { retries: 2 }; let late = 1;
  export class User {}
  export class Api {
    @Mark @Read(BASE + "/:id", { ...SHARED, cache: true, mode: web.Mode.Fast, late, tags: ["a", null] }) find() {}
    @Get("/other") other() {}
    @web.Column(() => User, User) @web.Get() all() {}
  }
  export const { calls } = web;`;

test("a decorator is known by its declaration, and its arguments by their values", () => {
  const statements = `if (round.number > 1) return;
    const [find, all] = round.getElementsDecoratedWith("./web.ts#Get");
    answer(round.getElementsDecoratedWith("./web.ts#Get").map(String), find!.decorators.map(({ name }) => name), all!.decorators.map(({ name }) => name));
    const [path, options] = find!.getDecorator("./barrel.ts#Read")!.arguments;
    const { retries, mode, late, tags } = options!.properties!;
    answer(path!.value, path!.text, String(path!.type), options!.isConstant, retries!.value, mode!.value, late!.isConstant, tags!.value, tags!.items!.length);
    answer(all!.getDecorator("./web.ts#Column")!.arguments.map(({ element }) => element!.name), find!.getDecorator("./other.ts#Get") ?? "none");`;
  expect(ask(MAIN, statements, { files: FILES })).toEqual([
    [["Api.find", "Api.all"], ["Get"], ["Column", "Get"]],
    ["/users/:id", `BASE + "/:id"`, "string", false, 2, "fast", false, ["a", null], 2],
    [["User", "User"], "none"],
  ]);
});

test.each([
  ["./web.ts#Get", 2],
  ["./web.ts#Missing", 0],
])("supportedDecorators %s has it called in %i rounds, and the decorators still run", (name, count) => {
  const options = { files: FILES, supported: "[]", members: `readonly supportedDecorators = ["${name}"];` };
  const result = process(MAIN, "say(round.number);", options);
  expect([result.errors, result.said.length, result.run("main.ts").calls]).toEqual([[], count, [2, 0]]);
});

test("a processor needs no annotations, and no 'override'", () => {
  const sample = `import { AbstractProcessor } from "ts-apt/processing";
    export default class extends AbstractProcessor { readonly supportedDecorators = ["./web.ts#Get"]; readonly incremental = "aggregating"; process() { this.messager.note("1"); } }`;
  const result = process(MAIN, "", {
    files: { ...FILES, "sample.ts": sample },
    compilerOptions: { noImplicitOverride: true },
  });
  expect([result.errors, result.said]).toEqual([[], [1]]);
});

test("added members are told to later processors", () => {
  const main = `import { Getter, Setter } from "ts-apt/data"; export class Home {} @Mark @Getter @Setter export class A { home?: Home }`;
  const statements = `for (const a of marked) for (const { kind, name, parameters, returnType, modifiers } of elements.getAddedMembers(a))
    answer(kind, name, parameters.map(({ name, type }) => name + ": " + type), returnType, modifiers, a.enclosedElements.length);`;
  expect(ask(main, statements)).toEqual([
    ["method", "getHome", [], "Home | undefined", [], 1],
    ["method", "setHome", ["value: Home | undefined"], "void", [], 1],
  ]);
});

test("a composed decorator tells what it stands for, or that it is opaque", () => {
  const main = `import { Column, Get } from "./web.js";
    declare function applyDecorators(...all: unknown[]): any;
    function Read(path = "/all", ...tags: string[]): any { return applyDecorators(Get(path, { path }), Column(...tags)); }
    const Home = Read("/");
    const Own = (): any => () => {};
    export class Api { @Read("/a", "x", "y") a() {} @Read() b() {} @Home c() {} @Own() d() {} }`;
  const statements = `if (round.number > 1) return;
    for (const method of round.getElementsDecoratedWith("./web.ts#Get"))
      answer(...["Get", "Column"].map((name) => method.getDecorator("./web.ts#" + name)!.arguments.map(({ value }) => value)));
    answer(elements.getElement("Api")!.enclosedElements.map(({ decorators }) => decorators[0].parts?.map(({ name }) => name) ?? "opaque"));`;
  expect(ask(`${main} @Mark class Start {}`, statements, { files: FILES })).toEqual([
    [
      ["/a", { path: "/a" }],
      ["x", "y"],
    ],
    [["/all", { path: "/all" }], []],
    [["/", { path: "/" }], []],
    [[["Get", "Column"], ["Get", "Column"], ["Read"], "opaque"]],
  ]);
});

test("a package's decorator is known through any of its paths", () => {
  const files = {
    "node_modules/kit/package.json": JSON.stringify({ name: "kit" }),
    "node_modules/kit/index.d.ts": `export * from "./routes.js";`,
    "node_modules/kit/routes.d.ts": "export declare function Route(): any;",
  };
  const main = `import { Route } from "kit/routes.js"; @Mark @Route() export class Orders {}`;
  expect(
    ask(main, `if (round.number === 1) answer(round.getElementsDecoratedWith("kit#Route").map(String));`, { files }),
  ).toEqual([[["Orders"]]]);
});
