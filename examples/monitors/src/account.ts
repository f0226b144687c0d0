import { setImmediate as pause } from "node:timers/promises";
import { notifyAll, Synchronized, wait } from "ts-apt/concurrent";

export class Account {
  balance = 0;

  /** Without `@Synchronized`, deposits that overlap in the pause would overwrite each other. */
  @Synchronized
  async deposit(amount: number): Promise<void> {
    const before = this.balance;
    await pause();
    this.balance = before + amount;
    notifyAll(this);
  }

  @Synchronized
  async withdraw(amount: number): Promise<void> {
    while (this.balance < amount) await wait(this);
    await this.deposit(-amount);
  }
}
