// Every query about every declaration of real code: none throws, and the compilers agree.
const { realProject } = require("../../support/real-code.js");

const PROCESSOR = `import { AbstractProcessor, type Element, type RoundEnvironment, type TypeMirror } from "ts-apt/processing";
export default class Asking extends AbstractProcessor {
  readonly supportedAnnotations = "*";

  process(round: RoundEnvironment): void {
    if (round.number > 1) return;
    const { types, elements, filer } = this;
    const outline = (type: TypeMirror) => [type.kind, type.key, type.isWritten, type.aliases.map(String), type.trail.length, type.variants.length, type.element?.name];
    const describe = (type: TypeMirror) => {
      // These are only asked: their answers are a compiler's own wording, or hold only within a round.
      void [String(type), type.writtenKey, type.lostTrail, type.isResolved && filer.typeReference(type), types.awaited(type).aliases];
      const isOwn = type.kind === "object" || (type.kind === "declared" && !type.element?.isFromDependency);
      const members = isOwn ? [...types.propertiesOf(type), ...types.methodsOf(type)] : [];
      const sorted = (rows: unknown[]) => rows.map((row) => JSON.stringify(row)).sort();
      return [
        outline(type),
        type.typeArguments.map(outline),
        sorted([...type.parts, ...types.alternativesOf(types.nonNullable(type))].map(outline)),
        sorted(members.map((one) => [one.name, one.isOptional, one.isReadonly, one.acceptsUndefined, one.declarations.length, outline(one.type)])),
        types.indexSignaturesOf(type).map(({ key, value }) => [outline(key), outline(value)]),
        types.tupleItemsOf(type).map(({ type, ...rest }) => [outline(type), rest]),
        types.parametersOf(type).map(({ element, type }) => [element.name, outline(type)]),
        types.signaturesOf(type).map(({ parameters, returnType }) => [parameters.length, outline(returnType)]),
        types.templatePartsOf(type).length,
      ];
    };
    const lines: string[] = [];
    const visit = (element: Element): void => {
      if (element.isBuiltIn) return;
      const { kind, returnType, superclass, interfaces } = element;
      const all = [element.type, returnType, superclass, ...interfaces, types.constraintOf(element.type)].flatMap((type) => type ?? []);
      const members = kind === "class" || kind === "interface" ? elements.getAllMembers(element) : [];
      const more = [members.map(String).sort(), elements.getConstruction(element)?.freezes, element.decorators.map(({ name, parts }) => [name, parts?.length])];
      lines.push(element.fileName + " " + element.qualifiedName + " " + JSON.stringify([kind, all.map(describe), more]));
      [...element.enclosedElements, ...element.parameters, ...element.typeParameters].forEach(visit);
    };
    round.rootElements.forEach(visit);
    filer.createResource("answers.txt", lines.join("\\n"));
  }
}`;

test.each(["rxjs", "@tanstack/react-query", "sprotty"])("%s", (name) => {
  const [classic, native] = ["6.0", "7.1"].map((version) => {
    const project = realProject(name, { processors: ["./asking.ts"] }, version);
    project.write({ "asking.ts": PROCESSOR });
    const { output } = project.tool("ts-apt/dist/transformer/hosts/command.js", "check");
    expect(output).not.toMatch(/error TS714/);
    return project.read("src/generated/answers.txt").split("\n");
  });
  expect(classic.length).toBeGreaterThan(200);
  const differing = classic.flatMap((line, index) => (line === native[index] ? [] : [[line, native[index]]]));

  expect(differing.slice(0, 3).map(([line]) => line.slice(0, 80))).toEqual([]);
});
