const { once } = require("node:events");
const { Worker } = require("node:worker_threads");
const fc = require("fast-check");
const {
  DeadlockError,
  detached,
  IllegalMonitorStateError,
  notify,
  notifyAll,
  SharedMonitor,
  synchronized,
  wait,
} = require("ts-apt/concurrent");
const { build, run } = require("../support/compile.js");
const { sleep } = require("../support/project.js");

const IMPORTS = `import { Synchronized } from "ts-apt/concurrent";\n`;

/** Seeded pauses of different kinds, which shuffle the order of tasks. */
function pauses(seed) {
  const kinds = fc.sample(fc.nat(9), { seed, numRuns: 997 });
  let index = 0;
  return () => (kinds[index++ % kinds.length] < 8 ? Promise.resolve() : new Promise(setImmediate));
}

test("@Synchronized loses no update among 10,000 tasks, and serves them in order", async () => {
  const { Account, Savings } = run(`${IMPORTS}export class Account {
      static opened = 0; balance = 0; order: number[] = [];
      @Synchronized async deposit(id: number, pause: () => Promise<void>) { const before = await this.read(); await pause(); this.balance = before + 1; this.order.push(id); }
      @Synchronized private async read() { return this.balance; }
      @Synchronized static async open(pause: () => Promise<void>) { const before = Account.opened; await pause(); Account.opened = before + 1; }
    }
    export class Savings extends Account {}`);
  const [account, pause, ids] = [new Account(), pauses(1), Array.from({ length: 10_000 }, (_, id) => id)];
  await Promise.all(ids.flatMap((id) => [account.deposit(id, pause), (id % 2 ? Account : Savings).open(pause)]));
  expect([account.balance, Account.opened, account.order]).toEqual([10_000, 10_000, ids]);
});

test.each([2, 3])("no wake-up is lost among 10,000 producers and consumers (seed %i)", async (seed) => {
  const [pause, items, taken] = [pauses(seed), [], []];
  const until = async (condition, timeout) => {
    while (!condition()) await wait(items, timeout);
  };
  const put = (item) =>
    synchronized(items, () =>
      until(() => items.length < 4)
        .then(pause)
        .then(() => (items.push(item), notifyAll(items))),
    );
  const take = (timeout) =>
    synchronized(items, () =>
      until(() => items.length, timeout).then(() => (taken.push(items.shift()), notifyAll(items))),
    );
  const lanes = Array.from({ length: 20 }, async (_, lane) => {
    for (let index = 0; index < 500; index++)
      await pause().then(() => (lane % 2 ? put(lane * 500 + index) : take(lane ? undefined : 1)));
  });
  await Promise.all(lanes);
  expect([new Set(taken).size, items]).toEqual([5000, []]);
});

test("calls started side by side inside a lock run one by one, and keep it until they finish", async () => {
  const [lock, log] = [{}, []];
  const step = (name) =>
    synchronized(lock, async () => log.push(`${name} in`) && sleep(5).then(() => log.push(`${name} out`)));
  let late;
  const outer = synchronized(lock, () => {
    void step("a");
    void step("b");
    late = sleep(1).then(() => step("late"));
  });
  await Promise.all([outer, step("other")]);
  await late;
  expect(log).toEqual(["a in", "a out", "b in", "b out", "other in", "other out", "late in", "late out"]);
});

test("wait gives up every level of the lock, also to calls nested beside it", async () => {
  const lock = {};
  const waiting = synchronized(lock, () => synchronized(lock, () => wait(lock)));
  await synchronized(lock, () => notify(lock));
  const both = synchronized(lock, () =>
    Promise.all([synchronized(lock, () => sleep(1).then(() => wait(lock))), synchronized(lock, () => notify(lock))]),
  );
  expect([await waiting, await both]).toEqual([true, [true, undefined]]);
});

test("a timeout, a throw and an abort all release the lock, and spend no notification", async () => {
  const [lock, controller] = [{}, new AbortController()];
  expect(await synchronized(lock, () => wait(lock, { timeout: 1 }))).toBe(false);
  await expect(synchronized(lock, () => Promise.reject(new Error("thrown")))).rejects.toThrow("thrown");
  const aborted = synchronized(lock, () => wait(lock, { signal: controller.signal }).finally(() => notifyAll(lock)));
  const patient = synchronized(lock, () => wait(lock));
  controller.abort(new Error("stop"));
  await expect(aborted).rejects.toThrow("stop");
  expect(await patient).toBe(true);
});

test("a timer of a call that has ended, and detached work, wait for the lock", async () => {
  const [lock, log] = [{}, []];
  const step = (name) => synchronized(lock, () => log.push(name));
  const later = [];
  await synchronized(lock, async () => {
    await synchronized(lock, () => void later.push(sleep(1).then(() => step("timer"))));
    later.push(detached(() => step("detached")));
    await sleep(20);
    log.push("holder");
  });
  await Promise.all(later);
  expect(log).toEqual(["holder", "detached", "timer"]);
});

test("calls that wait side by side each get their turn, however they are notified", async () => {
  const [lock, items] = [{}, []];
  const take = () =>
    synchronized(lock, async () => {
      while (!items.length) await wait(lock);
      return items.shift();
    });
  for (const signal of [notify, notifyAll]) {
    const three = synchronized(lock, () => Promise.all([take(), synchronized(lock, take), take()]));
    for (const item of "abc") await sleep(1).then(() => synchronized(lock, () => (items.push(item), signal(lock))));
    expect((await three).sort()).toEqual([..."abc"]);
  }
});

