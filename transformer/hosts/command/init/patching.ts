// Tools that load the compiler as a library, which only ts-patch reaches.
import { valueOf } from "./json-edit.js";
import type { SetUp } from "./set-up.js";

export const patchFor = (typescript: string): string => (typescript.startsWith("5.") ? "3.3" : "4");

const PATCH = "ts-apt patch";
const UNSAFE = /\b(?:npx )?ts-patch install(?: (?:-s|--silent))*/g;

/** `ts-patch install` writes through the hard links of pnpm and Bun into a store that all projects share. */
export function repairPatching(setUp: SetUp): void {
  if (!setUp.hasSharedStore || !setUp.runs(/ts-patch install/)) return;
  for (const [name, script] of Object.entries(setUp.scripts)) setUp.setScript(name, script.replace(UNSAFE, PATCH));
  const repair = setUp.manager === "bun" ? "bun pm cache rm" : `${setUp.manager} store prune`;
  setUp.steps.push(
    `'ts-patch install' may have patched the TypeScript in ${setUp.manager}'s store, which other projects share. '${PATCH}' does not. To repair it, remove node_modules in each project with this version of TypeScript, and run:\n\n  ${repair}\n  ${setUp.manager} install --force   # in each of them`,
  );
}

export function setUpNest(setUp: SetUp): void {
  const [fileName] = setUp.filesLike(/^nest-cli\.json$/);
  if (!fileName) return;
  const { builder, webpack } =
    valueOf<{ compilerOptions?: { builder?: unknown; webpack?: boolean } }>(fileName).compilerOptions ?? {};
  if (
    webpack ||
    /swc|webpack|rspack/.test(JSON.stringify(builder ?? "")) ||
    setUp.runs(/nest .*((-b|--builder)[ =](swc|webpack|rspack)|--webpack)/)
  )
    setUp.without.push(
      `In ${fileName} and in scripts, remove the builder, which skips ts-apt. The default, tsc, runs it.`,
    );
  if (setUp.isNative || process.versions.pnp)
    return void setUp.without.push(
      `'nest build' and 'nest start' cannot run ts-apt ${setUp.isNative ? "on TypeScript 7" : "under Plug'n'Play"}. Build with:\n\n  ts-apt build -p tsconfig.build.json`,
    );
  const version = patchFor(setUp.typescript ?? "6");
  if (!setUp.has("ts-patch")) setUp.depend("ts-patch", version.includes(".") ? `~${version}.0` : `^${version}.0.0`);
  if (setUp.runs(/ts-patch install|ts-apt patch/)) return;
  for (const [name, script] of Object.entries(setUp.scripts))
    if (/\bnest (build|start)\b/.test(script)) setUp.setScript(name, `${PATCH} && ${script}`);
  // For Nest's command when it is run by itself. An install for production has no ts-apt, and must not fail.
  const { prepare } = setUp.scripts;
  setUp.setScript("prepare", prepare ? `${prepare} && (${PATCH} || exit 0)` : `${PATCH} || exit 0`);
}
