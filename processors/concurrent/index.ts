export { Synchronized } from "./annotations.js";
export { DeadlockError, IllegalMonitorStateError } from "./errors.js";
export { SharedMonitor } from "./shared-monitor.js";
export {
  detached,
  notify,
  notifyAll,
  synchronized,
  SynchronizedCall,
  wait,
  type LockOptions,
  type WaitOptions,
} from "./synchronized.js";
