import { notifyAll, Synchronized, wait } from "ts-apt/concurrent";

/** A bounded buffer for the tasks of one thread. */
export class TaskBuffer<T> {
  private readonly items: T[] = [];

  constructor(private readonly capacity: number) {}

  @Synchronized
  async put(item: T): Promise<void> {
    while (this.items.length === this.capacity) await wait(this);
    this.items.push(item);
    notifyAll(this);
  }

  @Synchronized
  async take(): Promise<T> {
    while (!this.items.length) await wait(this);
    notifyAll(this);
    return this.items.shift()!;
  }
}
