import { annotationCycle } from "./rules/annotation-cycle.js";
import { annotationDeclaration } from "./rules/annotation-declaration.js";
import { cast } from "./rules/cast.js";
import { container } from "./rules/container.js";
import { depAnn } from "./rules/dep-ann.js";
import { deprecation } from "./rules/deprecation.js";
import { fallthrough } from "./rules/fallthrough.js";
import { finallyCompletes } from "./rules/finally.js";
import { functionalInterface } from "./rules/functional-interface.js";
import { missingOverride } from "./rules/missing-override.js";
import { override } from "./rules/override.js";
import { rawtypes } from "./rules/rawtypes.js";
import { repetition } from "./rules/repetition.js";
import { retention } from "./rules/retention.js";
import { safeVarargs } from "./rules/safe-varargs.js";
import { suppressionKeys } from "./rules/suppression-keys.js";
import { target } from "./rules/target.js";
import { unchecked } from "./rules/unchecked.js";
import { unrecognised } from "./rules/unrecognised.js";
import { unused } from "./rules/unused.js";
import { values } from "./rules/values.js";
import { varargs } from "./rules/varargs.js";

export const RULES = [
  annotationCycle,
  annotationDeclaration,
  cast,
  container,
  depAnn,
  deprecation,
  fallthrough,
  finallyCompletes,
  functionalInterface,
  missingOverride,
  override,
  rawtypes,
  repetition,
  retention,
  safeVarargs,
  suppressionKeys,
  target,
  unchecked,
  unrecognised,
  unused,
  values,
  varargs,
];
