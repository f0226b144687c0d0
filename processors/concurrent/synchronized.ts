import { AsyncLocalStorage } from "node:async_hooks";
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

const LONGEST_TIMER = 2 ** 31 - 1;
const monitors = new WeakMap<object, Monitor>();
const current = new AsyncLocalStorage<Hold>();

/**
 * Runs `action` while holding the lock of `object`, until its promise settles. The lock is fair and reentrant.
 *
 * ```ts
 * await synchronized(account, async () => save(await load(account)));
 * ```
 */
export async function synchronized<T>(object: object, action: () => T | PromiseLike<T>): Promise<T> {
  let monitor = monitors.get(object);
  if (!monitor) {
    if (Object(object) !== object) throw new TypeError(`Only an object has a lock, and ${typeof object} was given.`);
    monitors.set(object, (monitor = new Monitor(object)));
  }
  const hold = monitor.newHold(current.getStore());
  if (hold.gate.inner !== hold)
    await new Promise<void>((grant, refuse) => request({ hold, blocked: activeHolds(hold.context), grant, refuse }));
  try {
    return await current.run(hold, action);
  } finally {
    monitor.finish(hold);
  }
}

function request(request: Request): void {
  request.hold.monitor.request(request);
  watchForDeadlock(request);
}

function heldMonitor(object: object, operation: string): Monitor {
  const monitor = monitors.get(object);
  if (monitor?.heldBy(current.getStore())) return monitor;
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
export async function wait(object: object, options: WaitOptions | number = {}): Promise<boolean> {
  const { timeout = Infinity, signal }: WaitOptions = typeof options === "number" ? { timeout: options } : options;
  const monitor = heldMonitor(object, "wait");
  if (!(timeout >= 0)) throw new RangeError(`The timeout of wait() must be 0 or more, and is ${timeout}.`);
  if (signal?.aborted) throw signal.reason;
  const hold = monitor.suspend();
  const blocked = activeHolds(current.getStore());
  const outcome = await new Promise<"notified" | "timeout" | "aborted">((resolve) => {
    let timer: NodeJS.Timeout | undefined;
    // Whichever comes first takes the task off the list, so no notification is spent on one that has left.
    const wake = (cause: Parameters<typeof resolve>[0]) => {
      monitor.waiters.delete(onNotify);
      signal?.removeEventListener("abort", onAbort);
      clearTimeout(timer);
      request({ hold, blocked, grant: () => resolve(cause) });
    };
    const onNotify = () => wake("notified");
    const onAbort = () => wake("aborted");
    const sleep = (left: number) =>
      (timer = setTimeout(
        () => (left > LONGEST_TIMER ? sleep(left - LONGEST_TIMER) : wake("timeout")),
        Math.min(left, LONGEST_TIMER),
      ));
    monitor.waiters.add(onNotify);
    signal?.addEventListener("abort", onAbort);
    if (timeout !== Infinity) sleep(timeout);
  });
  if (outcome === "aborted") throw signal!.reason;
  return outcome === "notified";
}

/** Wakes the task that has waited longest on `object`. It runs once the caller has released the lock. */
export function notify(object: object): void {
  const [first] = heldMonitor(object, "notify").waiters;
  first?.();
}

/** Wakes every task that waits on `object`. */
export function notifyAll(object: object): void {
  for (const wake of [...heldMonitor(object, "notifyAll").waiters]) wake();
}
