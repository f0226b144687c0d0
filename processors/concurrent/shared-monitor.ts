import { threadId } from "node:worker_threads";
import { IllegalMonitorStateError } from "./errors.js";

// The cells of the shared buffer. Threads take tickets and are served in that order, which makes the lock fair.
const NEXT_TICKET = 0;
const SERVING = 1;
const OWNER = 2;
const DEPTH = 3;
const NOTIFICATIONS = 4;
const BYTES = 5 * Int32Array.BYTES_PER_ELEMENT;

/**
 * A monitor for worker threads: reentrant and fair. Its methods block the calling thread, as Java's do.
 *
 * ```ts
 * const monitor = new SharedMonitor();
 * new Worker(file, { workerData: monitor.buffer }); // there: new SharedMonitor(workerData)
 * ```
 */
export class SharedMonitor {
  readonly #cells: Int32Array;

  /** Takes the `buffer` of another thread's monitor, to share its lock. */
  constructor(readonly buffer: SharedArrayBuffer = new SharedArrayBuffer(BYTES)) {
    if (Object.prototype.toString.call(buffer) !== "[object SharedArrayBuffer]" || buffer.byteLength !== BYTES) {
      throw new TypeError("A SharedMonitor takes the 'buffer' of another one, or nothing.");
    }
    this.#cells = new Int32Array(buffer);
  }

  /** Runs `action`, which must be synchronous, while holding the lock. */
  synchronized<T>(action: () => T): T {
    this.lock();
    try {
      const result = action();
      if (typeof (result as PromiseLike<unknown> | undefined)?.then !== "function") return result;
      throw new TypeError("A SharedMonitor is held by a thread, not by a task, so its action must be synchronous.");
    } finally {
      this.unlock();
    }
  }

  lock(): void {
    if (this.#isOwner()) Atomics.add(this.#cells, DEPTH, 1);
    else this.#acquire(1);
  }

  unlock(): void {
    this.#assertOwner("unlock");
    if (Atomics.sub(this.#cells, DEPTH, 1) === 1) this.#release();
  }

  /** Gives up the lock until notified, and takes it again. False if the time ran out. It may wake early: loop. */
  wait(timeout = Infinity): boolean {
    this.#assertOwner("wait");
    if (!(timeout >= 0)) throw new RangeError(`The timeout of wait() must be 0 or more, and is ${timeout}.`);
    const depth = Atomics.load(this.#cells, DEPTH);
    // Read under the lock: a notification between releasing and sleeping then keeps the thread from sleeping.
    const seen = Atomics.load(this.#cells, NOTIFICATIONS);
    this.#release();
    const outcome = Atomics.wait(this.#cells, NOTIFICATIONS, seen, timeout);
    this.#acquire(depth);
    return outcome !== "timed-out";
  }

  notify(): void {
    this.#wake("notify", 1);
  }

  notifyAll(): void {
    this.#wake("notifyAll", Infinity);
  }

  #wake(operation: string, count: number): void {
    this.#assertOwner(operation);
    Atomics.add(this.#cells, NOTIFICATIONS, 1);
    Atomics.notify(this.#cells, NOTIFICATIONS, count);
  }

  #acquire(depth: number): void {
    const ticket = Atomics.add(this.#cells, NEXT_TICKET, 1);
    for (let serving; (serving = Atomics.load(this.#cells, SERVING)) !== ticket;)
      Atomics.wait(this.#cells, SERVING, serving);
    Atomics.store(this.#cells, OWNER, threadId + 1);
    Atomics.store(this.#cells, DEPTH, depth);
  }

  #release(): void {
    Atomics.store(this.#cells, OWNER, 0);
    Atomics.add(this.#cells, SERVING, 1);
    Atomics.notify(this.#cells, SERVING);
  }

  #isOwner(): boolean {
    return Atomics.load(this.#cells, OWNER) === threadId + 1;
  }

  #assertOwner(operation: string): void {
    if (!this.#isOwner())
      throw new IllegalMonitorStateError(`${operation}() needs the monitor's lock, which this thread does not hold.`);
  }
}
