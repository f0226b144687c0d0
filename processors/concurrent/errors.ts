/** `wait`, `notify` or `unlock` was called without holding the lock. */
export class IllegalMonitorStateError extends Error {
  override readonly name = "IllegalMonitorStateError";
}

/** Tasks wait for each other's locks. One of them gets this error, which lets the others go on. */
export class DeadlockError extends Error {
  override readonly name = "DeadlockError";

  constructor(
    message: string,
    /** The locked objects: the holder of each waits for the next, and the holder of the last for the first. */
    readonly cycle: readonly object[],
  ) {
    super(message);
  }
}
