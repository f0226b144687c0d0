import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import vm from "node:vm";
import { stateOf, writeCacheFile } from "../../compiler/text-file.js";
import { hash } from "../../model/hash.js";

/** In milliseconds. */
const WORTH_CACHING = 500;

/** Compiling code is a good part of a small build, so V8's result is kept beside the installed packages. */
export function compileCached(fileName: string, code: string, home: string): (...args: unknown[]) => void {
  const key = hash([process.version, process.arch, stateOf(fileName), code.length].join());
  const folder = home.includes("node_modules")
    ? home.replace(/(?<=[/\\]node_modules)[/\\].*/, "")
    : path.join(home, "node_modules");
  const cacheName = path.join(folder, ".cache/ts-apt", `${path.basename(fileName, ".js")}-${key}.v8`);
  const cachedData = fs.existsSync(cacheName) ? unseal(fs.readFileSync(cacheName)) : undefined;
  const script = new vm.Script(code, { filename: fileName, cachedData });
  if (!cachedData || script.cachedDataRejected) {
    process.once("exit", () => {
      // After a build that did next to nothing, the cache would hold next to nothing.
      if (performance.now() > WORTH_CACHING) writeCacheFile(cacheName, seal(script.createCachedData()));
    });
  }
  return script.runInThisContext() as () => void;
}

// V8 trusts the data that it is given, so a damaged file must not reach it.
const checksumOf = (data: Buffer) => createHash("sha1").update(data).digest();
const seal = (data: Buffer) => Buffer.concat([checksumOf(data), data]);
const unseal = (file: Buffer) =>
  checksumOf(file.subarray(20)).equals(file.subarray(0, 20)) ? file.subarray(20) : undefined;
