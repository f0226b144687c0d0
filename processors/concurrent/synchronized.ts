/* eslint-disable @typescript-eslint/prefer-promise-reject-errors -- a signal's reason, like a throw, may be anything */
import { AsyncLocalStorage } from "node:async_hooks";
import { shared } from "../shared.js";
import { watchForDeadlock } from "./deadlock.js";
import { IllegalMonitorStateError } from "./errors.js";
import { activeHolds, Monitor, type Hold, type Request } from "./monitor.js";

export interface WaitOptions {
  /** In milliseconds. Without it, `wait` waits for ever; unlike in Java, 0 does not. */
  readonly timeout?: number | undefined;
  /** Java's interrupt: `wait` takes the lock again, and throws the signal's reason. */
  readonly signal?:
    | {
        readonly aborted: boolean;
        readonly reason?: unknown;
        addEventListener(type: "abort", listener: () => void): void;
        removeEventListener(type: "abort", listener: () => void): void;
      }
    | undefined;
}

/** For the wait for the lock. Once `action` runs, neither has any effect. */
export interface LockOptions extends Pick<WaitOptions, "signal"> {
  /** In milliseconds. With 0, the lock is taken only if it is free. */
  readonly timeout?: number | undefined;
}

const LONGEST_TIMER = 2 ** 31 - 1;
const monitors = shared("monitors.1", () => new WeakMap<object, Monitor>());
const current = shared("holds.1", () => new AsyncLocalStorage<Hold | undefined>());

/**
 * Runs `action` while holding the lock of `object`, until its promise settles. The lock is fair and reentrant. If the
 * wait for it is given up, the result is an error named `TimeoutError`, or the signal's reason.
 *
 * ```ts
 * await synchronized(account, async () => save(await load(account)));
 * ```
 */
export function synchronized<T>(object: object, action: () => T | PromiseLike<T>, options?: LockOptions): Promise<T> {
  let monitor: Monitor;
  try {
    monitor = monitorOf(object);
    if (options) check("synchronized", options);
  } catch (error) {
    return rejection(error);
  }
  const hold = monitor.newHold(current.getStore());
  return hold.isIn ? run(hold, action) : runInTurn(hold, action, options);
}

/**
 * One call of a `@Synchronized` method; only the code that ts-apt adds should use it. That code awaits the body and
 * then ends the call, which takes one promise less than `synchronized`.
 */
export class SynchronizedCall {
  private readonly hold: Hold;
  private readonly isQueued: boolean;

  constructor(object: object) {
    this.hold = monitorOf(object).newHold(current.getStore());
    this.isQueued = !this.hold.isIn;
  }

  run<T>(body: () => T | PromiseLike<T>): T | PromiseLike<T> {
    return this.isQueued ? runInTurn(this.hold, body, undefined) : current.run(this.hold, body);
  }

  /** Gives a promise if the call cannot end at once. */
  end(): Promise<void> | undefined {
    const hold = this.hold;
    if (this.isQueued) return undefined;
    return hold.abandon ? finishLater(hold) : void hold.monitor.finish(hold);
  }
}

function monitorOf(object: object): Monitor {
  let monitor = monitors.get(object);
  if (monitor) return monitor;
  if (Object(object) !== object) throw new TypeError(`Only an object has a lock, and ${typeof object} was given.`);
  monitors.set(object, (monitor = new Monitor(object)));
  return monitor;
}

function runInTurn<T>(hold: Hold, action: () => T | PromiseLike<T>, options: LockOptions | undefined): Promise<T> {
  return new Promise<void>((resolve, reject) => {
    const request: Request = {
      ...{ hold, gate: hold.gate, blocked: activeHolds(hold.context) },
      grant: () => (cancel?.(), resolve()),
      refuse: (error) => (cancel?.(), reject(error)),
    };
    const cancel =
      options &&
      onInterrupt(options, (cause) => {
        hold.monitor.withdraw(request);
        const late = () =>
          Object.assign(new Error(`The lock was not free within ${options.timeout} ms.`), { name: "TimeoutError" });
        request.refuse!(cause === "timeout" ? late() : options.signal!.reason);
      });
    submit(request);
  }).then(() => run(hold, action));
}

