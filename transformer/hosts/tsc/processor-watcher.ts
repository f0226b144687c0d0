import fs from "node:fs";
import { stateOf } from "../../compiler/text-file.js";

/**
 * tsc watches only its own inputs, and a plugin cannot add to them. So when a processor changes, the tsconfig gets a
 * new modification time, on which `--watch` and `-b --watch` both build again.
 */
export class ProcessorWatcher {
  private readonly listeners = new Map<string, fs.StatsListener>();

  watch(fileNames: readonly string[], configFilePath: string): void {
    for (const [fileName, listener] of this.listeners) {
      if (fileNames.includes(fileName)) continue;
      fs.unwatchFile(fileName, listener);
      this.listeners.delete(fileName);
    }
    for (const fileName of fileNames) {
      if (this.listeners.has(fileName) || fileName.includes("/node_modules/")) continue;
      // Node's own comparison takes a file that comes back for the one that it last saw.
      let state = stateOf(fileName);
      const listener: fs.StatsListener = () => {
        if (state !== (state = stateOf(fileName))) fs.utimes(configFilePath, new Date(), new Date(), () => {});
      };
      this.listeners.set(fileName, listener);
      fs.watchFile(fileName, { persistent: false, interval: 100 }, listener);
    }
  }
}
