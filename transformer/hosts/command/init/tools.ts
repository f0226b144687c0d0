// Scripts, and the tools that are set up through JSON or a line of text.
import fs from "node:fs";
import { readSource } from "../../../compiler/text-file.js";
import { valueOf } from "./json-edit.js";
import { REGISTER, rewriteScript, type Findings } from "./scripts.js";
import type { SetUp } from "./set-up.js";

/** Returns the script as it has to be. `place` names it in what is printed. */
function rewritten(setUp: SetUp, place: string, script: string, quote?: string): string {
  const found: Findings = { commands: setUp.commands, problems: [] };
  const isPatched = setUp.runs(/ts-patch install/) && !setUp.hasSharedStore;
  const changed = rewriteScript(
    script,
    { isPatched, setter: setUp.has("cross-env") ? "cross-env " : "", servesBun: !setUp.isNative },
    found,
    quote,
  );
  for (const problem of new Set(found.problems)) setUp.without.push(`${place}: ${problem}`);
  return changed;
}

export function setUpScripts(setUp: SetUp): void {
  const manifest = setUp.pathOf("package.json");
  for (const [name, script] of Object.entries(setUp.scripts))
    setUp.setScript(name, rewritten(setUp, `The script "${name}" in ${manifest}`, script));
  const nodemons: [string, string[]][] = [
    [manifest, ["nodemonConfig"]],
    ...[...setUp.filesLike(/^nodemon.*\.json$/), ...setUp.namedBy("nodemon", "--config")].map(
      (name): [string, string[]] => [name, []],
    ),
  ];
  for (const [fileName, keys] of fs.existsSync(manifest) ? nodemons : []) {
    const { exec, execMap = {} } = ((keys.length ? setUp.manifest.nodemonConfig : valueOf(fileName)) ?? {}) as {
      exec?: unknown;
      execMap?: object;
    };
    const commands = [
      [["exec"], exec],
      ...Object.entries(execMap).map(([key, value]) => [["execMap", key], value as unknown]),
    ] as [string[], unknown][];
    for (const [path, script] of commands) {
      const changed =
        typeof script === "string" ? rewritten(setUp, `"${path.join(".")}" in ${fileName}`, script, "'") : script;
      if (changed !== script) setUp.set(fileName, [...keys, ...path], changed);
    }
  }
}

const HOOKS = /(?<![\w/-])(?:tsx(?:\/\w+)?|ts-node\/(?:register|esm)(?:\/[\w-]+)?)(?=["']|\s*$)/gm;

/** Mocha's, nyc's and Jasmine's own lists of what to load first. */
export function setUpPreloads(setUp: SetUp): void {
  const files = [
    ...setUp.filesLike(/^\.(mocharc|nycrc|c8rc)(\.\w+)?$|^nyc\.config\./),
    ...["mocha", "jasmine"].flatMap((tool) => setUp.namedBy(tool, "--config")),
    setUp.pathOf("spec/support/jasmine.json"),
  ];
  const isHookLine = /\b(requires?|import|loader)\b|^\s*(- )?["']?(tsx|ts-node\/)[\w/-]*["']?,?\s*$/;
  const swap = (text: string) =>
    text.replace(/.+/g, (line) =>
      isHookLine.test(line) &&
      !/\bextensions?\b/.test(line) &&
      line.match(HOOKS) &&
      (line.includes("ts-node/") || /\b(requires?|import|loader)\b/.test(line))
        ? line.replace(HOOKS, REGISTER).replace(/\bloader\b/, "import")
        : line,
    );
  for (const fileName of new Set(files.filter((name) => fs.existsSync(name))))
    setUp.edit(fileName, `Added ts-apt to ${fileName}.`, swap);
  const manifest = setUp.pathOf("package.json");
  for (const tool of ["mocha", "nyc"] as const) {
    const required = [(setUp.manifest[tool] as { require?: string | string[] } | undefined)?.require ?? []].flat();
    const swapped = required.map((name) => name.replace(HOOKS, REGISTER));
    if (swapped.join() !== required.join()) setUp.set(manifest, [tool, "require"], swapped);
  }
  const commands = setUp.commandsOf("mocha");
  const isLoaded = [manifest, ...files].some(
    (name) =>
      setUp.textOf(name).includes(REGISTER) &&
      (name !== manifest ||
        JSON.stringify(setUp.manifest.mocha ?? "").match(HOOKS) ||
        JSON.stringify(setUp.manifest.mocha ?? "").includes(REGISTER)),
  );
  const isServed = Object.values(setUp.scripts)
    .filter((script) => /\bmocha\b/.test(script))
    .every((script) => script.includes(REGISTER));
  if (isLoaded || (commands.length ? isServed : !setUp.has("mocha"))) return;
  const [fileName = manifest] = setUp.filesLike(/^\.mocharc\./);
  if (!/\.jsonc?$/.test(fileName)) return void setUp.without.push(`In ${fileName}, add:\n\n  require: "${REGISTER}"`);
  const keys = fileName === manifest ? ["mocha"] : [];
  const { require: required = [] } = (keys.length ? (setUp.manifest.mocha ?? {}) : valueOf(fileName)) as {
    require?: string | string[];
  };
  setUp.set(fileName, [...keys, "require"], [REGISTER, ...[required].flat().filter((name) => !name.match(HOOKS))]);
}

export function setUpBun(setUp: SetUp): void {
  const runs = setUp
    .commandsOf("bun")
    .some((words) => words[1]?.text !== "build" && words.some(({ text }) => /^test$|\.[cm]?tsx?$/.test(text)));
  const fileName = setUp.pathOf("bunfig.toml");
  const text = readSource(fileName);
  if (setUp.isNative || (!runs && text === undefined) || text?.includes("ts-apt/bun")) return;
  const line = `preload = ["ts-apt/bun"]`;
  if (text === undefined) setUp.create(fileName, `${line}\n\n[test]\n${line}\n`);
  else if (/\bpreload\b/.test(text))
    setUp.without.push(`In ${fileName}, put "ts-apt/bun" first in \`preload\`, at the top and under [test].`);
  else
    setUp.edit(
      fileName,
      `Added ts-apt to ${fileName}.`,
      () =>
        `${line}\n\n${/^\[test\]/m.test(text) ? text.replace(/^\[test\].*/m, `$&\n${line}`) : `${text.trimEnd()}\n\n[test]\n${line}\n`}`,
    );
}
