// Preloaded into a measured process: tells its peak memory at the end, and its live heap on a signal.
const fs = require("node:fs");

const tell = (value) => fs.writeFileSync(process.env.PROBE_FILE, String(value));
process.on("exit", () => tell(process.resourceUsage().maxRSS * 1024));
if (globalThis.gc) {
  process.on("SIGUSR2", () => {
    globalThis.gc();
    tell(process.memoryUsage().heapUsed);
  });
}
