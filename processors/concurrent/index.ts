export { Synchronized } from "./annotations.js";
export { DeadlockError, IllegalMonitorStateError } from "./errors.js";
export { SharedMonitor } from "./shared-monitor.js";
export { notify, notifyAll, synchronized, wait, type WaitOptions } from "./synchronized.js";
