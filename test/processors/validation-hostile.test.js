const formats = require("ts-apt/validation");
const { issuesOf, schemasOf } = require("../support/schemas.js");

const TEXT = String.raw`"\"'${"`"}${"$"}{1}\\ </script> \u2028"`;
let made;
beforeAll(() => {
  made = schemasOf(`
    /** @Schema */ export interface Tree { left?: Tree; right?: Tree; id?: number }
    /** @Schema */ export type Either = { next?: Either; a?: 1 } | { next?: Either; b?: 1 };
    /** @Schema */ export type Numbers = number[];
    /** @Schema */ export interface Bag { __proto__?: { admin: boolean }; rest: Record<string, unknown> }
    @Schema export class Open { [key: string]: unknown; run(): number { return 1; } }
    /** @Schema */ export interface Odd { /** @Size({ min: 1, message: ${TEXT} }) */ ${TEXT}: ${TEXT} | ""; }`);
});

const chain = (depth, key, end = {}) => Array.from({ length: depth }).reduce((inner) => ({ [key]: inner }), end);

test("depth and cycles get the issue 'limit'", () => {
  const { TreeSchema } = made;
  const loop = {};
  loop.left = loop.right = loop;
  for (const value of [chain(100_000, "left"), loop]) {
    const results = [TreeSchema.validate(value), TreeSchema.decode(value)];
    expect([TreeSchema.is(value), results.map(({ issues }) => issues.map(({ code }) => code))]).toEqual([
      false,
      [["limit"], ["limit"]],
    ]);
    expect(() => TreeSchema.encode(value)).toThrow(/nested too deeply/);
  }
  const deep = chain(999, "left");
  expect([TreeSchema.is(deep), TreeSchema.decode(TreeSchema.encode(deep)).issues]).toEqual([true, undefined]);
  expect(TreeSchema.validate(chain(999, "left", { id: "" })).issues[0].path).toHaveLength(1000);
});

test("shared parts and ambiguous unions are read a few times at most", () => {
  let reads = 0;
  const counted = (values) => new Proxy(values, { get: (target, key) => (reads++, target[key]) });
  const shared = Array.from({ length: 60 }).reduce((inner) => counted({ left: inner, right: inner }), {});
  expect(issuesOf(made.validateTree({ left: shared, id: "" }))).toEqual(["id type"]);
  const ambiguous = Array.from({ length: 60 }).reduce((next) => counted({ next }), 1);
  for (const result of [made.validateEither(ambiguous), made.decodeEither(ambiguous)])
    expect(result.issues[0].path).toHaveLength(60);
  expect(reads).toBeLessThan(100_000);
});

test("issues are capped", () => {
  for (const { issues } of [made.validateNumbers, made.decodeNumbers].map((check) => check(Array(10_000).fill(""))))
    expect([issues.length, issues.at(-1).code]).toEqual([500, "limit"]);
});

test("no key changes a prototype, or hides a method", () => {
  const evil = '"__proto__": { "admin": true }, "constructor": { "prototype": { "admin": true } }';
  const { value } = made.decodeBag(JSON.parse(`{ ${evil}, "rest": { ${evil} } }`));
  const open = made.decodeOpen(JSON.parse(`{ ${evil}, "run": 2 }`)).value;
  expect([value, value.rest, made.encodeBag(value), open, {}].map(({ admin }) => admin)).toEqual(
    Array(5).fill(undefined),
  );
  expect([Object.keys(value.rest), open.run()]).toEqual([["__proto__", "constructor"], 1]);
});

test("keys, literals and messages stay text", () => {
  const text = JSON.parse(TEXT);
  expect([made.isOdd({ [text]: text }), made.validateOdd({ [text]: "" }).issues]).toEqual([
    true,
    [{ path: [text], code: "Size", message: text }],
  ]);
});

test.each([
  [
    "isEmail",
    ["a+b@c-d.org", '"a b\\""@c', "a@[1.2.3.4]", "a@[IPv6:1::2]"],
    ["a.@c", "a@-c", "a@c..d", "a@[::1]", "a@b@c", "ä@c", `${"a".repeat(253)}@c`],
  ],
  ["isUuid", ["123e4567-E89B-12d3-a456-426614174000"], ["123e4567e89b12d3a456426614174000"]],
  ["isDate", ["2000-02-29"], ["1900-02-29", "2001-04-31", "2001-1-01"]],
  [
    "isDateTime",
    ["2005-12-31T15:59:60.5-08:00", "2001-01-01t00:00:00z"],
    ["2005-12-31T23:59:60+01:00", "2001-01-01T00:00:00", "2001-01-01 00:00:00Z"],
  ],
  ["isDuration", ["P3W", "P1M2DT3M4S"], ["P", "PT", "P1DT", "P1Y1W", "PT1.5S"]],
  [
    "isUri",
    ["a:", "x://u:p@[::1]:80/%20?q#f", "x://[v1.a]", "file:///a"],
    ["/a", "x://a:b", "x://a@b@c", "x:a#b#c", "x://[1]", "x:%g0"],
  ],
  ["isIpv4", ["0.0.0.0", "10.99.199.255"], ["1.2.3", "01.2.3.4", "1.2.3.4.", "1.2.3.256"]],
  ["isIpv6", ["1:2:3:4:5:6:7::", "1:2:3:4:5:6:1.2.3.4"], ["1:2:3:4:5:6:7::8", ":::", "1.2.3.4", "::1.2.3.4:1"]],
])("%s", (name, good, bad) => {
  const long = ["a", "1", ".", ":", "%20", "a@"].map((piece) => `x://${piece.repeat(200_000)}\n`);
  expect([...good, ...bad, ...long].filter((text) => formats[name](text))).toEqual(good);
});
