const Ajv = require("ajv/dist/2020");
const { ValidationError } = require("ts-apt/validation");
const { asPackage, build } = require("../support/compile.js");
const { buildSchemas, issuesOf, schemasOf } = require("../support/schemas.js");

const viaJson = (json) => JSON.parse(JSON.stringify(json));

describe("a schema", () => {
  let made;
  beforeAll(() => {
    made = schemasOf(`
      /** @Email */ export type Mail = string;
      /** @Schema */ export interface User {
        /** @Size({ min: 1, max: 3, message: "Give {min} to {max} letters." }) */ name: string;
        /** @Int @Min(18) */ age?: number;
        mail: Mail;
        /** @JsonName("created_at") */ created: Date;
      }
      /** @Schema({ unknownKeys: "reject" }) */ export type Patch = Partial<Omit<User, "created">>;
      /** @Schema */ export type Texts = { [K in keyof User]: string };`);
  });
  const user = { name: "😀😀😀", mail: "a@example.com", created: new Date(0) };

  test("checks values", () => {
    const { UserSchema, isUser, assertUser } = made;
    expect([isUser(user), UserSchema.validate(user).value === user, assertUser(user) === user]).toEqual([
      true,
      true,
      true,
    ]);
    expect(UserSchema.validate({ name: "", age: 1.5, mail: "secret", created: new Date(NaN) }).issues).toEqual([
      { path: ["name"], code: "Size", message: "Give 1 to 3 letters." },
      { path: ["age"], code: "Int", message: "Must be a whole number." },
      { path: ["age"], code: "Min", message: "Must be at least 18." },
      { path: ["mail"], code: "Email", message: "Must be a mail address." },
      { path: ["created"], code: "type", message: "Must be a valid Date." },
    ]);
    expect(issuesOf(UserSchema.validate({ ...user, name: undefined, age: NaN }))).toEqual([
      "name required",
      "age type",
    ]);
    expect(() => assertUser([])).toThrow(
      new ValidationError([{ path: [], code: "type", message: "Must be an object." }]),
    );
  });

  test("decodes and encodes", () => {
    const { UserSchema, encodeUser, decodeUser } = made;
    const json = { name: "😀😀😀", mail: "a@example.com", created_at: "1970-01-01T00:00:00.000Z" };
    expect([encodeUser({ ...user, password: "x" }), decodeUser({ ...json, more: 1 })]).toEqual([json, { value: user }]);
    expect(issuesOf(UserSchema["~standard"].validate({ ...json, created_at: "1970-02-30T00:00:00Z" }))).toEqual([
      "created_at type",
    ]);
  });

  test("has a JSON Schema", () => {
    expect(made.UserSchema.jsonSchema()).toEqual({
      $schema: "https://json-schema.org/draft/2020-12/schema",
      type: "object",
      properties: {
        name: { type: "string", minLength: 1, maxLength: 3 },
        age: { type: "integer", minimum: 18 },
        mail: { type: "string", format: "email" },
        created_at: { type: "string", format: "date-time" },
      },
      required: ["name", "mail", "created_at"],
    });
    expect(() => made.UserSchema["~standard"].jsonSchema.input({ target: "draft-04" })).toThrow(/draft-04/);
  });

  test("keeps constraints with the value of a mapped type, not with its key", () => {
    expect(issuesOf(made.validatePatch({ age: 3, mail: "", created: 1 }))).toEqual([
      "age Min",
      "mail Email",
      "created unknownKey",
    ]);
    expect(made.isTexts({ name: "", mail: "", created: "" })).toBe(true);
  });
});

