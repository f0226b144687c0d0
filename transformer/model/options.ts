import { didYouMean, quoteAll } from "./spelling.js";

export type Level = "off" | "warning" | "error";

/** `undefined` means "as in tsconfig". */
const DEFAULT_LEVELS = {
  deprecation: "warning",
  removal: "warning",
  retention: "warning",
  unused: undefined,
  fallthrough: undefined,
  unchecked: "off",
  rawtypes: "off",
  cast: "off",
  overrides: "off",
  "dep-ann": "off",
  finally: "off",
  varargs: "off",
} as const;

export type LintKey = keyof typeof DEFAULT_LEVELS;
export const LINT_KEYS = Object.keys(DEFAULT_LEVELS) as LintKey[];

export interface Options {
  readonly lint: Readonly<Record<LintKey, Level | undefined>>;
  readonly warningsAsErrors: boolean;
  /** Packages, paths and declarations whose deprecations are not reported. */
  readonly allowDeprecated: readonly string[];
  readonly processors: readonly string[] | "auto";
  readonly processorOptions: Readonly<Record<string, unknown>>;
  readonly generatedDir: string | undefined;
}

export const PLUGIN_ENTRY = { transform: "ts-apt/transformer", transformProgram: true, name: "ts-apt/editor" };
export const PLUGIN_ENTRY_TEXT = `{ "transform": "ts-apt/transformer", "transformProgram": true, "name": "ts-apt/editor" }`;

const OWN_KEYS = ["lint", "warningsAsErrors", "allowDeprecated", "processors", "processorOptions", "generatedDir"];
// What ts-patch and tsserver read from the same entry.
const HOST_KEYS = ["transform", "transformProgram", "name", "global"];

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const isPath = (value: unknown) => typeof value === "string" && value !== "" && !value.includes("\0");

export const isPluginEntry = (entry: unknown): entry is Record<string, unknown> =>
  isObject(entry) && (entry.transform === PLUGIN_ENTRY.transform || entry.name === PLUGIN_ENTRY.name);

/** Reads the plugin's entry in tsconfig. An option with a problem keeps its default. */
export function parseOptions(entry: Readonly<Record<string, unknown>>): { options: Options; problems: string[] } {
  const problems: string[] = [];
  const read = <T>(key: string, isValid: (value: unknown) => boolean, expected: string, fallback: T): T => {
    const value = entry[key];
    if (value === undefined) return fallback;
    if (isValid(value)) return value as T;
    problems.push(`The ts-apt option '${key}' is ${JSON.stringify(value)}. Write ${expected}.`);
    return fallback;
  };
  for (const key of Object.keys(entry)) {
    if (OWN_KEYS.includes(key) || HOST_KEYS.includes(key)) continue;
    const hint = didYouMean(key, [...OWN_KEYS, ...HOST_KEYS]) || ` The options are ${quoteAll(OWN_KEYS)}.`;
    problems.push(`ts-apt has no option '${key}'.${hint}`);
  }
  if (entry.transform !== undefined && entry.transformProgram !== true) {
    problems.push(`The ts-apt entry in "plugins" needs "transformProgram": true. Write ${PLUGIN_ENTRY_TEXT}.`);
  }
  const lint: Record<LintKey, Level | undefined> = { ...DEFAULT_LEVELS };
  for (const [key, level] of Object.entries(read("lint", isObject, `an object such as { "cast": "warning" }`, {}))) {
    if (!Object.hasOwn(lint, key)) {
      problems.push(
        `'lint' has no key '${key}'.${didYouMean(key, LINT_KEYS) || ` The keys are ${quoteAll(LINT_KEYS)}.`}`,
      );
    } else if (level === "off" || level === "warning" || level === "error") lint[key as LintKey] = level;
    else
      problems.push(`The ts-apt option 'lint.${key}' is ${JSON.stringify(level)}. Write "off", "warning" or "error".`);
  }
  const isProcessors = (value: unknown) => value === "auto" || (Array.isArray(value) && value.every(isPath));
  const options: Options = {
    lint,
    warningsAsErrors: read("warningsAsErrors", (value) => typeof value === "boolean", "true or false", false),
    allowDeprecated: read<string[]>(
      "allowDeprecated",
      (value) => Array.isArray(value) && value.every((item) => isPath(item) && !/^#|#$|[*]/.test(item as string)),
      `a list of packages, paths and declarations, without wildcards, such as ["rxjs", "./src/old.ts#run"]`,
      [],
    ),
    processors: read<Options["processors"]>("processors", isProcessors, `"auto", or a list of paths and packages`, []),
    processorOptions: read("processorOptions", isObject, `an object such as { "verbose": true }`, {}),
    generatedDir: read<string | undefined>("generatedDir", isPath, `a path such as "src/generated"`, undefined),
  };
  return { options, problems };
}
