// Random types and values. SEED and RUNS give another and a longer run.
const Ajv = require("ajv/dist/2020");
const Draft7 = require("ajv");
const addFormats = require("ajv-formats");
const fc = require("fast-check");
const { build } = require("../support/compile.js");
const { buildSchemas } = require("../support/schemas.js");

const [SEED, RUNS] = [Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 3)];
const [TYPES, VALUES] = [60, 12];
const KEYS = ["a", "b", "c"];

const leaf = (text, values) => ({ text, values });
const small = fc.integer({ min: -2, max: 3 });
const word = fc.constantFrom("", "a", "b", "1", "1px", "😀😀");
const PLAIN = [
  ...[leaf("string", word), leaf("number", small), leaf("boolean", fc.boolean()), leaf("null", fc.constant(null))],
  ...["a", "b", 1, true].map((value) => leaf(JSON.stringify(value), fc.constant(value))),
  leaf("`${number}px`", fc.constant("1px")),
];
const RICH = [
  leaf(
    "Date",
    fc.integer().map((time) => new Date(time * 1000)),
  ),
  leaf("bigint", fc.bigInt()),
  leaf("(/** @Int @Min(1) */ number)", fc.constantFrom(1, 2)),
  leaf("(/** @Size({ min: 1, max: 2 }) */ string)", fc.constantFrom("a", "😀😀")),
  leaf('(/** @Pattern("^a") */ string)', fc.constant("ab")),
];

/** Gives the text of a type, and an arbitrary for its values. */
function types(isRich, depth = 3) {
  const leaves = fc.constantFrom(...PLAIN, ...(isRich ? RICH : []));
  if (!depth) return leaves;
  const inner = types(isRich, depth - 1);
  const list = ({ values }) => fc.array(values, { maxLength: 2 });
  const object = (tag) =>
    fc.array(fc.tuple(inner, fc.boolean()), { minLength: 1, maxLength: 3 }).map((fields) => {
      const members = fields.map(([{ text }, isOptional], index) => `${KEYS[index]}${isOptional ? "?" : ""}: ${text}`);
      const requiredKeys = KEYS.filter((_, index) => fields[index]?.[1] === false);
      const values = fc.record(Object.fromEntries(fields.map(([{ values }], index) => [KEYS[index], values])), {
        requiredKeys,
      });
      return leaf(
        `{ ${tag ? `k: "${tag}"; ` : ""}${members.join("; ")} }`,
        values.map((value) => ({ ...value, ...(tag && { k: tag }) })),
      );
    });
  const union = (members) =>
    leaf(`(${members.map(({ text }) => text).join(" | ")})`, fc.oneof(...members.map(({ values }) => values)));
  return fc.oneof(
    leaves,
    object(),
    object().map(({ text, values }) => leaf(`Partial<${text}>`, values)),
    inner.map((item) => leaf(`Array<${item.text}>`, list(item))),
    inner.map(({ text, values }) =>
      leaf(
        `Record<string, ${text}>`,
        values.map((a) => ({ a })),
      ),
    ),
    fc.tuple(inner, inner).map(([a, b]) =>
      leaf(
        `[${a.text}, ...Array<${b.text}>]`,
        fc.tuple(a.values, list(b)).map(([one, rest]) => [one, ...rest]),
      ),
    ),
    fc.tuple(inner, inner).map(([a, b]) => leaf(`[${a.text}, ${b.text}]`, fc.tuple(a.values, b.values))),
    fc.tuple(inner, inner).map(union),
    fc.tuple(object("x"), object("y")).map(union),
    ...(isRich
      ? [
          inner.map((item) =>
            leaf(
              `Set<${item.text}>`,
              list(item).map((items) => new Set(items)),
            ),
          ),
          fc.tuple(leaves, inner).map(([key, item]) =>
            leaf(
              `Map<${key.text}, ${item.text}>`,
              fc.tuple(key.values, item.values).map((entry) => new Map([entry])),
            ),
          ),
        ]
      : []),
  );
}

