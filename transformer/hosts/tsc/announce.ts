import fs from "node:fs";
import path from "node:path";
import { replaceFile } from "../../compiler/text-file.js";

/**
 * tsc starts to watch folders only after its first build, and so misses the files that this build has generated. Each
 * rebuild would add them anew. One of them is therefore put in place once more, which makes tsc list them all.
 */
export function announce(fileName: string): void {
  setImmediate(() => {
    const temporary = path.join(path.dirname(fileName), `.again.${process.pid}.ts-apt-tmp`);
    try {
      fs.copyFileSync(fileName, temporary);
      replaceFile(temporary, fileName);
    } catch {
      // It has been removed since, which tsc sees too.
    }
  });
}
