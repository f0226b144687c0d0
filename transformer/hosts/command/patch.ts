// `ts-apt patch`: `ts-patch install`, for this project's TypeScript and no other.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { readSource, replaceFile } from "../../compiler/text-file.js";
import { isNativeVersion } from "../../compiler/versions.js";
import { upwards } from "../../model/paths.js";
import { findInstalled } from "../../read/packages.js";
import { findCompiler } from "../load-compiler.js";

/** Returns the exit code. */
export function patch(): number {
  const { directory, version } = findCompiler(process.cwd());
  if (isNativeVersion(version)) throw new Error(`TypeScript ${version} cannot be patched. Build with 'ts-apt build'.`);
  const library = path.join(directory, "lib");
  if (readSource(path.join(library, "typescript.js"))?.startsWith("/// tsp-module")) return 0;
  const isOwn = [...upwards(fs.realpathSync("."))].some((above) =>
    directory.startsWith(path.join(above, "node_modules", path.sep)),
  );
  if (!isOwn)
    throw new Error(
      `TypeScript is in '${directory}', which other projects may share, so it is not patched. Install it into node_modules, or build with 'ts-apt build'.`,
    );
  const patcher = findInstalled("ts-patch", process.cwd());
  if (!patcher) throw new Error("ts-apt finds no ts-patch. Install it, or run 'ts-apt init'.");
  // pnpm and Bun install hard links into their stores, and ts-patch writes through them.
  for (const name of fs.readdirSync(library).map((name) => path.join(library, name))) {
    if (!name.endsWith(".js") && !name.endsWith(".d.ts")) continue;
    if (fs.statSync(name).nlink === 1) continue;
    fs.copyFileSync(name, `${name}.tmp`);
    replaceFile(`${name}.tmp`, name);
  }
  const script = path.join(patcher.directory, "bin/ts-patch.js");
  return (
    spawnSync(process.execPath, [script, "install", "--silent", "--dir", directory], { stdio: "inherit" }).status ?? 1
  );
}