const strangers = fc.oneof(word, small, fc.constantFrom(true, null, 0.5, [], {}, [1], { a: 1 }));

/** A value with one part replaced or left out. `pick` gives whole numbers below its argument. */
function damaged(value, stranger, pick) {
  const keys = value && (Array.isArray(value) || value.constructor === Object) ? Object.keys(value) : [];
  if (!keys.length || !pick(4)) return stranger;
  const [copy, key] = [Array.isArray(value) ? [...value] : { ...value }, keys[pick(keys.length)]];
  if (pick(4)) copy[key] = damaged(value[key], stranger, pick);
  else if (Array.isArray(copy)) copy.pop();
  else delete copy[key];
  return copy;
}

/** The types that have a schema, each with good values and a way to damage one. */
function sample(isRich, seed) {
  const all = fc.sample(types(isRich), { seed, numRuns: TYPES });
  const text = (list) => list.map((type, index) => `/** @Schema */ export type T${index} = ${type.text};`).join("\n");
  const { errors } = buildSchemas(text(all));
  expect(errors.filter(({ message }) => !isRich || !message.includes("told apart"))).toEqual([]);
  const kept = all.filter((_, index) => !errors.some(({ line }) => line === index + 2));
  expect(kept.length).toBeGreaterThan(TYPES / 2);
  const made = buildSchemas(text(kept)).run("main.ts");
  const [numbers, others] = [fc.nat(), strangers].map((arbitrary) => fc.sample(arbitrary, { seed, numRuns: 997 }));
  let count = 0;
  const damage = (value) => damaged(value, others[count % 997], (below) => numbers[count++ % 997] % below);
  return kept.map(({ text, values }, index) => ({
    text,
    damage,
    schema: made[`T${index}Schema`],
    good: fc.sample(values, { seed, numRuns: VALUES }),
  }));
}

describe.each(Array.from({ length: RUNS }, (_, run) => SEED * 1000 + run))("seed %i", (seed) => {
  test("is agrees with validate, decode undoes encode, and decode agrees with ajv", () => {
    for (const { text, schema, good, damage } of sample(true, seed)) {
      const [ajv, older] = [Ajv, Draft7].map((Class) => addFormats(new Class({ strict: false })));
      const oracles = [
        ajv.compile(schema.jsonSchema()),
        older.compile(schema["~standard"].jsonSchema.input({ target: "draft-07" })),
      ];
      for (const value of good) {
        const json = JSON.parse(JSON.stringify(schema.encode(value)));
        expect([text, schema.is(value), schema.decode(json)]).toEqual([text, true, { value }]);
        const [other, otherJson] = [damage(value), damage(json)];
        expect([text, other, !schema.validate(other).issues]).toEqual([text, other, schema.is(other)]);
        const { value: decoded, issues } = schema.decode(otherJson);
        expect([text, otherJson, oracles.map((oracle) => oracle(otherJson))]).toEqual([
          text,
          otherJson,
          [!issues, !issues],
        ]);
        if (!issues) expect([text, decoded, schema.is(decoded)]).toEqual([text, decoded, true]);
      }
    }
  });

  test("the verdict on a literal is the compiler's, unknown keys aside", () => {
    const trials = sample(false, seed).flatMap(({ text, schema, good, damage }) =>
      good.map(damage).map((value) => ({ text, value, verdict: schema.is(value) })),
    );
    // Through a type of its own, a literal has no excess properties.
    // The index signature lifts the rule that one of a type's optional fields must be there.
    const open = (text) => text.replace(/\{ (?=a\??:)/g, "{ [key: string]: unknown; ");
    const lines = trials.map(
      ({ text, value }, index) =>
        `export const v${index}: ${open(text)} = null as unknown as ${JSON.stringify(value)};`,
    );
    const { errors } = build(lines.join("\n"));
    const differing = trials.filter(({ verdict }, index) => verdict === errors.some(({ line }) => line === index + 1));
    expect(differing).toEqual([]);
  });
});
