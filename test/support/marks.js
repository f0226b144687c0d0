// The expected diagnostics of a fixture stand at the ends of its lines:
//   // error 71001 "part of the message"; warning 71300 #label
// A label pairs a line with its twin in the fixture's Java file. `// clean #label` marks a line that gets nothing.

const MARK = /\/\/ ((?:error|warning|note|clean)\b.*)$/;

/** `{ line, severity, code, text }` for each expected diagnostic, and the verdict for each label. */
function readMarks(source) {
  const expected = [];
  const verdicts = {};
  source.split(/\r?\n/).forEach((text, index) => {
    const [, mark] = MARK.exec(text) ?? [];
    if (!mark) return;
    const found = [...mark.matchAll(/(?:^|; )(error|warning|note)(?: (\d+))?(?: "([^"]*)")?/g)];
    for (const [, severity, code, part] of found)
      expected.push({ line: index + 1, severity, code: Number(code), text: part ?? "" });
    const [, label] = / #([\w-]+)$/.exec(mark) ?? [];
    if (label) verdicts[label] = found[0]?.[1] ?? "clean";
  });
  return { expected, verdicts };
}

module.exports = { readMarks };
