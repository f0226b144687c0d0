// `ts-apt init`: makes the edits that are safe, and prints the rest.
import fs from "node:fs";
import path from "node:path";
import { isNativeVersion, unsupportedCompiler } from "../../compiler/versions.js";
import { upwards } from "../../model/paths.js";
import { referencesOf } from "../../pipeline/config.js";
import { findInstalled, findPackage } from "../../read/packages.js";
import { valueOf } from "./init/json-edit.js";
import { SetUp } from "./init/set-up.js";
import { adviseOnTools, setUpJest, setUpMocha, setUpNest, setUpScripts } from "./init/tools.js";
import { withPlugin } from "./init/tsconfig.js";

/** Returns false if a package has to be installed in another version first. */
export function init(project: string, isDryRun: boolean, print: (line: string) => void): boolean {
  const configPath = fs.statSync(project, { throwIfNoEntry: false })?.isDirectory()
    ? path.join(project, "tsconfig.json")
    : project;
  if (!fs.existsSync(configPath))
    throw new Error(
      `There is no '${configPath}'. Create one with 'npx tsc --init', or give its path. In a workspace, run init in each package.`,
    );
  const home = path.dirname(path.resolve(configPath));
  const { directory = home, manifest = {} } = findPackage(home) ?? {};
  const setUp = new SetUp(directory, manifest);
  const targets = compilingProjectsOf(configPath, new Set());
  for (const target of targets)
    if (!setUp.edit(target, `Added ts-apt to ${target}.`, (text) => withPlugin(target, text)))
      print(`${target} has ts-apt already.`);
  const [typescript, patch] = ["typescript", "ts-patch"].map(
    (name) => findInstalled(name, home)?.manifest.version as string | undefined,
  );
  setUpScripts(setUp);
  setUpJest(setUp);
  setUpMocha(setUp);
  setUpNest(setUp, patchFor(typescript ?? "6"));
  adviseOnTools(setUp);

  for (const line of isDryRun ? setUp.show() : setUp.write()) print(line);
  for (const step of setUp.steps) print(`\n${step}`);
  const manager = managerIn(directory);
  const { problem, packages } = objectionTo(typescript, patch) ?? {};
  if (problem)
    print(`\n${problem}\n\n  ${manager === "npm" ? "npm install --save-dev" : `${manager} add -D`} ${packages}`);
  const isSolution =
    targets.length > 1 ||
    path.resolve(targets[0] ?? "") !== path.resolve(configPath) ||
    referencesOf(configPath).length > 0;
  const place = path.relative(".", configPath) === "tsconfig.json" ? "" : ` ${isSolution ? "" : "-p "}${configPath}`;
  const own = `${manager === "npm" ? "npx" : `${manager} exec`} ts-apt build${isSolution ? " -b" : ""}${place}`;
  const command = setUp.manifest.scripts?.build && directory === process.cwd() ? `${manager} run build` : own;
  print(
    `\n${command === own ? "" : `To check annotations alone: ${own} --noEmit\n`}Build with: ${setUp.needsInstall ? `${manager} install && ` : ""}${command}`,
  );
  return !problem;
}

/** A tsconfig that only lists other projects compiles nothing itself. */
function compilingProjectsOf(configPath: string, seen: Set<string>): string[] {
  const { files, include } = valueOf<{ files?: unknown[]; include?: unknown[] }>(configPath);
  const references = referencesOf(configPath);
  if (files?.length !== 0 || include?.length || !references.length) return [configPath];
  return references.flatMap((other) =>
    seen.has(other) ? [] : compilingProjectsOf(path.relative(".", other), seen.add(other)),
  );
}

function managerIn(directory: string): string {
  const marks = {
    "pnpm-lock.yaml": "pnpm",
    "pnpm-workspace.yaml": "pnpm",
    "yarn.lock": "yarn",
    "package-lock.json": "npm",
  };
  for (const above of upwards(directory))
    for (const [name, manager] of Object.entries(marks)) if (fs.existsSync(path.join(above, name))) return manager;
  return "npm";
}

const patchFor = (typescript: string) =>
  isNativeVersion(typescript) ? undefined : typescript.startsWith("5.") ? "3.3" : "4";

/** Undefined if the installed versions work together. ts-patch is optional. */
function objectionTo(
  typescript: string | undefined,
  patch: string | undefined,
): { problem: string; packages: string } | undefined {
  if (!typescript || unsupportedCompiler(typescript)) {
    const wanted =
      typescript && isNativeVersion(typescript)
        ? "typescript@~7.1"
        : patch
          ? "typescript@6 ts-patch@4"
          : typescript
            ? "typescript@6"
            : "typescript";
    return {
      problem: `ts-apt needs TypeScript 5.9, 6 or 7.1, and ${typescript ?? "none"} is installed.`,
      packages: wanted,
    };
  }
  const wanted = patchFor(typescript);
  if (!patch || !wanted || patch.startsWith(`${wanted}.`)) return undefined;
  return {
    problem: `TypeScript ${typescript} needs ts-patch ${wanted}, and ${patch} is installed.`,
    packages: `ts-patch@${wanted}`,
  };
}
