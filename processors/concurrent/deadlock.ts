import { DeadlockError } from "./errors.js";
import { holderOf, type Request } from "./monitor.js";

/** A call that nobody awaits blocks nobody, but looks as if it did. A true cycle is still there after this long. */
const GRACE_MS = 100;

/** Refuses one request of the cycle that `request` closes, if it closes one. */
export function watchForDeadlock(request: Request): void {
  if (!request.blocked.length || !findCycle(request)) return;
  setTimeout(() => {
    const cycle = request.place?.queue ? findCycle(request) : undefined;
    const victim = cycle?.find(({ refuse }) => refuse);
    if (!cycle || !victim) return;
    const objects = cycle.map(({ hold }) => hold.monitor.object);
    const names = objects.map((object, index) => `${nameOf(object)}#${index + 1}`);
    const message = `Deadlock: ${[...names, names[0]].join(" -> ")}. The task that holds each of these locks waits for the next. Take locks in one order.`;
    victim.hold.monitor.withdraw(victim);
    victim.refuse!(new DeadlockError(message, objects));
  }, GRACE_MS);
}

/** The requests from `start` round to it, where the holder that each waits for is itself waiting for the next. */
function findCycle(start: Request): Request[] | undefined {
  const cameFrom = new Map<Request, Request | undefined>([[start, undefined]]);
  for (const [request] of cameFrom) {
    for (let holder = holderOf(request); holder; holder = holder.inner) {
      for (const next of holder.isFinished ? [] : (holder.pending ?? [])) {
        if (next !== start) {
          if (!cameFrom.has(next)) cameFrom.set(next, request);
          continue;
        }
        const cycle: Request[] = [];
        for (let step: Request | undefined = request; step; step = cameFrom.get(step)) cycle.unshift(step);
        return cycle;
      }
    }
  }
  return undefined;
}

function nameOf(object: object): string {
  if (typeof object === "function") return `class ${object.name}`;
  const { name } = object as { name?: unknown };
  return `${(object.constructor as { name?: string } | undefined)?.name ?? "Object"}${typeof name === "string" ? `(${name})` : ""}`;
}
