/** Far above real use; they make runaway input fail at once. docs/language.md lists them. */
export const LIMITS = {
  /** Levels of expressions, constants and nested annotations within one value. */
  nesting: 256,
  /** Characters of a string, digits of a bigint, or parts of an array or annotation. */
  valueSize: 1_000_000,
  /** The same, summed over all CLASS and RUNTIME annotations of a build. */
  emitted: 20_000_000,
  rounds: 100,
  /** Runs of the processors in one build, for types that are inferred from what they generate. */
  runs: 10,
} as const;