/** Each promise costs much while contexts are tracked, so this makes one. */
function run<T>(hold: Hold, action: () => T | PromiseLike<T>): Promise<T> {
  let result: Promise<T>;
  try {
    result = Promise.resolve(current.run(hold, action));
  } catch (error) {
    result = rejection(error);
  }
  return result.then(
    (value) => (hold.abandon ? finishLater(hold).then(() => value) : (hold.monitor.finish(hold), value)),
    (error) =>
      hold.abandon ? finishLater(hold).then(() => rejection(error)) : (hold.monitor.finish(hold), rejection(error)),
  );
}

/** The call has ended before its own `wait`, as when that loses a race. Its caller must get the lock back. */
const finishLater = (hold: Hold) => new Promise<void>(hold.abandon!).then(() => hold.monitor.finish(hold));

const rejection = (error: unknown): Promise<never> => Promise.reject(error);

/**
 * Starts work that holds none of its caller's locks, as a new thread would. It is for timers, listeners and calls that
 * the caller does not wait for. To await its result inside a lock that it needs is a deadlock.
 *
 * ```ts
 * detached(() => setTimeout(() => this.flush(), 100));
 * ```
 */
export const detached = <T>(action: () => T): T => current.run(undefined, action);

function check(operation: string, { timeout = 0, signal }: LockOptions): void {
  if (!(timeout >= 0)) throw new RangeError(`The timeout of ${operation}() must be 0 or more, and is ${timeout}.`);
  if (signal?.aborted) throw signal.reason;
}

/** Returns the function that calls it off. */
function onInterrupt(
  { timeout = Infinity, signal }: LockOptions,
  action: (cause: "timeout" | "aborted") => void,
): () => void {
  let timer: NodeJS.Timeout | undefined;
  const onAbort = () => action("aborted");
  const sleep = (left: number) =>
    (timer = setTimeout(
      () => (left > LONGEST_TIMER ? sleep(left - LONGEST_TIMER) : action("timeout")),
      Math.min(left, LONGEST_TIMER),
    ));
  signal?.addEventListener("abort", onAbort);
  if (timeout !== Infinity) sleep(timeout);
  return () => {
    signal?.removeEventListener("abort", onAbort);
    clearTimeout(timer);
  };
}

function submit(request: Request): void {
  request.hold.monitor.request(request);
  watchForDeadlock(request);
}

function holdOf(object: object, operation: string): Hold {
  const hold = monitors.get(object)?.holdAround(current.getStore());
  if (hold?.isIn && !hold.abandon) return hold;
  throw new IllegalMonitorStateError(
    `${operation}() needs the object's lock. Call it inside synchronized(object, ...) or a @Synchronized method.`,
  );
}

/**
 * Gives up the lock of `object` until it is notified, and takes it again. Resolves to false if the time ran out.
 * Test the condition in a loop: another task may get the lock first.
 *
 * ```ts
 * while (!this.items.length) await wait(this, { signal });
 * ```
 */
export function wait(object: object, given: WaitOptions | number = {}): Promise<boolean> {
  const options = typeof given === "number" ? { timeout: given } : given;
  const outcome = new Promise<boolean>((resolve, reject) => {
    const hold = holdOf(object, "wait");
    check("wait", options);
    const { monitor } = hold;
    const blocked = activeHolds(current.getStore()).filter((other) => other.monitor !== monitor);
    let onAbandoned: (() => void) | undefined;
    // Whichever comes first takes the task off the list, so no notification is spent on one that has left.
    const wake = (cause?: "timeout" | "aborted") => {
      if (!place.queue) return;
      monitor.waiters.remove(place);
      cancel();
      const grant = () => {
        hold.abandon = undefined;
        if (onAbandoned)
          reject(new IllegalMonitorStateError("The call that held the lock has ended, and had not awaited wait()."));
        else if (cause === "aborted") reject(options.signal!.reason);
        else resolve(!cause);
        onAbandoned?.();
      };
      submit({ hold, gate: hold, blocked, grant });
    };
    const place = monitor.waiters.add(wake);
    const cancel = onInterrupt(options, wake);
    hold.abandon = (then) => {
      onAbandoned = then;
      // Nobody may be listening.
      outcome.catch(() => {});
      wake();
    };
    monitor.sleep(hold);
  });
  return outcome;
}

/** Wakes the task that has waited longest on `object`. It runs once the caller has released the lock. */
export function notify(object: object): void {
  holdOf(object, "notify").monitor.waiters.first?.item();
}

/** Wakes every task that waits on `object`. */
export function notifyAll(object: object): void {
  const { waiters } = holdOf(object, "notifyAll").monitor;
  while (waiters.first) waiters.first.item();
}
