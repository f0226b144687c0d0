import { targetsOf, type AnnotationType, type TargetName } from "./annotations.js";

/** What an annotation stands on. */
export type SiteKind = keyof typeof TARGETS;

const TARGETS = {
  class: ["TYPE", "TYPE_USE"],
  interface: ["TYPE", "TYPE_USE"],
  enum: ["TYPE", "TYPE_USE"],
  "type alias": ["TYPE", "TYPE_USE"],
  "annotation type": ["ANNOTATION_TYPE", "TYPE", "TYPE_USE"],
  field: ["FIELD"],
  accessor: ["FIELD", "METHOD"],
  "enum member": ["FIELD"],
  variable: ["FIELD"],
  "parameter property": ["PARAMETER", "FIELD"],
  method: ["METHOD"],
  function: ["METHOD"],
  constructor: ["CONSTRUCTOR"] as TargetName[],
  parameter: ["PARAMETER"],
  "local variable": ["LOCAL_VARIABLE"],
  "type parameter": ["TYPE_PARAMETER", "TYPE_USE"],
  namespace: ["PACKAGE"],
  module: ["PACKAGE"],
  type: ["TYPE_USE"],
  // A name under which something is exported. It can only be deprecated.
  export: [] as TargetName[],
} satisfies Record<string, TargetName[]>;

/** The entries of `@Target` that let an annotation stand there. */
export const targetsFor = (kind: SiteKind): TargetName[] => TARGETS[kind];

export function isApplicable(type: AnnotationType, kind: SiteKind): boolean {
  if (kind === "export") return type.builtIn === "Deprecated";
  return fits(targetsOf(type), kind);
}

/** `targets` are those of `@Target`, if there is one. */
export const fits = (targets: readonly TargetName[] | undefined, kind: SiteKind): boolean =>
  targets ? targetsFor(kind).some((target) => targets.includes(target)) : kind !== "type" && kind !== "export";

export const withArticle = (noun: string): string => `${/^[aeiou]/i.test(noun) ? "an" : "a"} ${noun}`;
