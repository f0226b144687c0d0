// The values that every contender gets. A bad one has two mistakes, well into it.
const range = (length) => Array.from({ length }, (_, index) => index);

const flat = (id) => ({
  id: id + 1,
  name: `Name ${id}`,
  note: "A note",
  score: id / 2,
  isActive: !!(id % 2),
  role: id % 3 ? "user" : "admin",
});
const nested = (id) => ({
  id: id + 1,
  customer: {
    name: `Name ${id}`,
    mail: `name${id}@example.com`,
    address: { street: "A street", zip: String(10_000 + id) },
  },
  lines: range(5).map((line) => ({ sku: `sku-${line}`, count: line + 1, price: 9.5 })),
  tags: ["one", "two"],
});
const EVENTS = [
  (x) => ({ type: "click", x, y: 1 }),
  () => ({ type: "key", key: "a" }),
  (by) => ({ type: "scroll", by }),
];
const events = (id) => range(100).map((index) => EVENTS[(id + index) % 3](index));

const parsed = (make) => JSON.parse(JSON.stringify(range(64).map(make)));
const cases = (make, damage) => ({ good: parsed(make), bad: parsed((id) => damage(make(id))) });

module.exports = {
  Flat: cases(flat, (value) => ({ ...value, score: -1, role: "other" })),
  Nested: cases(nested, (value) => ((value.customer.address.zip = "x"), (value.lines[3].count = 0), value)),
  Events: cases(events, (value) => value.with(40, { type: "key", key: 1 }).with(80, { type: "click", x: 1 })),
};
