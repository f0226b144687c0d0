import fs from "node:fs";
import path from "node:path";
import { readSource, statOf } from "../../../compiler/text-file.js";
import { upwards } from "../../../model/paths.js";
import { findPackage } from "../../../read/packages.js";

const MARKS = {
  "pnpm-lock.yaml": "pnpm",
  "pnpm-workspace.yaml": "pnpm",
  "bun.lock": "bun",
  "bun.lockb": "bun",
  "yarn.lock": "yarn",
  "package-lock.json": "npm",
};

export function managerIn(directory: string): string {
  for (const above of upwards(directory))
    for (const [name, manager] of Object.entries(MARKS)) if (fs.existsSync(path.join(above, name))) return manager;
  return /^(pnpm|yarn|bun)@/.exec(String(findPackage(directory)?.manifest.packageManager))?.[1] ?? "npm";
}

function patternsIn(directory: string): string[] {
  const listed = /^packages:(.*(?:\r?\n[ \t#-].*|\r?\n(?=\s))*)/m.exec(
    readSource(path.join(directory, "pnpm-workspace.yaml")) ?? "",
  )?.[1];
  if (listed) return listed.replace(/#.*/g, "").match(/(?!-\s)[^\s"',[\]]+/g) ?? [];
  const found = findPackage(directory);
  const workspaces = found?.directory === directory ? found.manifest.workspaces : undefined;
  const patterns = (workspaces as { packages?: unknown } | undefined)?.packages ?? workspaces;
  return Array.isArray(patterns) ? patterns.map(String) : [];
}

function matching(folder: string, [step, ...rest]: readonly string[]): string[] {
  if (step === undefined) return statOf(path.join(folder, "package.json")) ? [folder] : [];
  if (!step.includes("*")) return matching(path.join(folder, step), rest);
  const pattern = new RegExp(`^${step.replace(/[^\w*]/g, "\\$&").replace(/\*+/g, ".*")}$`);
  const inner = (statOf(folder)?.isDirectory() ? fs.readdirSync(folder, { withFileTypes: true }) : [])
    .filter((entry) => entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name) && pattern.test(entry.name))
    .map(({ name }) => path.join(folder, name));
  return step === "**"
    ? [...matching(folder, rest), ...inner.flatMap((one) => matching(one, [step, ...rest]))]
    : inner.flatMap((one) => matching(one, rest));
}

/** The packages of the workspace whose root this is. */
export function packagesOf(root: string): string[] {
  const patterns = patternsIn(root);
  const expand = (some: string[]) =>
    some.flatMap((pattern) => matching(root, pattern.replace(/^!/, "").split("/").filter(Boolean)));
  const excluded = expand(patterns.filter((pattern) => pattern.startsWith("!")));
  return [...new Set(expand(patterns.filter((pattern) => !pattern.startsWith("!"))))].filter(
    (one) => one !== root && !excluded.includes(one),
  );
}

/** The root of the workspace that a package is in. */
export const rootAbove = (directory: string): string | undefined =>
  [...upwards(path.dirname(directory))].find((above) => packagesOf(above).includes(directory));
