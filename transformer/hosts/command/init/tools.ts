// What builds and tests a project, and what each tool needs.
import fs from "node:fs";
import { readSource } from "../../../compiler/text-file.js";
import { valueOf } from "./json-edit.js";
import type { SetUp } from "./set-up.js";

const REGISTER = "--import ts-apt/register";
/** Where a command can start in a script. */
const START = String.raw`(?<=(?:^|&&|\|\||;)\s*(?:(?:cross-env\s+)?(?:\w+=\S*\s+)*))(?:npx\s+)?`;
/** A file, or a flag that Node has too. */
const NODE_ARGUMENT = String.raw`(?=\s+(?:[^-\s]|--(?:test|watch|inspect|env-file)\b))`;

const REWRITES: [RegExp, string][] = [
  [new RegExp(String.raw`${START}tsx\s+watch${NODE_ARGUMENT}`, "g"), `node --watch ${REGISTER}`],
  [new RegExp(String.raw`${START}(?:tsx|ts-node)(?!\s+watch\b)${NODE_ARGUMENT}`, "g"), `node ${REGISTER}`],
  [
    /(?:--import|--loader|--require|-r)[ =](?:tsx(?:\/\w+)?|ts-node\/(?:register|esm)(?:\/transpile-only)?)(?![\w/-])/g,
    REGISTER,
  ],
  [
    new RegExp(String.raw`${START}node(?=(?:\s+-\S+)*\s+\S+\.[cm]?tsx?\b)(?![^&;|]*ts-apt/register)`, "g"),
    `node ${REGISTER}`,
  ],
];

