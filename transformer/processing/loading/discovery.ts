// Which processors a project runs, in which order.
import path from "node:path";
import type * as ts from "../../compiler/types.js";
import type { Options } from "../../model/options.js";
import { findInstalled, findPackage, ownPackage, type Package } from "../../read/packages.js";

export type ProcessorSource =
  | { readonly label: string; readonly specifier: string; readonly directory: string }
  | { readonly label: string; readonly builtIn: string }
  | { readonly label: string; readonly exported: unknown }
  | { readonly label: string; readonly problem: string };

/** Later wrappers go outside, so advice runs around a method's lock, not inside it. */
const BUILT_IN = ["data", "concurrent", "aspects", "validation"];

/** ts-apt's own processors whose annotations the program imports. */
export function builtInProcessorsOf(program: ts.Program): ProcessorSource[] {
  const imported = program.fileNames.flatMap((fileName) => {
    const name = fileName.endsWith("/annotations.d.ts") && /\/processors\/(\w+)\/[^/]+$/.exec(fileName)?.[1];
    return name && program.sourceOf(fileName)!.text.includes('"id":"ts-apt/') ? name : [];
  });
  return BUILT_IN.filter((name) => imported.includes(name)).map((name) => ({
    label: `ts-apt/${name}`,
    builtIn: path.join(ownPackage().directory, `dist/processors/${name}/processor.js`),
  }));
}

/** The processors that the options name. `directory` is that of the tsconfig that names them. */
export function namedProcessorsOf(
  processors: Options["processors"],
  directory: string,
  projectDirectory: string,
): ProcessorSource[] {
  if (processors === "auto") {
    const project = findPackage(projectDirectory);
    if (!project)
      return [
        { label: "auto", problem: "no package.json lists the project's dependencies. Name the processors instead" },
      ];
    const { dependencies, devDependencies, optionalDependencies } = project.manifest as Record<
      string,
      object | undefined
    >;
    return Object.keys({ ...dependencies, ...devDependencies, ...optionalDependencies })
      .sort()
      .flatMap((name) => {
        const installed = findInstalled(name, project.directory);
        return installed?.manifest["ts-apt"] ? listedIn(installed, name) : [];
      });
  }
  return processors.flatMap((label): ProcessorSource[] => {
    const isPackage = /^(@[^/\\]+\/)?[^./\\][^/\\]*$/.test(label) && !/\.[cm]?[jt]s$/.test(label);
    const installed = isPackage && (findInstalled(label, directory) ?? findInstalled(label, projectDirectory));
    if (installed) return listedIn(installed, label);
    if (isPackage)
      return [{ label, problem: `no such package is installed. Install it, or write './${label}' for a file` }];
    return [{ label, specifier: label, directory }];
  });
}

function listedIn({ manifest, directory }: Package, label: string): ProcessorSource[] {
  const listed = (manifest["ts-apt"] as { processors?: unknown } | undefined)?.processors;
  if (!Array.isArray(listed) || !listed.every((item) => typeof item === "string")) {
    return [{ label, problem: `its package.json lists none. It needs "ts-apt": { "processors": ["./processor.js"] }` }];
  }
  return listed.map((item) => ({ label: `${label} (${item})`, specifier: path.resolve(directory, item), directory }));
}
