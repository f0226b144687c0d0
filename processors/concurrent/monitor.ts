// JavaScript has no threads to own a lock, so a call of `synchronized` owns it, with all the work that it starts.
// Calls nested in it queue among themselves: `Promise.all([this.a(), this.b()])` inside a lock still runs one by one.

/** Something that lets one hold in at a time: a monitor, or a hold for the calls nested in it. */
class Gate {
  inner: Hold | undefined;
  /** In order of arrival. */
  queue: Set<Request> | undefined;
}

/** One call of `synchronized`. */
export class Hold extends Gate {
  isFinished = false;
  /** Its task is in `wait`, and has given the monitor up. */
  isSuspended = false;
  /** What the work inside it is waiting for. */
  pending: Set<Request> | undefined;

  constructor(
    readonly monitor: Monitor,
    /** The hold inside which this call was made, of whichever monitor. */
    readonly context: Hold | undefined,
    public gate: Gate,
  ) {
    super();
  }
}

export interface Request {
  /** The hold to let in: a new one, or the outermost of a task that comes back from `wait`. */
  readonly hold: Hold;
  /** The holds that cannot finish before this request is granted. */
  readonly blocked: readonly Hold[];
  grant(): void;
  /** A task that comes back from `wait` must get its lock, and cannot be refused. */
  readonly refuse?: (error: Error) => void;
}

export function activeHolds(context: Hold | undefined): Hold[] {
  const holds: Hold[] = [];
  for (let hold = context; hold; hold = hold.context) if (!hold.isFinished && !hold.isSuspended) holds.push(hold);
  return holds;
}

export class Monitor extends Gate {
  /** The wake-ups of the tasks in `wait`, in order of arrival. */
  readonly waiters = new Set<() => void>();

  constructor(readonly object: object) {
    super();
  }

  /** The innermost hold of this monitor that the running code is inside. */
  heldBy(context: Hold | undefined): Hold | undefined {
    let hold = context;
    while (hold && (hold.monitor !== this || hold.isFinished || hold.isSuspended)) hold = hold.context;
    return hold;
  }

  /** A hold that is inside already if `hold.gate.inner` is it, and that must be `request`ed otherwise. */
  newHold(context: Hold | undefined): Hold {
    // Work that outlives its hold must not keep a chain of finished ones alive.
    while (context?.isFinished) context = context.context;
    const hold = new Hold(this, context, this.heldBy(context) ?? this);
    hold.gate.inner ??= hold;
    return hold;
  }

  request(request: Request): void {
    (request.hold.gate.queue ??= new Set()).add(request);
    for (const hold of request.blocked) (hold.pending ??= new Set()).add(request);
    advance(request.hold.gate);
  }

  withdraw(request: Request): void {
    request.hold.gate.queue?.delete(request);
    for (const hold of request.blocked) hold.pending?.delete(request);
  }

  /** The lock stays held until nested calls that nobody awaited have finished too. */
  finish(hold: Hold): void {
    hold.isFinished = true;
    advance(hold);
  }

  /** Gives the monitor up, however deeply it is held. Returns the outermost hold, to be requested again. */
  suspend(): Hold {
    const outermost = this.inner!;
    for (let hold: Hold | undefined = outermost; hold; hold = hold.inner) {
      hold.isSuspended = true;
      // Nested calls that wait their turn may be the very ones that will notify.
      for (const request of hold.queue ?? []) {
        request.hold.gate = this;
        (this.queue ??= new Set()).add(request);
      }
      hold.queue = undefined;
    }
    this.inner = undefined;
    advance(this);
    return outermost;
  }
}

/** Lets the next request in, or, when a finished hold is empty, frees the gate around it. */
function advance(start: Gate): void {
  for (let gate = start; !gate.inner;) {
    const [next] = gate.queue ?? [];
    if (next) {
      next.hold.monitor.withdraw(next);
      gate.inner = next.hold;
      for (let hold: Hold | undefined = next.hold; hold; hold = hold.inner) hold.isSuspended = false;
      return next.grant();
    }
    if (!(gate instanceof Hold) || !gate.isFinished || gate.gate.inner !== gate) return;
    gate = gate.gate;
    gate.inner = undefined;
  }
}
