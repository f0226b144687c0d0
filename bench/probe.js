// Preloaded into a measured process: tells its peak memory at the end, and its live heap on a signal.
const fs = require("node:fs");

/** On Linux, that of the processes which it has started and which still run, as TypeScript 7 does. */
function peakOfChildren() {
  const read = (name) => (fs.existsSync(name) ? fs.readFileSync(name, "utf8") : "");
  const children = read(`/proc/self/task/${process.pid}/children`).match(/\d+/g) ?? [];
  return children.reduce((sum, pid) => sum + Number(/VmHWM:\s*(\d+)/.exec(read(`/proc/${pid}/status`))?.[1] ?? 0), 0);
}

const tell = (value) => fs.writeFileSync(process.env.PROBE_FILE, String(value));
process.on("exit", () => tell((process.resourceUsage().maxRSS + peakOfChildren()) * 1024));
if (globalThis.gc) {
  process.on("SIGUSR2", () => {
    globalThis.gc();
    tell(process.memoryUsage().heapUsed);
  });
}
