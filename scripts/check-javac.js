// Asks javac whether the marks and the expected output of each fixture's Java twin are true. Needs JDK 17.
const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { readMarks } = require("../test/support/marks.js");

const fixtures = path.join(__dirname, "../fixtures");
let verdicts = 0;
for (const name of fs.readdirSync(fixtures).filter((name) => fs.existsSync(path.join(fixtures, name, "Main.java")))) {
  const cwd = path.join(fixtures, name);
  const classes = fs.mkdtempSync(path.join(os.tmpdir(), "javac-"));
  // FLOW makes javac go on to its later checks after an error.
  const args = [
    "-Xlint:deprecation,removal,dep-ann,finally,fallthrough,cast,rawtypes,unchecked,varargs",
    "-XDshould-stop.ifError=FLOW",
    "-d",
    classes,
    "Main.java",
  ];
  const { stderr, error } = spawnSync("javac", args, { cwd, encoding: "utf8" });
  if (error) throw new Error("This check needs javac on the PATH.", { cause: error });
  const actual = [...stderr.matchAll(/^Main\.java:(\d+): (error|warning)/gm)].map(
    ([, line, severity]) => `${line} ${severity}`,
  );
  const marks = readMarks(fs.readFileSync(path.join(cwd, "Main.java"), "utf8"));
  assert.deepEqual(
    new Set(actual),
    new Set(marks.expected.map(({ line, severity }) => `${line} ${severity}`)),
    `${name}:\n${stderr}`,
  );
  if (fs.existsSync(path.join(cwd, "output.txt"))) {
    const { stdout } = spawnSync("java", ["-cp", classes, "Main"], { encoding: "utf8" });
    assert.equal(stdout, fs.readFileSync(path.join(cwd, "output.txt"), "utf8"));
  }
  fs.rmSync(classes, { recursive: true });
  verdicts += Object.keys(marks.verdicts).length;
  console.log(`${name}: as marked`);
}
console.log(`javac agrees with all ${verdicts} labelled verdicts.`);