describe("each form of type", () => {
  const HEAD = `/** @Email */ export type Mail = string; /** @Format("uuid") */ export type Id = string;
    export enum Level { Low, High = "high" } export enum One { Only }
    export interface Page<T> { items: T[]; next?: Page<T> }
    export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };
    export interface Named { /** @NotBlank */ name: string } export interface Again extends Named { name: string }
    export type Shape = { kind: "circle"; /** @Positive */ r: number } | { kind: "box" | "cube"; sides: number[] };`;
  const [mail, id] = ["a@b.c", "00000000-0000-0000-0000-000000000000"];
  /** The type, values that it takes, and then pairs of a value and its issues. */
  const FORMS = [
    ["Mail | null", [mail, null], ["a", "Email"], [1, "type"]],
    ['Mail | Id | ""', [mail, id, ""], ["a", "Email"]],
    ['/** @Min(1) */ (number | "all")', [1, "all"], [0, "Min"], ["none", "type"]],
    ["Level", [0, "high"], [1, "type"]],
    ["One", [0], [1, "type"]],
    [
      "Shape[]",
      [[{ kind: "cube", sides: [] }]],
      [
        [{ kind: "circle", r: 0 }, { kind: "box" }, { kind: 1 }, {}],
        "0.r Positive",
        "1.sides required",
        "2.kind type",
        "3.kind required",
      ],
    ],
    [
      "{ a: string } | { a: string; b: Date } | { c: number; d: Mail }",
      [{ a: "", b: new Date(0) }, { a: "" }],
      [{ c: 1, d: "" }, "d Email"],
    ],
    ['{ t: null; v: number } | { t?: "b"; v: string }', [{ v: "" }], [{ t: null, v: "" }, "v type"]],
    ["Record<string, never>", [{}], [{ a: 1 }, "a type"]],
    ["string[] | number[]", [[], [1]], [[1, 2, ""], "2 type"]],
    ["[Mail, number?, ...boolean[]]", [[mail], [mail, 1, true]], [[], "type"], [["", 1, 2], "0 Email", "2 type"]],
    [
      "[string, ...number[], Date]",
      [
        ["", new Date(0)],
        ["", 1, new Date(0)],
      ],
      [["", 1], "1 type"],
    ],
    ["Record<Id, /** @Max(1) */ number>", [{ [id]: 1 }], [{ a: 2 }, "a Format", "a Max"], [new Date(0), "type"]],
    [
      "{ [key: number]: Mail; [key: `x-${string}`]: boolean }",
      [{ 1: mail, "x-": true }],
      [{ 1: "", "x-a": 1, other: 1 }, "1 Email", "x-a type"],
    ],
    ['Mail & { readonly __brand: "mail" }', [mail], ["", "Email"]],
    [
      "Named & { size: bigint }",
      [{ name: "a", size: 10n ** 30n }],
      [{ name: " ", size: 1 }, "name NotBlank", "size type"],
    ],
    ["Again", [{ name: "a" }], [{ name: "" }, "name NotBlank"]],
    [
      "Page<Mail>",
      [{ items: [], next: { items: [mail] } }],
      [{ items: [], next: { items: [""] } }, "next.items.0 Email"],
    ],
    ['Extract<Shape, { kind: "circle" }>["r"]', [1], [0, "Positive"]],
    ['Shape & { kind: "circle" }', [{ kind: "circle", r: 1 }], [{ kind: "box", sides: [] }, "kind type", "r required"]],
    ["`${number}px` | `#${string}-${bigint}`", ["1.5px", "#a-1"], ["px", "type"], ["#a-b-1", "type"]],
    ["Json", [{ a: [1, null, { b: "" }] }], [{ a: [undefined] }, "a.0 type"]],
    ["/** @Size({ max: 1 }) */ Set<Mail>", [new Set([mail])], [new Set(["", mail]), "Size", "0 Email"], [[], "type"]],
    ["Map<string, Date>", [new Map([["__proto__", new Date(0)]])], [new Map([["a", 1]]), "a type"]],
    ["ReadonlyMap<bigint, Set<Level>>", [new Map([[1n, new Set([0])]])], [new Map([[1, new Set()]]), "1 type"]],
    ["(Date | undefined)[]", [[undefined, new Date(0)]], [[null], "0 type"]],
    [
      "{ a: string | undefined; b: unknown; c?: never }",
      [{ a: undefined, b: 1 }],
      [{ c: 1 }, "a required", "b required", "c type"],
    ],
    ["{ constructor: string; toString?: number }", [{ constructor: "" }], [{}, "constructor required"]],
    ["{} | undefined", [1, undefined], [null, "type"]],
    ["object", [{}, []], ["", "type"]],
    ["1n | 2n | true", [2n, true], [3n, "type"]],
    [
      "/** @MultipleOf(0.01) @NegativeOrZero */ number",
      [-0.07],
      [0.005, "MultipleOf", "NegativeOrZero"],
      [-Infinity, "type"],
    ],
    ['/** @Pattern("b") @Pattern("^\\\\p{L}+$") @NotEmpty */ string', ["äbc"], ["", "Pattern", "Pattern", "NotEmpty"]],
    [
      "[/** @Past */ Date, /** @Future */ Date]",
      [[new Date(0), new Date(1e14)]],
      [[new Date(1e14), new Date(0)], "0 Past", "1 Future"],
    ],
  ];
  let made;
  beforeAll(() => {
    made = schemasOf(HEAD + FORMS.map(([type], index) => `\n/** @Schema */ export type T${index} = ${type};`).join(""));
  });

  test.each(FORMS.map(([type, ...rest], index) => [type, index, ...rest]))("%s", (_, index, good, ...bad) => {
    const schema = made[`T${index}Schema`];
    const agrees = new Ajv({
      strict: false,
      validateFormats: false,
      ownProperties: true,
      multipleOfPrecision: 9,
    }).compile(schema.jsonSchema());
    for (const value of good) {
      expect([schema.is(value), schema.validate(value)]).toEqual([true, { value }]);
      const json = schema.encode(value) === undefined ? undefined : viaJson(schema.encode(value));
      expect([schema.decode(json), agrees(json)]).toEqual([{ value }, true]);
    }
    for (const [value, ...issues] of bad)
      expect([schema.is(value), issuesOf(schema.validate(value))]).toEqual([false, issues]);
  });
});

