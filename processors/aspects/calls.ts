// An override and the method that it calls through `super` may have the same advice, from one interface. It runs once.
import { shared } from "../shared.js";
import { isThenable, onOutcome } from "./outcome.js";

export type AspectClass = new () => object;

export type Advice = readonly [
  kind: "Around" | "Before" | "After" | "AfterReturning" | "AfterThrowing",
  aspect: AspectClass,
  method: string,
  annotation: object,
  /** Whether an interface's or an abstract method asks for it. */
  isInherited?: boolean,
];

interface Call {
  readonly methodName: string;
  /** The class above that of the method. */
  readonly base: object;
  readonly advice: readonly Advice[];
}

const running = /* @__PURE__ */ shared("calls", () => new WeakMap<object, Set<Call>>());

/** Runs a method's body, and keeps note of the call until it is over. */
export function during(target: object, call: Call, body: () => unknown, isAsync: boolean): unknown {
  if (Object(target) !== target) return body();
  const calls = running.get(target) ?? new Set();
  running.set(target, calls.add(call));
  const end = () => void calls.delete(call);
  let isPending = false;
  try {
    const result = body();
    if (!isAsync || !isThenable(result)) return result;
    isPending = true;
    return onOutcome(result, end, end, true);
  } finally {
    if (!isPending) end();
  }
}

const prototypeOf = (type: object) => (type as { prototype: object }).prototype;

/** Leaves out the inherited advice that a running override, further down, has had. */
export function notYetApplied(
  target: object,
  methodName: string,
  base: object | undefined,
  advice: readonly Advice[],
): readonly Advice[] {
  const isBelow = (call: Call) =>
    !base || Object.prototype.isPrototypeOf.call(prototypeOf(base), prototypeOf(call.base));
  const applied = [...(running.get(target) ?? [])].flatMap((call) =>
    call.methodName === methodName && isBelow(call) ? call.advice : [],
  );
  return advice.filter((one) => !one[4] || !applied.some((other) => [0, 1, 2].every((at) => other[at] === one[at])));
}