export function setUpScripts(setUp: SetUp): void {
  // After `ts-patch install`, tsc runs ts-apt itself, and other plugins too.
  const compile: typeof REWRITES = setUp.runs(/ts-patch install/)
    ? []
    : [[new RegExp(`${START}tsc(?![\\w.-])`, "g"), "ts-apt build"]];
  for (const [name, script] of Object.entries(setUp.manifest.scripts ?? {})) {
    // Jest has its own transform.
    const rewrites = /\bjest\b/.test(script) ? compile : [...compile, ...REWRITES];
    const changed = rewrites.reduce((text, [pattern, replacement]) => text.replace(pattern, replacement), script);
    if (changed !== script) setUp.set(setUp.pathOf("package.json"), ["scripts", name], changed);
    if (/(?<![\w.*,{/-])(tsx|ts-node-dev)\s/.test(changed))
      setUp.steps.push(
        `The script "${name}" runs TypeScript without ts-apt. Use instead:\n\n  node ${REGISTER} <file>`,
      );
  }
}

interface JestConfig {
  preset?: string;
  resolver?: string;
  transform?: Record<string, string | [string, object]>;
}

const JEST = { transform: { "\\.[cm]?tsx?$": "ts-apt/jest" }, resolver: "ts-apt/jest/resolver" };

export function setUpJest(setUp: SetUp): void {
  const named = Object.values(setUp.manifest.scripts ?? {}).flatMap(
    (script) => /\bjest\b.* (?:--config|-c)[ =](\S+)/.exec(script)?.[1] ?? [],
  );
  const found = setUp.filesLike(/^jest\.config\./);
  const configs = [...new Set([...found, ...named.map((name) => setUp.pathOf(name)).filter(fs.existsSync)])];
  const update = (fileName: string, keys: string[], { preset, resolver, transform = {} }: JestConfig) => {
    if (!JSON.stringify(transform).includes("ts-apt/jest")) {
      const others = Object.entries(transform).filter(([, tool]) => !/ts-jest/.test([tool].flat()[0] as string));
      setUp.set(fileName, [...keys, "transform"], { ...JEST.transform, ...Object.fromEntries(others) });
    }
    if (!resolver) setUp.set(fileName, [...keys, "resolver"], JEST.resolver);
    if (preset?.includes("ts-jest")) setUp.steps.push(`In ${fileName}, the preset "${preset}" is no longer needed.`);
  };
  if (setUp.manifest.jest || (setUp.has("jest") && !found.length))
    update(setUp.pathOf("package.json"), ["jest"], setUp.manifest.jest ?? {});
  for (const fileName of configs) {
    if (fileName.endsWith(".json")) update(fileName, [], valueOf(fileName));
    else
      advise(setUp, fileName, "ts-apt/jest", [
        `transform: ${JSON.stringify(JEST.transform)},`,
        `resolver: "${JEST.resolver}",`,
      ]);
  }
}

export function setUpMocha(setUp: SetUp): void {
  if (!setUp.has("mocha") || setUp.runs(/mocha.*(tsx|ts-node|ts-apt)\b/)) return;
  const [fileName = setUp.pathOf("package.json")] = setUp.filesLike(/^\.mocharc\./);
  if (!/\.jsonc?$/.test(fileName)) return advise(setUp, fileName, "ts-apt/register", [`require: "ts-apt/register"`]);
  const keys = fileName.endsWith("package.json") ? ["mocha"] : [];
  const { require: required = [] } = (keys.length ? (setUp.manifest.mocha ?? {}) : valueOf(fileName)) as {
    require?: string | string[];
  };
  const others = [required].flat().filter((name) => !/^(tsx|ts-node)\b/.test(name));
  if (!others.includes("ts-apt/register")) setUp.set(fileName, [...keys, "require"], ["ts-apt/register", ...others]);
}

/** Nest's command loads the compiler as a library, which only `ts-patch install` reaches. */
export function setUpNest(setUp: SetUp, patchVersion: string | undefined): void {
  const [fileName] = setUp.filesLike(/^nest-cli\.json$/);
  if (!fileName) return;
  const manifest = setUp.pathOf("package.json");
  const { builder, webpack } =
    valueOf<{ compilerOptions?: { builder?: unknown; webpack?: boolean } }>(fileName).compilerOptions ?? {};
  if (webpack || /swc|webpack|rspack/.test(JSON.stringify(builder ?? "")) || setUp.runs(/nest .*(-b|--builder) swc/))
    setUp.steps.push(
      `In ${fileName} and in scripts, remove the builder, which would skip ts-apt. The default, tsc, runs it.`,
    );
  if (!patchVersion)
    return void setUp.steps.push(
      `'nest build' cannot run ts-apt on TypeScript 7. Build with:\n\n  npx ts-apt build -p tsconfig.build.json`,
    );
  const { prepare } = setUp.manifest.scripts ?? {};
  if (!setUp.has("ts-patch"))
    setUp.set(
      manifest,
      ["devDependencies", "ts-patch"],
      patchVersion.includes(".") ? `~${patchVersion}.0` : `^${patchVersion}.0.0`,
    );
  if (!setUp.runs(/ts-patch install/))
    setUp.set(manifest, ["scripts", "prepare"], prepare ? `ts-patch install && ${prepare}` : "ts-patch install");
  setUp.needsInstall ||= !setUp.has("ts-patch") || !setUp.runs(/ts-patch install/);
}

const asPlugin = (entry: string) => [`import tsApt from "${entry}";`, "plugins: [tsApt(), /* the others */],"];

/** By tool: its entry, and the lines for its configuration. That is code, which only its author can change safely. */
const CONFIGURED: Record<string, [entry: string, lines?: string[]]> = {
  vite: ["ts-apt/vite"],
  vitest: ["ts-apt/vite"],
  next: ["ts-apt/next", [`import withTsApt from "ts-apt/next";`, "export default withTsApt(nextConfig);"]],
  tsdown: ["ts-apt/rolldown"],
  rolldown: ["ts-apt/rolldown"],
  rollup: ["ts-apt/rollup"],
  webpack: ["ts-apt/webpack"],
  rspack: ["ts-apt/loader", [`rules: [{ test: /\\.tsx?$/, enforce: "pre", loader: "ts-apt/loader" }],`]],
  esbuild: ["ts-apt/esbuild"],
  tsup: [
    "ts-apt/esbuild",
    [
      `import tsApt from "ts-apt/esbuild";`,
      "esbuildPlugins: [tsApt()],",
      "dts: false, // Run: ts-apt build --emitDeclarationOnly",
    ],
  ],
  typedoc: ["ts-apt/typedoc", [`plugin: ["ts-apt/typedoc"],`]],
  eslint: [
    "ts-apt/eslint",
    [`import tsApt from "ts-apt/eslint";`, "tsApt.configs.recommended, // in the exported list"],
  ],
};

export function adviseOnTools(setUp: SetUp): void {
  const configsOf = (tool: string) => setUp.filesLike(new RegExp(`^${tool}(\\.\\w+)*\\.config\\.[cm]?[jt]s$`));
  for (const [tool, [entry, lines = asPlugin(entry)]] of Object.entries(CONFIGURED)) {
    const configs = configsOf(tool);
    // Vitest reads Vite's configuration where it has none of its own.
    const isUsed =
      setUp.runs(new RegExp(`${START}${tool}(?![\\w.-])`)) && !(tool === "vitest" && configsOf("vite").length);
    const fallback =
      tool === "esbuild"
        ? "a script that calls esbuild's build(), since its command takes no plugin"
        : `a new ${tool}.config.mjs`;
    for (const fileName of configs.length || !isUsed || setUp.runs(new RegExp(entry)) ? configs : [fallback])
      advise(setUp, fileName, entry, lines);
  }
}

function advise(setUp: SetUp, fileName: string, entry: string, lines: readonly string[]): void {
  if (!readSource(fileName)?.includes(entry))
    setUp.steps.push(`In ${fileName}, add:\n\n${lines.map((line) => `  ${line}`).join("\n")}`);
}
