const { asPackage, build } = require("../../support/compile.js");
const { ask } = require("../../support/processor.js");

const RULE = `import { annotation, ElementType, Repeatable, Target } from "ts-apt";
export const R = annotation(@Repeatable @Target([ElementType.TYPE_USE, ElementType.FIELD, ElementType.METHOD, ElementType.PARAMETER]) class { value!: string });`;

const PRELUDE = `
/** @R("mail") */ export type Mail = string;
/** @R("url") */ export type Url = string;
export type Contact = Mail;
/** @R("maybe") */ export type Maybe = Mail | null;
export interface User { /** @R("name") */ name: string; mail?: Mail; /** @R("few") */ tags: Array</** @R("tag") */ string> }
export interface Page<T> { items: T[]; first?: T }
export interface Mails extends Page<Mail> {}
export type Result<T> = { ok: true; value: T } | { ok: false; /** @R("why") */ value: string };
export type Deep<T> = T extends (infer U)[] ? Deep<U>[] : T extends object ? { [K in keyof T]?: Deep<T[K]> } : T;
export type Frozen<T> = { readonly [K in keyof T]: Frozen<T[K]> };
export type Getters<T> = { [K in keyof T as \`get\${Capitalize<K & string>}\`]: T[K] };
export type Texts<T> = { [K in keyof T as T[K] extends string ? K : never]: T[K] };
export type Flat<T> = T extends infer U ? { [K in keyof U]: U[K] } : never;
export type Brand = { readonly brand: "id" };
export enum Level { Low, High }
export class Account { constructor(public mails?: Array</** @R("own") */ string>, readonly level: Mail = "") {} }
export class Box<T> { constructor(all: T[], one?: T) {} }
export declare function partial<T>(type: new () => T): new () => Partial<T>;
export class Pet { /** @R("pet") */ name: Mail = ""; }
export class PetChange extends partial(Pet) {}
export declare function find(id: Url): Promise<Mail>;
export declare const mail: Mail;
export const inferred = { mail };
export interface Store<T> { save(item: T, /** @R("note") */ note: string): Promise<T[]> }
export interface Tree<T> { value: T; children: Tree<T>[] }
`;