describe("a class", () => {
  let made;
  beforeAll(() => {
    made = schemasOf(`
      @Schema export class Range {
        @Min(0) step = 1;
        private isTrusted = false;
        readonly size: number;
        constructor(readonly from: number, @Max(9) readonly to = 9) { this.size = to - from; }
        @AssertTrue({ message: "Ends too early." }) get isOrdered(): boolean { return this.from.valueOf() <= this.to; }
        trusts(): boolean { return this.isTrusted; }
      }
      @Schema export class Plain { name!: string; @NotBlank note: string = ""; }
      export class Cat { readonly kind = "cat"; purr(): void {} } export class Dog { readonly kind = "dog"; bark(): void {} }
      /** @Schema */ export type Pet = Cat | Dog;`);
  });

  test("is decoded by its constructor, with its defaults, and keeps its own affairs", () => {
    const { value } = made.decodeRange({ from: 2, isTrusted: true, size: 0, trusts: 1 });
    expect([value instanceof made.Range, { ...value }]).toEqual([
      true,
      { from: 2, to: 9, step: 1, size: 7, isTrusted: false },
    ]);
    expect([made.encodeRange(value), made.RangeSchema.jsonSchema().required]).toEqual([
      { step: 1, from: 2, to: 9 },
      ["from"],
    ]);
    expect([
      made.decodePet({ kind: "dog" }).value instanceof made.Dog,
      issuesOf(made.decodePlain({ name: "" })),
    ]).toEqual([true, ["note NotBlank"]]);
  });

  test("with more than data takes only instances", () => {
    expect([
      made.isRange({ ...new made.Range(1) }),
      made.isRange(new made.Range(1)),
      made.isPlain({ name: "", note: "a" }),
    ]).toEqual([false, true, true]);
  });

  test("has its getters asked only when its fields have their types", () => {
    expect(issuesOf(made.decodeRange({ from: 20, to: 10 }))).toEqual(["to Max", "isOrdered AssertTrue"]);
    expect(issuesOf(made.validateRange(new made.Range(null)))).toEqual(["from type"]);
  });
});

test("constraints of one's own", () => {
  const { validateOrder, decodeOrder } = schemasOf(`import { annotation, ElementType, Target } from "ts-apt";
    export class Divides { static test(value: number, { by }: { by: number }): boolean { return value % by === 0; } }
    export class Sorted { static test({ days }: { days: Date[] }): boolean { return days.every((day) => day.getTime() >= days[0]!.getTime()); } }
    @Constraint(Divides) class DivisibleElements { by!: number; message = "Must divide by {by}."; }
    export const Divisible = annotation(DivisibleElements);
    @Size({ min: 2 }) @Pattern("^[a-z]*$") @Target(ElementType.TYPE_USE) class WordElements {}
    export const Word = annotation(WordElements);
    /** @Schema @Constraint(Sorted) */
    export interface Order { /** @Divisible({ by: 3 }) */ count: number | null; words: Array</** @Word */ string>; days: Date[] }`);
  const order = { count: 4, words: ["A"], days: [new Date(1), new Date(0)] };
  for (const result of [validateOrder(order), decodeOrder(viaJson(order))]) {
    expect(issuesOf(result)).toEqual(["count Divisible", "words.0 Size", "words.0 Pattern", "Sorted"]);
    expect(result.issues[0].message).toBe("Must divide by 3.");
  }
  expect(issuesOf(validateOrder({ count: null, words: [], days: [1] }))).toEqual(["days.0 type"]);
});

