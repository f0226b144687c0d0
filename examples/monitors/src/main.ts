import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { Account } from "./account.js";
import { TaskBuffer } from "./task-buffer.js";
import { ThreadBuffer } from "./thread-buffer.js";

const numbers = Array.from({ length: 100 }, (_, index) => index + 1);
const sum = (items: number[]) => items.reduce((total, item) => total + item);

const account = new Account();
await Promise.all([account.withdraw(50), ...numbers.map((amount) => account.deposit(amount))]);
console.log(`balance: ${account.balance}`);

const tasks = new TaskBuffer<number>(4);
const [taken] = await Promise.all([
  Promise.all(numbers.map(() => tasks.take())),
  ...numbers.map((item) => tasks.put(item)),
]);
console.log(`taken by tasks: ${sum(taken)}`);

const { shared } = new ThreadBuffer();
const run = async (role: string): Promise<number> => {
  const [result] = await once(
    new Worker(new URL("worker.js", import.meta.url), { workerData: { shared, role, count: 100 } }),
    "message",
  );
  return result;
};
console.log(`taken by threads: ${sum(await Promise.all(["producer", "producer", "consumer", "consumer"].map(run)))}`);