/** Each type, and what a processor finds: `@` is an annotation on the trail, `?` a lost trail, `!` what may be missing. */
const FORMS = {
  Mail: "string@mail",
  Contact: "string@mail",
  "Mail | null": "(string@mail|null)",
  Maybe: "(string@mail|null)@maybe",
  "Maybe | number": "(string@maybe@mail|number|null@maybe)",
  "NonNullable<Maybe>": "string@maybe@mail",
  "Mail & Url": "string@mail@url",
  "Mail & Brand": '({brand:"id"}&string@mail)@mail',
  "Mail | Url": "string?!mail!url~(string@mail|string@url)",
  'Mail | ""': 'string?!mail~(string@mail|"")',
  "Mail[] | number[]": "([number]|[string@mail])",
  "readonly Mail[]": "[string@mail]",
  '/** @R("flag") */ boolean': "boolean@flag",
  '/** @R("level") */ Level': "Level@level",
  "[Mail, Url?, ...Contact[]]": "[string@mail,(string@url|undefined)@url,string@mail]",
  "[a: number, ...[Mail, Url]]": "[number,string@mail,string@url]",
  "Map<Mail, Set<Url>>": "Map<string@mail,Set<string@url>>",
  "Record<Mail, Url>": "{[string@mail]:string@url}",
  'Record<"a", Url>': "{a:string@url}",
  "{ [key: number]: Mail; [key: `x-${string}`]: Url }": "{[number]:string@mail,[`x-${string}`]:string@url}",
  User: "{name:string@name,mail:(string@mail|undefined)@mail,tags:[string@tag]@few}",
  'User["name"]': "string@name",
  'User["tags"][number]': "string@tag",
  'Pick<User, "name">': "{name:string@name}",
  'Required<Omit<User, "tags" | "name">>': "{mail:string@mail}",
  'Omit<User, "tags" | "mail" | "name"> & { name: string }': "({}&{name:string})",
  'Partial<Pick<User, "name">>': "{name:(string@name|undefined)@name}",
  '{ [K in keyof Pick<User, "name">]: string }': "{name:string}",
  "Page<Mail>": "{items:[string@mail],first:(string@mail|undefined)@mail}",
  'Mails["items"]': "[string@mail]",
  "Result<Mail>": "({ok:false,value:string@why}|{ok:true,value:string@mail})",
  "Extract<Result<Url>, { ok: true }>": "{ok:true,value:string@url}",
  "Exclude<Mail | number, number>": "string@mail",
  'Required<Deep<Pick<User, "tags">>>': "{tags:[string@tag]@few}",
  'Frozen<Pick<User, "tags" | "name">>': "{name:string@name,tags:[string@tag]@few}",
  "Frozen<[Mail, Url]>": "[string@mail,string@url]",
  'Getters<Pick<User, "name">>': "{getName:string@name}",
  "Texts<Required<User>>": "{name:string@name,mail:string@mail}",
  "Flat<{ a: Mail } & { b: Url }>": "{a:string@mail,b:string@url}",
  "Readonly<{ a: Mail } | { b: Url }>": "({a:string@mail}|{b:string@url})",
  "Awaited<ReturnType<typeof find>>": "string@mail",
  "typeof mail": "string@mail",
  Account: "{mails:([string@own]|undefined),level:string@mail}",
  PetChange: "{name:(string@pet@mail|undefined)@pet@mail}",
  "Parameters<typeof find>[0]": "string?!url!mail",
  "Uppercase<string>": "Uppercase<string>",
  '(typeof Level)["Low"]': "Level.Low?",
};

const SHOW = `
  const values = (elements: readonly any[], sign: string) =>
    elements.flatMap((element) => element.getAnnotationsByType(R).map(({ value }: any) => sign + value)).join("");
  const shape = (type: any): string => {
    const list = (all: any[], sign = ",") => all.map(show).join(sign);
    if (type.kind === "union") return "(" + list(type.parts, "|") + ")";
    if (type.kind === "intersection") return "(" + list([...type.parts].sort((a, b) => Number(a.kind === "primitive") - Number(b.kind === "primitive")), "&") + ")";
    if (type.kind === "array" || type.kind === "tuple") return "[" + list(type.typeArguments) + "]";
    if (type.kind === "declared" && type.element.isBuiltIn) return type.element.name + "<" + list(type.typeArguments) + ">";
    if (type.element?.kind === "enum" || (type.kind !== "object" && type.kind !== "declared")) return String(type);
    const named = types.propertiesOf(type).map(({ name, type }) => name + ":" + show(type));
    return "{" + [...named, ...types.indexSignaturesOf(type).map(({ key, value }) => "[" + show(key) + "]:" + show(value))] + "}";
  };
  const show = (type: any): string =>
    shape(type) + values(type.trail, "@") + (type.isWritten ? "" : "?") + values(type.lostTrail, "!") +
    (type.variants.length ? "~(" + type.variants.map(show).join("|") + ")" : "");
  const of = (name: string) => elements.getElement(MODULE + "#" + name)!;`;

const source = (declarations) => `import { R } from "./rule.js";\nexport { R };\n${PRELUDE}\n${declarations}`;

/** Asks about declarations in the project's sources, or in a library that was compiled from them. */
function about(where, declarations, statements, compilerOptions = {}) {
  const sources = { "rule.ts": RULE, "index.ts": source(declarations) };
  const library =
    where === "a library" && build(sources, { compilerOptions: { declaration: true, ...compilerOptions } });
  if (library) expect(library.errors).toEqual([]);
  const [specifier, module] = library ? ["lib", "lib"] : ["./index.js", "./index.ts"];
  const lookUp = `const R = marked[0].getAnnotations()[1].annotationType() as any; const MODULE = "${module}";`;
  return ask(
    `import { R } from "${specifier}";\n@Mark @R("") export class Start {}`,
    `if (round.number > 1) return;\n${lookUp}${SHOW}\n${statements}`,
    {
      files: library ? asPackage("lib", library) : sources,
      compilerOptions,
    },
  );
}

