import type { RecordedAnnotation, RecordedDeclaration, RecordedValue } from "./record.js";

type Elements = Record<string, RecordedValue | undefined>;
type Definition = [retention: string, targets: string, elements?: Elements];

const META = "ANNOTATION_TYPE";
const DECLARATIONS = "TYPE FIELD METHOD PARAMETER CONSTRUCTOR LOCAL_VARIABLE PACKAGE";

const DEFINITIONS = {
  Override: ["SOURCE", "METHOD FIELD"],
  Deprecated: ["RUNTIME", DECLARATIONS, { since: "", forRemoval: false, reason: "" }],
  SuppressWarnings: ["SOURCE", DECLARATIONS, { value: undefined }],
  FunctionalInterface: ["RUNTIME", "TYPE"],
  SafeVarargs: ["RUNTIME", "CONSTRUCTOR METHOD"],
  Native: ["SOURCE", "FIELD"],
  Retention: ["RUNTIME", META, { value: undefined }],
  Target: ["RUNTIME", META, { value: undefined }],
  Inherited: ["RUNTIME", META],
  Documented: ["RUNTIME", META],
  // Repeatable as its own container stands for "no container".
  Repeatable: ["RUNTIME", META, { value: { class: "Repeatable" } }],
} satisfies Record<string, Definition>;

export type BuiltInName = keyof typeof DEFINITIONS;

export const BUILT_IN_NAMES = /* @__PURE__ */ Object.keys(DEFINITIONS);

export const isBuiltInName = (name: string): name is BuiltInName => Object.hasOwn(DEFINITIONS, name);

/** What the compiler would record for a built-in annotation, were it declared like any other. */
export function builtInRecord(name: BuiltInName): RecordedDeclaration {
  const [retention, targets, elements = {}] = DEFINITIONS[name] as Definition;
  const constant = (value: string): RecordedValue => ({ enum: value, value });
  const annotations: RecordedAnnotation[] = [
    { annotation: "Retention", values: { value: constant(retention) } },
    { annotation: "Target", values: { value: targets.split(" ").map(constant) } },
  ];
  if (retention === "RUNTIME") annotations.push({ annotation: "Documented" });
  const members = Object.entries(elements).map(([name, value]) => ({ kind: "element", name, default: value }));
  return { kind: "annotation", name, id: name, byId: true, annotations, members };
}
