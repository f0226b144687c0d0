// The tools whose configuration is code, and takes a plugin.
import fs from "node:fs";
import { Node } from "ts-morph";
import { readSource } from "../../../compiler/text-file.js";
import { CodeConfig, UNKNOWN } from "./code-config.js";
import type { SetUp } from "./set-up.js";

interface Tool {
  readonly entry: string;
  /** Returns false if the shape is unusual. A tool without this has a compiler in its list that must go first. */
  readonly edit?: (config: CodeConfig, entry: string) => boolean;
  readonly lines?: readonly string[];
  /** It compiles nothing. */
  readonly isOptional?: boolean;
}

function addPlugin(config: CodeConfig, entry: string): boolean {
  const objects = config.objects();
  const lists = objects?.map((object) => config.property(object, "plugins"));
  if (!objects || lists!.some((list) => list === UNKNOWN || (list && !Node.isArrayLiteralExpression(list))))
    return false;
  // Vitest's projects take none of these plugins.
  const tests = objects.map((object) => config.property(object, "test"));
  if (
    tests.some(
      (test) =>
        test !== UNKNOWN && Node.isObjectLiteralExpression(test) && /\b(projects|workspace)\s*:/.test(test.getText()),
    )
  )
    return false;
  const call = `${config.import("tsApt", entry)}()`;
  objects.forEach((object, index) => {
    const list = lists![index] as Node | undefined;
    config.prepend(list ?? object, list ? call : `plugins: [${call}]`);
  });
  return true;
}

function wrap(config: CodeConfig, entry: string): boolean {
  const { exported } = config;
  if (exported) config.replace(exported, `${config.import("withTsApt", entry)}(${exported.getText()})`);
  return !!exported;
}

const TOOLS: Record<string, Tool> = {
  vite: { entry: "ts-apt/vite", edit: addPlugin },
  vitest: { entry: "ts-apt/vite", edit: addPlugin },
  next: {
    entry: "ts-apt/next",
    edit: wrap,
    lines: [`import withTsApt from "ts-apt/next";`, "export default withTsApt(nextConfig);"],
  },
  tsdown: { entry: "ts-apt/rolldown", edit: addPlugin },
  rolldown: { entry: "ts-apt/rolldown", edit: addPlugin },
  rsbuild: { entry: "ts-apt/rsbuild", edit: addPlugin },
  rslib: { entry: "ts-apt/rsbuild" },
  rollup: { entry: "ts-apt/rollup" },
  webpack: { entry: "ts-apt/webpack" },
  rspack: {
    entry: "ts-apt/loader",
    lines: [`rules: [{ test: /\\.tsx?$/, enforce: "pre", loader: "ts-apt/loader" }],`],
  },
  esbuild: { entry: "ts-apt/esbuild" },
  tsup: {
    entry: "ts-apt/esbuild",
    lines: [
      `import tsApt from "ts-apt/esbuild";`,
      "esbuildPlugins: [tsApt()],",
      "dts: false, // Run: ts-apt build --noEmit false --declaration --emitDeclarationOnly --outDir dist",
    ],
  },
  typedoc: { entry: "ts-apt/typedoc", lines: [`plugin: ["ts-apt/typedoc"],`], isOptional: true },
  eslint: {
    entry: "ts-apt/eslint",
    lines: [`import tsApt from "ts-apt/eslint";`, "tsApt.configs.recommended, // in the exported list"],
    isOptional: true,
  },
};

export function setUpBundlers(setUp: SetUp): void {
  const beside = (tool: string) =>
    setUp.filesLike(new RegExp(`^${tool}(\\.[\\w-]+)*\\.config(\\.[\\w-]+)*\\.[cm]?[jt]s$`));
  const all = new Map(
    Object.keys(TOOLS).map((tool) => [tool, [...new Set([...beside(tool), ...setUp.namedBy(tool, "--config", "-c")])]]),
  );
  for (const [name, tool] of Object.entries(TOOLS)) {
    const { entry, edit, lines = [`import tsApt from "${entry}";`, "plugins: [tsApt(), /* the others */],"] } = tool;
    const advise = (place: string) => {
      const text = `In ${place}, add:\n\n${lines.map((line) => `  ${line}`).join("\n")}`;
      (tool.isOptional ? setUp.steps : setUp.without).push(text);
    };
    const configs = all.get(name)!;
    for (const fileName of configs) {
      const text = readSource(fileName) ?? "";
      // A second plugin would get what the first has made.
      const builds = (other: string) =>
        other !== fileName &&
        text.includes(`/${other.replace(/^.*[/\\]|\.\w+$/g, "")}`) &&
        /\bmergeConfig\b/.test(text);
      if (text.includes(entry) || [...all.values()].flat().some(builds)) continue;
      const config = edit && new CodeConfig(fileName, text);
      if (config && edit(config, entry)) setUp.edit(fileName, `Added ts-apt to ${fileName}.`, () => config.toString());
      else advise(fileName);
    }
    const isDefault = (fileName: string) => /^\w+\.config\.\w+$/.test(fileName.replace(/^.*[/\\]/, ""));
    // Vitest reads Vite's configuration where it has none of its own.
    const hasDefault = [...configs, ...(name === "vitest" ? all.get("vite")! : [])].some(isDefault);
    const usesDefault = setUp
      .commandsOf(name)
      .some((words) => !words.some(({ text }) => /^(--config|-c)(=|$)/.test(text) || text === entry));
    if (hasDefault || !usesDefault) continue;
    const fresh = setUp.pathOf(`${name}.config.mjs`);
    if (
      !edit ||
      name === "rolldown" ||
      name in setUp.manifest ||
      fs.existsSync(fresh) ||
      (name === "vitest" && setUp.commandsOf("vite").length)
    ) {
      if (name !== "vitest" || !edit)
        advise(
          name === "esbuild"
            ? "a script that calls esbuild's build(), since its command takes no plugin"
            : `a new ${name}.config.mjs`,
        );
      continue;
    }
    const config = new CodeConfig(fresh, "export default {};\n");
    edit(config, entry);
    setUp.create(fresh, config.toString());
  }
}
