// One run of a generated check: where it is, what it has found, and the limits that keep hostile input cheap.

/** Objects and arrays within each other, in a type that contains itself. */
const MOST_DEPTH = 1000;
const MOST_ISSUES = 500;
/** A verdict that took more steps is kept, so that shared parts and ambiguous unions are not checked again and again. */
const WORTH_KEEPING = 64;

export interface Issue {
  /** The keys and indices that lead to the value. */
  readonly path: (string | number)[];
  /** A constraint's name, or `"type"`, `"required"`, `"unknownKey"` or `"limit"`. */
  readonly code: string;
  readonly message: string;
}

export type Result<T> =
  { readonly value: T; readonly issues?: undefined } | { readonly value?: undefined; readonly issues: Issue[] };

export interface Run {
  issues: Issue[];
  readonly path: Issue["path"];
  /** How many values were not of their type. A user's own check never gets such a one. */
  broken: number;
  depth: number;
  steps: number;
  /** By function, then by value. */
  known?: Map<unknown, Map<unknown, unknown>>;
}

export type Step<T = unknown> = (value: never, run: Run) => T;

export function report(run: Run, code: string, message: string, key?: string | number): void {
  const { issues, path } = run;
  if (issues.length >= MOST_ISSUES - 1)
    issues[MOST_ISSUES - 1] = { path: [], code: "limit", message: "Too many issues." };
  else {
    // Several times faster than a spread.
    const copy = new Array<string | number>(path.length + +(key !== undefined));
    for (let index = 0; index < copy.length; index++) copy[index] = path[index] ?? key!;
    issues.push({ path: copy, code, message });
  }
}

/** Reports a value that is not of its type, or is missing. */
export function wrong(run: Run, value: unknown, message: string, key?: string | number): undefined {
  run.broken++;
  if (value === undefined && typeof (key ?? run.path.at(-1)) === "string") report(run, "required", "Is required.", key);
  else report(run, "type", message, key);
}

/* eslint-disable @typescript-eslint/only-throw-error -- the run itself is thrown, and caught by `running` */

/** Takes a step for the value under a key. */
export function enter<T>(run: Run, key: string | number, step: Step<T>, value: unknown): T | undefined {
  if (run.issues.length >= MOST_ISSUES) return void run.broken++;
  if (run.path.push(key) > MOST_DEPTH) throw run;
  const result = step(value as never, run);
  run.path.pop();
  return result;
}

export function knownOf(run: Run, step: unknown): Map<unknown, unknown> {
  const known = (run.known ??= new Map<unknown, Map<unknown, unknown>>());
  return known.get(step) ?? known.set(step, new Map()).get(step)!;
}

/** Tests a value against a type that contains itself. */
export function nested(run: Run, test: Step<boolean>, value: unknown): boolean {
  const known = run.known?.get(test)?.get(value) as boolean | undefined;
  const start = run.steps++;
  if (known !== undefined) return known;
  if (++run.depth + run.path.length > MOST_DEPTH + 1) throw run;
  const verdict = test(value as never, run);
  run.depth--;
  if (run.steps - start > WORTH_KEEPING) knownOf(run, test).set(value, verdict);
  return verdict;
}

/** The result of a step, or its issues. */
export function running<T>(step: Step, value: unknown): Result<T> {
  const run: Run = { issues: [], path: [], broken: 0, depth: 0, steps: 0 };
  const { issues } = run;
  try {
    const result = step(value as never, run) as T;
    if (!issues.length) return { value: result };
  } catch (error) {
    // The caller may have used most of the stack itself.
    if (error !== run && !/call stack size|too much recursion/.test((error as Error | undefined)?.message ?? ""))
      throw error;
    issues.splice(MOST_ISSUES - 1, 1, { path: run.path, code: "limit", message: "Is nested too deeply." });
  }
  return { issues };
}

/** The issues of a value that has failed its test, for a type that does not contain itself. */
export function explain<T>(check: Step, value: unknown): Result<T> {
  const run = { issues: [], path: [], broken: 0 } as unknown as Run;
  check(value as never, run);
  return run.issues.length ? { issues: run.issues } : { value: value as T };
}

/** The verdict of a test that needs a run. */
export const holds = (test: Step<boolean>, value: unknown): boolean => running(test, value).value === true;