test("a library's types keep their constraints", () => {
  const library = build(
    {
      "index.ts": `import { JsonName, Min, Size } from "ts-apt/validation";
        /** @Size({ max: 1 }) */ type Code = string;
        export type Event = { type: "a"; /** @Min(1) */ n: number } | { type: "b"; /** @JsonName("N") */ n: number; codes: Code[] };`,
    },
    { compilerOptions: { declaration: true } },
  );
  const { decodeEvents } = schemasOf(`import type { Event } from "lib"; /** @Schema */ export type Events = Event[];`, {
    files: asPackage("lib", library),
  });
  expect(
    issuesOf(
      decodeEvents([
        { type: "a", n: 0 },
        { type: "b", N: 0, codes: ["ab"] },
      ]),
    ),
  ).toEqual(["0.n Min", "1.codes.0 Size"]);
});

test("under exactOptionalPropertyTypes, an optional field is not undefined", () => {
  const compilerOptions = { exactOptionalPropertyTypes: true, isolatedDeclarations: true };
  const { isA } = schemasOf("/** @Schema */ export interface A { a?: 1; b?: 1 | undefined }", { compilerOptions });
  expect([{}, { a: undefined }, { b: undefined }].map(isA)).toEqual([true, false, true]);
});

test("a type without a JSON form gets the checks alone", () => {
  const types = "/** @Schema */ export interface Upload { /** @Size({ max: 2 }) */ bytes: Uint8Array }";
  expect([2, 3].map((size) => schemasOf(types).isUpload({ bytes: new Uint8Array(size) }))).toEqual([true, false]);
  const files = { "use.ts": `import { UploadSchema } from "./generated/types.schema.js"; UploadSchema.decode({});` };
  expect(buildSchemas(types, { files }).errors).toMatchObject([{ file: "use.ts", code: 2339 }]);
});

test("a build error stands at its place, once", () => {
  const WRONG = [
    ["interface A { /** @Min(1) */ a: string }", "Min", /is for a number or a bigint, and does not fit 'string'/],
    ["interface B { /** @Size({ min: 2, max: 1 }) */ a: string }", "2", /'min' is 2, which is above 'max', 1/],
    ["interface C { /** @Min(2) @Max(1) */ a: number }", "Min", /above '@Max'/],
    ['interface D { /** @Pattern("(") */ a: string }', '"\\("', /invalid regular expression/],
    ["interface E { run: () => void }", "run", /'E.run' cannot be checked/],
    ["interface F { later: Promise<string> }", "later", /no test can tell a 'Promise<string>'/],
    ["interface G { when: Date | string }", "when", /cannot be told apart in JSON/],
    ["interface H { all: { at: Set<1> } | { at: 1[] } }", "all", /cannot be told apart in JSON/],
    ["interface I<T> { a: T }", "Schema", /Put it on an alias/],
    ["class J { mail = someMail; }", "mail", /constraints of 'Mail' cannot be followed/],
    ['interface K { /** @JsonName("b") */ a: 1; b: 1 }', "K", /two of its fields are 'b'/],
    ["type L = Grows<1>; type Grows<T> = { next?: Grows<[T]>; own: T }", "next|own", /unfolds without end/],
    ["type M = Box<string>; interface Box<T> { /** @Int */ a: T }", "Int", /does not fit 'string'/],
    ["interface N { /** @Constraint(Date) */ a: 1 }", "Constraint", /needs a public static method 'test/],
  ];
  const head = "/** @Email */ export type Mail = string; declare const someMail: Mail;";
  const { errors } = buildSchemas([head, ...WRONG.map(([type]) => `/** @Schema */ export ${type}`)].join("\n"), {
    compilerOptions: { declaration: false },
  });
  expect(errors.toSorted((a, b) => a.line - b.line).map(({ line, text, message }) => [line, text, message])).toEqual(
    WRONG.map(([, text, message], index) => [index + 3, expect.stringMatching(text), expect.stringMatching(message)]),
  );
});
