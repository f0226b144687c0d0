import { parentPort, workerData } from "node:worker_threads";
import { ThreadBuffer } from "./thread-buffer.js";

const buffer = new ThreadBuffer(workerData.shared);
let sum = 0;
for (let item = 1; item <= workerData.count; item++) {
  if (workerData.role === "producer") buffer.put(item);
  else sum += buffer.take();
}
parentPort!.postMessage(sum);
