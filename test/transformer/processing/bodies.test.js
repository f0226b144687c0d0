// An edit within a body whose type is written. `edit` throws unless the result is that of a clean build.
const { build } = require("../../support/compile.js");
const { MARKS, processor } = require("../../support/processor.js");

const SAMPLE = processor(
  `for (const heir of round.derivedClasses) if (heir.name !== "Sample") messager.warning("Derived", heir);
  for (const element of marked) {
    const uptime = elements.getElement("./clock.ts#uptime")!;
    messager.warning("Returns " + element.returnType, element);
    if (element.name === "wrapped") editor.wrapMethod(element, (proceed) => \`return \${proceed}();\`);
    else editor.addMethod(element.enclosingElement!, { name: element.name + "Help", returnType: "number", body: \`return \${filer.valueReference(uptime)}();\` });
  }`,
  { members: `readonly incremental = "isolating";` },
);

const main = ({ typed = "", wrapped = "", inferred = "1" } = {}) => `import { Mark } from "./marks.js";
export class User {
  typed(): void { ${typed} }
  @Mark wrapped(n = 1): void { ${wrapped} }
  @Mark inferred() { return ${inferred}; }
}`;

const start = () =>
  build(
    { "marks.ts": MARKS, "sample.ts": SAMPLE, "main.ts": main(), "clock.ts": "export const uptime = () => 1;" },
    { processors: ["./sample.ts"], compilerOptions: { sourceMap: true } },
  );

test("is not offered, and what follows it moves along", () => {
  let result = start();
  for (const typed of ["const a = 1;\n\n void a;", "void 0;", "", "const wrong: string = 1;"]) {
    result = result.edit({ "main.ts": main({ typed }) });
    expect([result.offered.Sample, result.warnings.length]).toEqual([0, 2]);
  }
});

test("is offered where it can change a processor's work", () => {
  let result = start();
  const offered = [
    { typed: "const uptime = 1;" },
    {},
    { typed: "const proceed$ = 1;" },
    { typed: "class Local extends User {}" },
    { typed: "class Local {}" },
    {},
    { wrapped: "n = 2;" },
    { wrapped: "n = 2;", inferred: `""` },
  ].map((parts) => (result = result.edit({ "main.ts": main(parts) })).offered.Sample);
  expect(offered).not.toContain(0);
});
