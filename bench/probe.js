// Preloaded into a measured process: tells its peak memory at the end, and its live heap on a signal.
const fs = require("node:fs");

let ended = 0;

/** On Linux, that of the processes which it has started and which still run, as TypeScript 7 does. */
function peakOfChildren() {
  const read = (name) => {
    try {
      return fs.readFileSync(name, "utf8");
    } catch {
      return "";
    }
  };
  const children = read(`/proc/self/task/${process.pid}/children`).match(/\d+/g) ?? [];
  return children.reduce((sum, pid) => sum + Number(/VmHWM:\s*(\d+)/.exec(read(`/proc/${pid}/status`))?.[1] ?? 0), 0);
}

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
process.on("exit", () => tell((process.resourceUsage().maxRSS + peakOfChildren() + ended) * 1024));
if (globalThis.gc) {
  process.on("SIGUSR2", () => {
    globalThis.gc();
    tell(process.memoryUsage().heapUsed);
  });
}