describe.each(["sources", "a library"])("types as written, in %s", (where) => {
  test("the trail holds through each form", () => {
    const written = Object.keys(FORMS);
    const aliases = written.map((type, index) => `export type T${index} = ${type};`).join("\n");
    const found = about(
      where,
      aliases,
      `for (let index = 0; index < ${written.length}; index++) answer(show(of("T" + index).type));`,
    );
    expect(Object.fromEntries(written.map((type, index) => [type, found[index][0]]))).toEqual(FORMS);
  });

  test("aliases, and annotations on a use", () => {
    expect(
      about(
        where,
        `export interface A { a: Contact; b: Partial<Page<Url>>; c: /** @R("use") */ Mail }`,
        `const [a, b, c] = of("A").enclosedElements.map(({ type }) => type);
        answer(a.aliases.map(String), b.aliases.map(String), show(b.typeArguments[0].typeArguments[0]));
        answer(c.trail.map(({ kind }) => kind), c.getAnnotations().map(String), a.isAnnotationPresent(R));`,
      ),
    ).toEqual([
      [["Contact", "Mail"], ["Partial"], "string@url"],
      [["field", "type", "type alias"], ['@R("use")'], false],
    ]);
  });

  test("signatures, constructors, supertypes and bounds", () => {
    expect(
      about(
        where,
        `export type S = Store<Mail>; export type B = Box<Url>; export type D = Box<Date>;
        export class C<T extends /** @R("bound") */ Mail> extends /** @R("base") */ Pet implements /** @R("first") */ Brand { readonly brand = "id"; }`,
        `const [{ parameters, returnType }] = types.signaturesOf(types.methodsOf(of("S").type)[0].type);
        answer(parameters.map(({ type }) => show(type)), show(types.awaited(returnType)));
        answer(types.parametersOf(of("B").type).map(({ type }) => show(type)), types.parametersOf(of("D").type).map(({ type }) => [String(type), type.key === of("D").type.key]));
        const { superclass, interfaces, typeParameters } = of("C");
        answer([superclass!, ...interfaces, types.constraintOf(typeParameters[0].type)!].map((type) => String(type.getAnnotations())));`,
      ),
    ).toEqual([
      [["string@mail", "string@note"], "[string@mail]"],
      [
        ["[string@url]", "(string@url|undefined)@url"],
        [
          ["Date[]", false],
          ["Date | undefined", false],
        ],
      ],
      [['@R("base")', '@R("first")', '@R("bound")']],
    ]);
  });

  test("a recursive type comes back to its written key", () => {
    expect(
      about(
        where,
        `export type A = Tree<Mail>; export type B = Tree<string>;`,
        `const next = (type: any) => types.propertiesOf(type)[1].type.typeArguments[0];
        const [a, b] = [next(of("A").type), next(of("B").type)];
        answer(a.key === b.key, a.writtenKey === b.writtenKey, a.writtenKey === next(next(a)).writtenKey);`,
      ),
    ).toEqual([[true, false, true]]);
  });
});

