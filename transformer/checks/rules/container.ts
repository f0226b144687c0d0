import { containerOf, hasMeta, retentionOf, targetsOf } from "../../model/annotations.js";
import type { AnnotationType, TargetName } from "../../model/annotations.js";
import type { Rule } from "../rule.js";

const RETENTIONS = ["SOURCE", "CLASS", "RUNTIME"];
const DECLARATIONS: TargetName[] = [
  "TYPE",
  "FIELD",
  "METHOD",
  "PARAMETER",
  "CONSTRUCTOR",
  "LOCAL_VARIABLE",
  "ANNOTATION_TYPE",
  "PACKAGE",
  "TYPE_PARAMETER",
];
const IMPLIED: Partial<Record<TargetName, TargetName[]>> = {
  TYPE: ["ANNOTATION_TYPE"],
  TYPE_USE: ["TYPE", "ANNOTATION_TYPE", "TYPE_PARAMETER"],
};

/** Error: the annotation that `@Repeatable` names cannot serve as the container. */
export const container: Rule = {
  visit: ({ reader, error }) => ({
    annotation(use, site) {
      const type = use.type.builtIn === "Repeatable" && reader.types.declarationAt(site)?.type;
      const container = type && containerOf(type);
      if (!container) return;
      for (const problem of problemsOf(container, type)) {
        error(
          "invalidContainer",
          use.nameSpan,
          `'@${container.name}' cannot be the container of '@${type.name}': ${problem}.`,
        );
      }
    },
  }),
};

function* problemsOf(container: AnnotationType, type: AnnotationType): Generator<string> {
  const value = container.elements.find(({ name }) => name === "value")?.type;
  if (
    value?.kind !== "invalid" &&
    (value?.kind !== "array" || value.item.kind !== "annotation" || value.item.type !== type)
  ) {
    yield `it needs the element 'value!: Annotation<typeof ${type.name}>[]'`;
  }
  for (const { name, required } of container.elements) {
    if (required && name !== "value") yield `its element '${name}' needs a default`;
  }
  if (RETENTIONS.indexOf(retentionOf(container)) < RETENTIONS.indexOf(retentionOf(type))) {
    yield `its retention is ${retentionOf(container)}, and must be at least ${retentionOf(type)}`;
  }
  const allowed = (targetsOf(type) ?? DECLARATIONS).flatMap((target) => [target, ...(IMPLIED[target] ?? [])]);
  const wider = (targetsOf(container) ?? DECLARATIONS).filter((target) => !allowed.includes(target));
  if (wider.length) yield `it may stand on ${wider.join(", ")}, where '@${type.name}' may not. Narrow its @Target`;
  for (const meta of ["Inherited", "Documented"] as const) {
    if (hasMeta(type, meta) && !hasMeta(container, meta)) yield `it must be @${meta} too`;
  }
}
