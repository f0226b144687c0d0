// Unions whose members no single key or kind of value tells apart.
import { knownOf, report, type Issue, type Run, type Step } from "./run.js";

/** What to do for a member, and the keys that it declares. */
type Member<S> = readonly [step: S, keys: readonly string[]];

interface Outcome {
  readonly result: unknown;
  readonly issues: readonly Issue[];
  readonly broken: number;
}

/** The member that knows most of the value's keys comes first. */
function ranked<S>(value: unknown, members: readonly Member<S>[]): { step: S; score: number }[] {
  const has = (key: string) => (value as Record<string, unknown>)[key] !== undefined;
  return members.map(([step, keys]) => ({ step, score: keys.filter(has).length })).sort((a, b) => b.score - a.score);
}

/** The result for the first member that the value fits; else the issues of the one that it comes nearest to. */
export function bestOf(run: Run, union: unknown, value: unknown, members: readonly Member<Step>[]): unknown {
  const known = typeof value === "object" ? knownOf(run, union) : undefined;
  const { issues, broken, path } = run;
  let best = known?.get(value) as Outcome | undefined;
  const candidates = best ? [] : ranked(value, members);
  for (const { step, score } of candidates) {
    [run.issues, run.broken] = [[], 0];
    const result = step(value as never, run);
    const outcome = {
      result,
      broken: run.broken,
      issues: run.issues.map((issue) => ({ ...issue, path: issue.path.slice(path.length) })),
    };
    const isNearer =
      !best ||
      (score === candidates[0]!.score &&
        (outcome.broken - best.broken || outcome.issues.length - best.issues.length) < 0);
    if (isNearer || !outcome.issues.length) best = outcome;
    if (!outcome.issues.length) break;
  }
  known?.set(value, best);
  [run.issues, run.broken] = [issues, broken + best!.broken];
  for (const issue of best!.issues) report({ ...run, path: [...path, ...issue.path] }, issue.code, issue.message);
  return best!.result;
}

/** The index of the member that a value is. */
export function memberFor(value: unknown, members: readonly Member<() => boolean>[]): number {
  const candidates = ranked(value, members).map(({ step }) => step);
  const found = candidates.find((test) => test()) ?? candidates[0];
  return members.findIndex(([test]) => test === found);
}
