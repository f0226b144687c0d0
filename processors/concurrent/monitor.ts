// JavaScript has no threads to own a lock, so a call of `synchronized` owns it, with the work that it starts while it
// runs. Calls nested in it queue among themselves: `Promise.all([this.a(), this.b()])` inside a lock still runs one by one.
import { Queue, type Place } from "./queue.js";

/** Something that lets one hold in at a time: a monitor, or a hold for the calls nested in it. */
class Gate {
  inner: Hold | undefined;
  queue: Queue<Request> | undefined;
}

/** One call of `synchronized`. */
export class Hold extends Gate {
  isFinished = false;
  /** False before its turn, and while it has given the monitor up. */
  isIn = false;
  /** Whether it stands in its gate's queue. */
  isQueued = false;
  /** The calls of `wait` in it, or in the holds nested in it, that have not got the lock back. */
  sleepers = 0;
  /** Ends its own call of `wait`, and tells when it has the lock again. */
  abandon: ((then: () => void) => void) | undefined;
  /** What the work inside it is waiting for. */
  pending: Set<Request> | undefined;

  constructor(
    readonly monitor: Monitor,
    /** The hold inside which this call was made, of whichever monitor. */
    readonly context: Hold | undefined,
    readonly gate: Gate,
  ) {
    super();
  }
}

export interface Request {
  readonly hold: Hold;
  /** Where it queues: at the hold's gate to get in, or at the hold itself to go on after `wait`. */
  readonly gate: Gate;
  /** The holds that cannot finish before this request is granted. */
  readonly blocked: readonly Hold[];
  /** Missing for a hold that comes back only to let in what is nested in it. */
  readonly grant?: () => void;
  /** A task that comes back from `wait` must get its lock, and cannot be refused. */
  readonly refuse?: (error: unknown) => void;
  place?: Place<Request>;
}

/** Not by its class, since another copy of the runtime may have made it. */
const isHold = (gate: Gate): gate is Hold => "monitor" in gate;

const NONE: readonly Hold[] = [];

/** The holds that running code is inside. Work that outlives the call which started it is inside none. */
export function activeHolds(context: Hold | undefined): readonly Hold[] {
  if (!context) return NONE;
  const holds: Hold[] = [];
  for (let hold: Hold | undefined = context; hold && !hold.isFinished; hold = hold.context)
    if (hold.isIn) holds.push(hold);
  return holds;
}

export class Monitor extends Gate {
  /** The wake-ups of the tasks in `wait`. */
  readonly waiters = new Queue<() => void>();

  constructor(readonly object: object) {
    super();
  }

  /** The innermost call for this monitor that the running code is inside. */
  holdAround(context: Hold | undefined): Hold | undefined {
    for (let hold = context; hold && !hold.isFinished; hold = hold.context) if (hold.monitor === this) return hold;
    return undefined;
  }

  /** A hold that must be `request`ed, unless it `isIn` already. */
  newHold(context: Hold | undefined): Hold {
    const around = this.holdAround(context);
    // Work that outlives its hold must not keep a chain of finished ones alive.
    const hold = new Hold(this, context?.isFinished ? undefined : context, around ?? this);
    hold.isIn = !hold.gate.inner && (around?.isIn ?? true);
    if (hold.isIn) hold.gate.inner = hold;
    return hold;
  }

  request(request: Request): void {
    const { gate, hold } = request;
    hold.isQueued ||= gate !== hold;
    request.place = (gate.queue ??= new Queue()).add(request);
    for (const blocked of request.blocked) (blocked.pending ??= new Set()).add(request);
    if (!isHold(gate) || gate.isIn) advance(gate);
    else if (!gate.isQueued) this.request({ hold: gate, gate: gate.gate, blocked: NONE });
  }

  withdraw(request: Request): void {
    request.place?.queue?.remove(request.place);
    for (const blocked of request.blocked) blocked.pending?.delete(request);
  }

  /** The lock stays held until nested calls that nobody awaited have finished too. */
  finish(hold: Hold): void {
    hold.isFinished = true;
    advance(hold);
  }

  /** Gives the monitor up, however deeply it is held, as soon as no nested call runs. */
  sleep(hold: Hold): void {
    countSleeper(hold, 1);
    advance(hold);
  }
}

function countSleeper(innermost: Hold, change: number): void {
  for (let hold: Gate = innermost; isHold(hold); hold = hold.gate) hold.sleepers += change;
}

/** Lets the next request in. A hold that is empty, and has finished or has someone in `wait`, frees the gate around it. */
function advance(start: Gate): void {
  for (let gate = start; !gate.inner && (!isHold(gate) || gate.isIn);) {
    const next = gate.queue?.first?.item;
    if (next) {
      const { hold, grant } = next;
      hold.monitor.withdraw(next);
      if (hold === gate) {
        countSleeper(hold, -1);
        // Others in it may have their turn to come, or be waiting still, and it may be waiting for them.
        if (hold.sleepers || hold.queue!.first) setImmediate(advance, hold);
      } else [gate.inner, hold.isIn, hold.isQueued] = [hold, true, false];
      if (grant) return grant();
      gate = hold;
    } else if (isHold(gate) && (gate.isFinished || gate.sleepers)) {
      gate.isIn = false;
      gate = gate.gate;
      gate.inner = undefined;
    } else return;
  }
}

/** The outermost of the holds that a request is waiting for. */
export function holderOf(request: Request): Hold | undefined {
  let { gate } = request;
  while (isHold(gate) && !gate.isIn) gate = gate.gate;
  return gate.inner;
}
