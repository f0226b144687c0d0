import { SharedMonitor } from "ts-apt/concurrent";

const CAPACITY = 4;
const [PUT, TAKEN] = [CAPACITY, CAPACITY + 1];

/** A bounded buffer of integers for worker threads. Hand its `shared` to a worker, which makes its own from that. */
export class ThreadBuffer {
  private readonly monitor: SharedMonitor;

  constructor(
    readonly shared = {
      lock: new SharedMonitor().buffer,
      cells: new Int32Array(new SharedArrayBuffer(4 * (CAPACITY + 2))),
    },
  ) {
    this.monitor = new SharedMonitor(shared.lock);
  }

  put(item: number): void {
    const { cells } = this.shared;
    this.monitor.synchronized(() => {
      while (cells[PUT] - cells[TAKEN] === CAPACITY) this.monitor.wait();
      cells[cells[PUT]++ % CAPACITY] = item;
      this.monitor.notifyAll();
    });
  }

  take(): number {
    const { cells } = this.shared;
    return this.monitor.synchronized(() => {
      while (cells[PUT] === cells[TAKEN]) this.monitor.wait();
      this.monitor.notifyAll();
      return cells[cells[TAKEN]++ % CAPACITY];
    });
  }
}
