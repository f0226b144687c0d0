// Preloaded into a measured process: tells its peak memory and processor time at the end, and its live heap on a signal.
const fs = require("node:fs");

let ended = 0;

function read(name) {
  try {
    return fs.readFileSync(name, "utf8");
  } catch {
    return "";
  }
}

/** On Linux, over the processes which it has started and which still run, as TypeScript 7 does. */
const sumOfChildren = (valueOf) =>
  (read(`/proc/self/task/${process.pid}/children`).match(/\d+/g) ?? []).reduce((sum, pid) => sum + valueOf(pid), 0);

const peakOfChildren = () =>
  sumOfChildren((pid) => Number(/VmHWM:\s*(\d+)/.exec(read(`/proc/${pid}/status`))?.[1] ?? 0));

/** In milliseconds, with the children that have ended. The kernel counts in hundredths of a second. */
const cpuOf = (pid) =>
  10 *
  read(`/proc/${pid}/stat`)
    .split(") ")
    .at(-1)
    .split(" ")
    .slice(11, 15)
    .reduce((sum, ticks) => sum + Number(ticks), 0);

// tsc 7's script waits for its binary, whose peak is gone when it has ended. So it is read while the binary runs.
if (/typescript7[/\\]bin[/\\]tsc$/.test(process.argv[1] ?? "")) {
  const processes = require("node:child_process");
  processes.execFileSync = (...args) => {
    let peak = 0;
    const timer = setInterval(() => (peak = Math.max(peak, peakOfChildren())), 25);
    processes.spawn(...args).on("exit", () => (clearInterval(timer), (ended = peak)));
  };
  require("node:module").syncBuiltinESMExports();
}

const tell = (value) => fs.writeFileSync(process.env.PROBE_FILE, String(value));
process.on("exit", () => {
  tell((process.resourceUsage().maxRSS + peakOfChildren() + ended) * 1024);
  fs.writeFileSync(`${process.env.PROBE_FILE}.cpu`, String(cpuOf("self") + sumOfChildren(cpuOf)));
});
if (globalThis.gc) {
  process.on("SIGUSR2", () => {
    globalThis.gc();
    tell(process.memoryUsage().heapUsed);
  });
}
