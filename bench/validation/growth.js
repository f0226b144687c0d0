// Runs in the benchmark's project. Prints how many times as long hostile input of ten times the size takes.
const formats = require("ts-apt/validation");
const { EitherSchema, NumbersSchema, TreeSchema } = require("./dist/generated/hostile.schema.js");

const range = (length) => Array.from({ length }, (_, index) => index);
const chain = (depth, end) => range(depth).reduce((next) => ({ next }), end);
const both = (schema) => (value) => (schema.validate(value), schema.decode(value));
const PIECES = ["a", "1", ".", ":", "%20", "a@", "-"];
const STARTS = ["", "x://", "x:", "P", "PT1H", "2000-01-01T00:00:00."];

const CASES = {
  "a wide tree": [(size) => ({ children: range(size * 2000).map(() => ({ children: [] })) }), both(TreeSchema)],
  "an array of wrong items": [(size) => Array(size * 20_000).fill(""), both(NumbersSchema)],
  "a deep ambiguous union": [
    (size) => range(200).map(() => chain(size * 40, {})),
    (all) => all.forEach(both(EitherSchema)),
  ],
  "long text in every format": [
    (size) => STARTS.flatMap((start) => PIECES.map((piece) => `${start}${piece.repeat(size * 5000)}\n`)),
    (texts) =>
      Object.keys(formats)
        .filter((name) => /^is(Date|Du|E|I|U)/.test(name))
        .map((name) => texts.filter(formats[name])),
  ],
};

function timeOf(action, value) {
  const times = range(9).map(() => {
    const start = performance.now();
    action(value);
    return performance.now() - start;
  });
  return Math.min(...times);
}

const ratios = Object.entries(CASES).map(([name, [make, action]]) => [
  name,
  timeOf(action, make(10)) / timeOf(action, make(1)),
]);
console.log(JSON.stringify({ time: 0, ratios }));