test("a wait that its call does not outlast hangs no lock, and spends no notification", async () => {
  const lock = {};
  await synchronized(lock, () => void wait(lock));
  const raced = () => synchronized(lock, () => Promise.race([wait(lock), sleep(1)]));
  await synchronized(lock, () => raced().then(() => notifyAll(lock)));
  const patient = synchronized(lock, () => wait(lock));
  await synchronized(lock, () => notify(lock));
  expect(await patient).toBe(true);
});

test("the wait for a lock ends with a timeout or a signal, and the others go on", async () => {
  const [lock, controller, action] = [{}, new AbortController(), jest.fn()];
  const holder = synchronized(lock, () => sleep(20), { timeout: 0 });
  const results = Promise.allSettled([
    synchronized(lock, action, { timeout: 1 }),
    synchronized(lock, action, { signal: controller.signal }),
    synchronized(lock, action, { signal: AbortSignal.abort("before") }),
    synchronized(lock, action, { timeout: -1 }),
    synchronized(lock, () => "done", { timeout: 5000 }),
  ]);
  controller.abort("stop");
  await holder;
  expect((await results).map(({ reason, value }) => reason?.name ?? reason ?? value)).toEqual([
    "TimeoutError",
    "stop",
    "before",
    "RangeError",
    "done",
  ]);
  expect(action).not.toHaveBeenCalled();
});

test("waiting or notifying without the lock throws", async () => {
  const lock = {};
  const holder = synchronized(lock, () => sleep(5));
  await expect(wait(lock)).rejects.toThrow(IllegalMonitorStateError);
  for (const signal of [notify, notifyAll]) expect(() => signal(lock)).toThrow("needs the object's lock");
  await expect(synchronized("text", () => {})).rejects.toThrow("Only an object has a lock");
  await holder;
});

test("a deadlock is reported with its cycle, and the other tasks go on", async () => {
  const locks = ["a", "b", "c"].map((name) => ({ name }));
  const results = await Promise.allSettled(
    locks.map((lock, index) =>
      synchronized(lock, () => sleep(1).then(() => synchronized(locks[(index + 1) % 3], () => "done"))),
    ),
  );
  const [{ reason }, ...others] = results.sort((a, b) => b.status.localeCompare(a.status));
  expect([reason instanceof DeadlockError, new Set(reason.cycle), others.map(({ value }) => value)]).toEqual([
    true,
    new Set(locks),
    ["done", "done"],
  ]);
  expect(reason.message).toMatch(/Object\(a\)#1 -> Object\(b\)#2 -> Object\(c\)#3 -> Object\(a\)#1/);
});

test("a call that nobody awaits is no deadlock", async () => {
  const [a, b] = [{}, {}];
  let detached;
  await Promise.all([
    synchronized(b, () => sleep(2).then(() => synchronized(a, () => {}))),
    synchronized(a, () => ((detached = synchronized(b, () => "done")), sleep(10))),
  ]);
  expect(await detached).toBe("done");
});

test.each([
  ["class A { @Synchronized run() {} }", "Declare it 'async'"],
  ["class A { @Synchronized async *run() {} }", "generator"],
  ["abstract class A { @Synchronized abstract run(): Promise<void> }", "no body"],
  ["@Synchronized async function run() {}", "not a method of a class"],
])("%s is an error at the annotation", (source, reason) => {
  expect(build(IMPORTS + source).errors).toEqual([
    expect.objectContaining({ text: "@Synchronized", message: expect.stringContaining(reason) }),
  ]);
});

describe("SharedMonitor", () => {
  test("two threads lose no update and no wake-up", async () => {
    const script = `const { SharedMonitor } = require(${JSON.stringify(require.resolve("ts-apt/concurrent"))});
      const { buffer, cells, me, spins } = require("node:worker_threads").workerData;
      const monitor = new SharedMonitor(buffer);
      for (let i = 0; i < 10000; i++) {
        monitor.synchronized(() => { const before = cells[0]; for (let spin = 0; spin < spins[i % spins.length]; spin++); cells[0] = before + 1; });
        if (i % 5 === 0) monitor.synchronized(() => monitor.synchronized(() => { while (cells[1] % 2 !== me) monitor.wait(); cells[1]++; monitor.notify(); }));
      }`;
    const [{ buffer }, cells] = [new SharedMonitor(), new Int32Array(new SharedArrayBuffer(8))];
    const workers = [0, 1].map(
      (me) =>
        new Worker(script, {
          eval: true,
          workerData: { buffer, cells, me, spins: fc.sample(fc.nat(300), { seed: me, numRuns: 101 }) },
        }),
    );
    await Promise.all(workers.map((worker) => once(worker, "exit")));
    expect([...cells]).toEqual([20_000, 4000]);
  });

  test("misuse throws, and a throw releases the lock", () => {
    const monitor = new SharedMonitor();
    expect(monitor.synchronized(() => monitor.wait(1))).toBe(false);
    expect(() => monitor.synchronized(async () => {})).toThrow("must be synchronous");
    for (const method of ["wait", "notify", "notifyAll", "unlock"])
      expect(() => monitor[method]()).toThrow(IllegalMonitorStateError);
    expect(() => new SharedMonitor(new ArrayBuffer(20))).toThrow("'buffer' of another one");
  });
});
