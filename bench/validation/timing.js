// Runs in the benchmark's project, for one contender and one type. Prints the nanoseconds that a call takes.
const [contender, name] = process.argv.slice(2);
const { good, bad } = require("./data.js")[name];

function timeOf(check, values, verdict) {
  // A loop of its own for each, so that the optimiser sees one callee.
  const loop = new Function(
    "check",
    "values",
    "count",
    `// ${Math.random()}
    let passed = 0; for (let i = 0; i < count; i++) if (check(values[i & 63])) passed++; return passed;`,
  );
  const once = (count) => {
    const start = performance.now();
    if (loop(check, values, count) !== (verdict ? count : 0)) throw new Error(`${contender} is wrong about ${name}.`);
    return performance.now() - start;
  };
  let count = 64;
  while (once(count) < 10) count *= 2;
  return (Math.min(...Array.from({ length: 9 }, () => once(count))) * 1e6) / count;
}

Promise.resolve(require("./contenders.js")[contender]()).then(({ [name]: [is, validate] }) =>
  console.log(
    JSON.stringify({
      time: timeOf(is, good, true),
      good: timeOf(validate, good, false),
      bad: timeOf(validate, bad, true),
    }),
  ),
);
