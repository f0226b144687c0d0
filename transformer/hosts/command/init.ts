// `ts-apt init`. Each script and configuration that compiles TypeScript either gets ts-apt, or is named as one without it.
import fs from "node:fs";
import path from "node:path";
import { statOf } from "../../compiler/text-file.js";
import { isNativeVersion, unsupportedCompiler } from "../../compiler/versions.js";
import { referencesOf } from "../../pipeline/config.js";
import { findInstalled, findPackage } from "../../read/packages.js";
import { setUpBundlers } from "./init/bundlers.js";
import { Edits } from "./init/edits.js";
import { setUpJest } from "./init/jest.js";
import { valueOf } from "./init/json-edit.js";
import { patchFor, repairPatching, setUpNest } from "./init/patching.js";
import { SetUp } from "./init/set-up.js";
import { setUpBun, setUpPreloads, setUpScripts } from "./init/tools.js";
import { withPlugin } from "./init/tsconfig.js";
import { packagesOf, rootAbove } from "./init/workspace.js";

type Print = (line: string) => void;

/** Returns false if a package has to be installed in another version first. */
export function init(project: string, isDryRun: boolean, print: Print): boolean {
  const configPath = statOf(project)?.isDirectory() ? path.join(project, "tsconfig.json") : project;
  const home = path.dirname(path.resolve(configPath));
  const members = packagesOf(home);
  if (!fs.existsSync(configPath) && !members.length)
    throw new Error(`There is no '${configPath}'. Create one with 'npx tsc --init', or give its path.`);
  const edits = new Edits();
  const directory = findPackage(home)?.directory ?? home;
  const seen = new Set<string>();
  const main = setUpPackage(directory, configPath, edits, seen, print);
  const all = [main];
  for (const member of members.filter((one) => fs.existsSync(path.join(one, "tsconfig.json")))) {
    const name = path.relative(".", member);
    if (findInstalled("ts-apt", member))
      all.push(setUpPackage(member, path.join(name, "tsconfig.json"), edits, seen, print));
    else main.without.push(`The package in ${name} cannot load ts-apt. Install it there, and run init again.`);
  }
  const root = rootAbove(directory);
  if (root && needsSetUp(root))
    main.without.push(
      `The workspace's root, ${path.relative(".", path.join(root, "package.json"))}, compiles TypeScript too. Install ts-apt there, and run init there.`,
    );

  const objection = objectionTo(main, findInstalled("ts-patch", home)?.manifest.version as string | undefined);
  for (const line of isDryRun ? edits.show() : edits.write()) print(line);
  const without = all.flatMap((one) => one.without);
  if (without.length) print("\nStill without ts-apt:");
  for (const paragraph of without) print(`\n- ${paragraph.replace(/\n(?=.)/g, "\n  ")}`);
  for (const step of all.flatMap((one) => one.steps)) print(`\n${step}`);
  const { manager } = main;
  if (objection)
    print(
      `\n${objection.problem}\n\n  ${manager === "npm" ? "npm install --save-dev" : `${manager} add -D`} ${objection.packages}`,
    );
  const command = buildCommandOf(main, configPath);
  if (command) print(`\nBuild with: ${all.some((one) => one.needsInstall) ? `${manager} install && ` : ""}${command}`);
  return !objection;
}

function setUpPackage(
  directory: string,
  configPath: string | undefined,
  edits: Edits,
  seen: Set<string>,
  print: Print,
): SetUp {
  const manifest = path.join(directory, "package.json");
  const setUp = new SetUp(directory, fs.existsSync(manifest) ? valueOf(manifest) : {}, edits);
  const addPlugin = (given: string) => {
    for (const target of compilingProjectsOf(given, seen))
      if (!setUp.edit(target, `Added ts-apt to ${target}.`, (text) => withPlugin(target, text)))
        print(`${target} has ts-apt already.`);
  };
  if (configPath !== undefined && fs.existsSync(configPath)) addPlugin(path.relative(".", configPath));
  // TypeScript 7.0 has no usable API, and 7.1 is the same compiler.
  if (setUp.typescript?.startsWith("7.0.") && setUp.has("typescript")) setUp.depend("typescript", "~7.1.2");
  for (const step of [setUpScripts, repairPatching, setUpNest, setUpJest, setUpPreloads, setUpBun, setUpBundlers])
    step(setUp);
  return setUp;
}

function needsSetUp(directory: string): boolean {
  const edits = new Edits();
  const { without } = setUpPackage(directory, undefined, edits, new Set(), () => {});
  return without.length > 0 || edits.show().length > 0;
}

function buildCommandOf({ manager, scripts, directory }: SetUp, configPath: string): string | undefined {
  if (scripts.build && directory === process.cwd()) return `${manager} run build`;
  if (!fs.existsSync(configPath)) return undefined;
  const isSolution = referencesOf(configPath).length > 0;
  const place = path.relative(".", configPath) === "tsconfig.json" ? "" : ` ${isSolution ? "" : "-p "}${configPath}`;
  return `${{ npm: "npx", bun: "bunx" }[manager] ?? `${manager} exec`} ts-apt build${isSolution ? " -b" : ""}${place}`;
}

/** A tsconfig that only lists other projects compiles nothing itself. */
function compilingProjectsOf(configPath: string, seen: Set<string>): string[] {
  if (seen.has(configPath)) return [];
  seen.add(configPath);
  const { files, include } = valueOf<{ files?: unknown[]; include?: unknown[] }>(configPath);
  const references = referencesOf(configPath);
  if (files?.length !== 0 || include?.length || !references.length) return [configPath];
  return references.flatMap((other) => compilingProjectsOf(path.relative(".", other), seen));
}

/** Undefined if the installed versions work together. ts-patch is optional. */
function objectionTo(setUp: SetUp, patch: string | undefined): { problem: string; packages: string } | undefined {
  const { typescript } = setUp;
  if (typescript?.startsWith("7.0.") && setUp.has("typescript")) return undefined;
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
  if (!patch || setUp.isNative || patch.startsWith(`${wanted}.`)) return undefined;
  return {
    problem: `TypeScript ${typescript} needs ts-patch ${wanted}, and ${patch} is installed.`,
    packages: `ts-patch@${wanted}`,
  };
}