test("a record with the coarser paths of earlier releases is read", () => {
  const index = `import { R } from "./rule.js"; export { R }; export interface Base {}
    export interface A extends /** @R("base") */ Base { list: Array<{ /** @R("inner") */ name: string }> }`;
  const files = asPackage(
    "lib",
    build({ "rule.ts": RULE, "index.ts": index }, { compilerOptions: { declaration: true } }),
  );
  const current = files["node_modules/lib/index.d.ts"];
  const earlier = current.replaceAll(',"{0}"', "").replaceAll('":extends 0"', '":0"');
  const statements = `if (round.number > 1) return;
    const { interfaces, enclosedElements } = elements.getElement("lib#A")!;
    answer(String(interfaces[0].getAnnotations()), String(types.propertiesOf(enclosedElements[0].type.typeArguments[0])[0].element!.getAnnotations()));`;
  expect(earlier).toContain('["A","list",":0","name"]');
  expect(
    ask(`import "lib"; @Mark class Start {}`, statements, {
      files: { ...files, "node_modules/lib/index.d.ts": earlier },
    }),
  ).toEqual([['@R("base")', '@R("inner")']]);
});

describe("the other queries", () => {
  test("an inferred type is not written", () => {
    expect(
      about(
        "sources",
        "export class A { a = 1; b = mail; c = [] as Url[]; d = new Set<Mail>() }",
        `answer(show(of("A").type), show(of("inferred").type));`,
      ),
    ).toEqual([["{a:number?,b:string?!mail,c:[string@url],d:Set<string@mail>}", "{mail:string?!mail}?"]]);
  });

  test("tuples, templates and properties", () => {
    expect(
      about(
        "sources",
        `export type T = readonly [first: string, second?: number, ...rest: Date[]]; export type P = \`id-\${number}-\${string}\`;
        export type O = Readonly<{ a?: 1 }> & { a?: 1; b?: 1 | undefined; readonly c: 1; "#d": unknown; [Symbol.iterator]: 1; get e(): 1; f(): void };`,
        `answer(of("T").type.isReadonly, types.tupleItemsOf(of("T").type).map(({ type, ...rest }) => Object.values(rest)), types.templatePartsOf(of("P").type).map(String));
        answer(types.propertiesOf(of("O").type).map((one) => [one.name, one.isReadonly, one.acceptsUndefined, one.declarations.length].join()));`,
        { exactOptionalPropertyTypes: true },
      ),
    ).toEqual([
      [
        true,
        [
          [false, false, "first"],
          [true, false, "second"],
          [false, true, "rest"],
        ],
        ["id-", "number", "-", "string", ""],
      ],
      [["a,false,false,2", "b,false,true,1", "c,true,false,1", "#d,false,true,1", "e,true,false,1"]],
    ]);
  });

  test("keys are equal exactly for identical types", () => {
    const same = [
      ["{ a: 1; b: Mail }", "{ b: string; a: 1 }"],
      ["Pick<User, 'name'>", "{ name: string }"],
      ["1 | 'a' | boolean", "true | 'a' | false | 1"],
      ["Loop", "{ next: { next: Loop } }"],
      ["<T>(one: T) => T[]", "<U>(other: U) => Array<U>"],
    ];
    const different = [
      ["{ a: 1 }", "{ a: 1; b?: 1 }"],
      ["{ a: 1 }", "{ readonly a: 1 }"],
      ["1", "'1'"],
      ["1", "1n"],
      ["Level.Low", "0"],
      ["string[]", "readonly string[]"],
      ["[1]", "[1?]"],
      ["Pet", "N.Pet"],
      ["Pet", "typeof Pet"],
      ["any", "unknown"],
      ["Grows<1>", "Grows<2>"],
      ["{ a: { a: { a: { a: 1 } } } }", "{ a: { a: { a: { a: 2 } } } }"],
    ];
    const pairs = [...same, ...different];
    const aliases = pairs
      .map(([a, b], index) => `export type A${index} = ${a}; export type B${index} = ${b};`)
      .join("\n");
    const found = about(
      "sources",
      `${aliases} type Loop = { next: Loop }; type Grows<T> = { value: T; next: Grows<T[]> }; namespace N { export class Pet { name = "" } }`,
      `for (let index = 0; index < ${pairs.length}; index++) answer(types.isSameType(of("A" + index).type, of("B" + index).type));`,
    );
    expect(pairs.filter((_, index) => found[index][0])).toEqual(same);
  });
});
