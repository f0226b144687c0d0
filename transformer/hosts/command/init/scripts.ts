// Each command of a script either gets ts-apt, or is named as one that runs without it.
import { insertion, TextEdits, type Edit } from "../../../model/text-edits.js";
import { commandsIn, programOf, valuesOf, type Word } from "./shell.js";

export const REGISTER = "ts-apt/register";
const NODE = `node --import ${REGISTER}`;
const USE_REGISTER = `Use '${NODE} <file>'.`;
const HOOK = /^(tsx(\/(cjs|esm))?|ts-node\/(register|esm)(\/(transpile-only|files))?)$/;
const HOOK_FLAG = /^(--import|--loader|--experimental-loader|--require|-r)$/;
/** Their arguments end in another command. */
const WRAPPERS =
  /^(cross-env|env|env-cmd|dotenv|dotenvx|npx|pnpx|bunx|c8|nyc|time|exec|yarn|pnpm|npm|wait-on|onchange|doppler)$/;
/** Their arguments in quotes are scripts. */
const SHELLS =
  /^(concurrently|conc|sh|bash|cross-env-shell|nodemon|onchange|chokidar|watch|start-server-and-test|server-test|npm-watch)$/;
const NAMES_SCRIPTS = /^(run|run-[sp]|npm-run-all2?|turbo|nx|lerna|echo)$/;
/** They check types, or build, with a compiler of their own. */
const CHECKERS = /^(vue-tsc|svelte-check|ng|astro)$/;
/** They compile TypeScript, and take nothing of ts-apt's. */
const STRANGERS: [RegExp, string][] = [
  [
    /^(tsx|ts-node([-\w]*)|tsnd|tsimp|esno|esr|jiti|vite-node|swc-node|babel-node|sucrase-node|deno|typeorm-ts-node-\w+)$/,
    USE_REGISTER,
  ],
  [
    /^(tsc|tsgo|ttsc|tsc-watch|swc|babel|sucrase|ncc|parcel|unbuild|microbundle|pkgroll|tshy|bunchee|zshy)$/,
    "Use 'ts-apt build', or a bundler with one of ts-apt's plugins.",
  ],
  [
    /^(playwright|cypress|ava|tap|karma|storybook|wrangler|nuxt|nuxi|expo|react-native|react-scripts)$/,
    "It compiles TypeScript by itself. Keep annotations out of what it loads, or give it the output of 'ts-apt build'.",
  ],
];
const KNOWN =
  /^(node|nodemon|bun|mocha|jasmine|jest|vite|vitest|next|nest|tsdown|rolldown|rsbuild|rslib|rollup|webpack|rspack|esbuild|tsup|typedoc|eslint|ts-apt|ts-patch|tspc)$/;
const isTool = (name: string) =>
  KNOWN.test(name) || CHECKERS.test(name) || STRANGERS.some(([pattern]) => pattern.test(name));
/** ts-node's flags for what ts-apt does anyway. */
const MOOT =
  /^(-T|--transpile-only|--transpileOnly|--files|--esm|--swc|--prefer-ts-exts|--log-error|--no-cache|--clear-screen=false)$/;
const OF_NODE =
  /^(--(test|watch|inspect|env-file|enable-source-maps|no-warnings|no-deprecation|experimental-(?!loader)|max-old-space-size|expose-gc|trace-|conditions=|disable-warning=)[\w-]*(=?.*))$/;
const OF_NODE_WITH_VALUE = /^(--conditions|-C|--env-file|--test-reporter|--watch-path)$/;
const CONFIG_VARIABLE = /^(TS_NODE_PROJECT|TSX_TSCONFIG_PATH)=/;

/** What the scripts of one package do. */
export interface Findings {
  /** Each command that is left as it is, with its program first. */
  readonly commands: Word[][];
  /** A sentence for each that compiles without ts-apt. */
  readonly problems: string[];
}

export interface ScriptSettings {
  /** After `ts-patch install`, tsc runs ts-apt itself, and other plugins too. */
  readonly isPatched: boolean;
  /** What goes before a variable, so that it is set on every system. */
  readonly setter: string;
  readonly servesBun: boolean;
}

export function rewriteScript(script: string, settings: ScriptSettings, found: Findings, quote = ""): string {
  const edits: Edit[] = [];
  let isChecked = false;
  for (const words of commandsIn(script)) {
    const command = new Command(words, settings, found, edits, quote);
    isChecked ||= words.some((word, at) => word.text === "ts-apt" && /^(check|build)$/.test(words[at + 1]?.text ?? ""));
    if (!command.rewrite() || isChecked) continue;
    isChecked = true;
    edits.push(insertion(words[0]!.start, "ts-apt check && "));
  }
  return new TextEdits(
    script,
    edits.sort((a, b) => a.start - b.start || a.end - b.end),
  ).text;
}

class Command {
  constructor(
    private readonly words: readonly Word[],
    private readonly settings: ScriptSettings,
    private readonly found: Findings,
    private readonly edits: Edit[],
    /** The quotes that the whole stands in. */
    private readonly quote: string,
  ) {}

  /** Returns whether `ts-apt check` has to come before it. */
  rewrite(): boolean {
    const { words, found } = this;
    const first = words.findIndex(({ text }) => !/^\w+=/.test(text));
    if (first < 0) return false;
    const outer = programOf(words[first]!);
    const at = WRAPPERS.test(outer) ? words.findIndex((_, index) => index > first && this.startsCommand(index)) : first;
    const [own, name] = at < 0 ? [[], ""] : [words.slice(at), programOf(words[at]!)];
    const isRewritten = /^(tsx|ts-node(-esm)?)$/.test(name) && this.runner(own);
    if (!isRewritten)
      this.hooks(
        at < 0 ? words : words.slice(0, name === "jest" ? 0 : undefined),
        name === "node" || name === "nodemon" ? at : Infinity,
      );
    const nests = SHELLS.test(outer) || SHELLS.test(name);
    const isNested =
      nests &&
      words
        .filter(({ quote }) => quote)
        .map((word) => this.nested(word))
        .includes(true);
    if (isRewritten || ((name === "tsc" || name === "tsgo") && this.compiler(own))) return false;
    if (name) found.commands.push(own);
    if (name === "node") this.node(own);
    if (name === "nodemon" && !isNested) this.nodemon(own);
    if (name === "bun") return this.bun(own);
    if (name === "ng" && /^(build|serve|test)$/.test(own[1]?.text ?? ""))
      found.problems.push(
        "Angular's compiler takes no plugin. 'ts-apt check' reports what ts-apt finds, but reflection, added members and aspects will not work.",
      );
    const stranger =
      (nests && name !== "nodemon") || !isTool(name)
        ? words
            .slice(first)
            .find(
              (word, index, all) =>
                !word.quote &&
                !all.slice(0, index).some(({ text }) => NAMES_SCRIPTS.test(text)) &&
                /^(tsc|tsx|ts-node)$/.test(programOf(word)),
            )
        : own[0];
    const advice = stranger && STRANGERS.find(([pattern]) => pattern.test(programOf(stranger)))?.[1];
    if (advice) found.problems.push(`It runs '${programOf(stranger)}'. ${advice}`);
    return CHECKERS.test(name) && (!/^(ng|astro)$/.test(name) || /^(build|check)$/.test(own[1]?.text ?? ""));
  }

  private startsCommand(index: number): boolean {
    const [before, word] = [this.words[index - 1]!.text, this.words[index]!];
    // `npm run tsc` names a script.
    return (
      !word.quote &&
      !HOOK_FLAG.test(before) &&
      !/^(run|add|install|-p|--package|--filter|-F)$/.test(before) &&
      (isTool(programOf(word)) || SHELLS.test(programOf(word)))
    );
  }

  private replace(from: Word, to: Word, text: string): void {
    this.edits.push({ start: from.start, end: to.end, text });
  }

  private nested(word: Word): boolean {
    const text = rewriteScript(word.text, this.settings, this.found, word.quote);
    if (text !== word.text) this.replace(word, word, word.quote + text + word.quote);
    return text !== word.text;
  }

  /** Returns false if it has to stay, and be named. */
  private compiler(own: readonly Word[]): boolean {
    const has = (pattern: RegExp) => own.some(({ text }) => pattern.test(text));
    if (
      this.settings.isPatched ||
      (has(/^(--init|-v|--version|--showConfig|--listFilesOnly|-h|--help)$/) && !has(/^(-b|--build)$/))
    )
      return true;
    if (has(/^--(explainFiles|traceResolution|generateTrace|generateCpuProfile|outFile|runExternalCode)$/i))
      return false;
    this.found.commands.push([...own]);
    // `pnpm tsc` and `yarn tsc` run any program of a package.
    this.replace(own[0]!, own[0]!, "ts-apt build");
    return true;
  }

  /** tsx and ts-node. Returns false if a flag is not understood. */
  private runner(own: readonly Word[]): boolean {
    const isWatch = own[1]?.text === "watch" && programOf(own[0]!) === "tsx";
    const flags: string[] = [];
    let [at, tsconfig] = [isWatch ? 2 : 1, ""];
    for (; own[at]?.text.startsWith("-"); at++) {
      const [flag, attached] = own[at]!.text.split(/=(.*)/) as [string, string?];
      const value = () => attached ?? own[++at]?.text ?? "";
      if (/^(-P|--project|--tsconfig)$/.test(flag)) tsconfig = value();
      else if (HOOK_FLAG.test(flag) || OF_NODE_WITH_VALUE.test(flag)) {
        const name = value();
        if (/\s/.test(name)) return false;
        if (!HOOK.test(name) && name !== "tsconfig-paths/register")
          flags.push(flag + (attached === undefined ? " " : "=") + name);
      } else if (OF_NODE.test(own[at]!.text)) flags.push(own[at]!.text);
      else if (!MOOT.test(own[at]!.text)) return false;
    }
    const isExec = this.words.at(-1) === own[at - 1] && !!this.quote;
    if (/\s/.test(tsconfig) || (!own[at] && !flags.includes("--test") && !isExec)) return false;
    const before = this.words[this.words.indexOf(own[0]!) - 1];
    // `npx node` would fetch a Node.
    const launcher = before && /^(npx|pnpx|bunx)$/.test(before.text) ? before : own[0]!;
    if (before && /^(-y|--yes|--)$/.test(before.text) && this.words.some(({ text }) => /^(npx|npm)$/.test(text)))
      return false;
    if (!/^(\.\/)?(tsconfig\.json)?$/.test(tsconfig))
      this.edits.push(insertion(this.words[0]!.start, `${this.settings.setter}TS_APT_TSCONFIG=${tsconfig} `));
    this.variables();
    this.replace(launcher, own[at - 1]!, [isWatch ? `node --watch --import ${REGISTER}` : NODE, ...flags].join(" "));
    return true;
  }

  private variables(): void {
    for (const word of this.words)
      if (CONFIG_VARIABLE.test(word.text))
        this.replace(word, word, word.text.replace(CONFIG_VARIABLE, "TS_APT_TSCONFIG="));
  }

  /** `-r ts-node/register` and its like. From the word `nodeAt` on, they are Node's flags; any other tool keeps its own. */
  private hooks(words: readonly Word[], nodeAt: number): void {
    const count = this.edits.length;
    for (const [index, word] of words.entries()) {
      const [flag, attached] = word.text.split(/=(.*)/) as [string, string?];
      const last = attached === undefined ? words[index + 1] : word;
      if (flag === "NODE_OPTIONS") {
        const hooks = /(?:--import|--(?:experimental-)?loader|--require|-r)[ =](?:tsx|ts-node)(?:\/[\w/-]+)?(?![\w-])/g;
        const text = word.text.replace(hooks, `--import=${REGISTER}`);
        if (text !== word.text) this.replace(word, word, word.quote + text + word.quote);
      } else if (HOOK_FLAG.test(flag) && HOOK.test(attached ?? last?.text ?? "")) {
        const kept = index > nodeAt || /loader/.test(flag) ? "--import" : flag;
        this.replace(word, last!, kept + (attached === undefined ? " " : "=") + REGISTER);
      }
    }
    if (this.edits.length > count) this.variables();
  }

  private loadsHook(): boolean {
    return this.words.some(({ text }) => /(^|[ =])(ts-apt\/register|tsx|ts-node)(\/[\w/-]+)?["']?($| )/.test(text));
  }

  private node(own: readonly Word[]): void {
    const sources = own.slice(1).filter(({ text }) => /^[^-].*\.[cm]?tsx?$/.test(text));
    const script = own.slice(1).find(({ text }) => /^[^-].*\.[cm]?[jt]sx?$|node_modules/.test(text));
    if (this.loadsHook() || !script || !sources.includes(script)) return;
    const other = valuesOf(own, "--import", "--loader", "--require", "-r").find((name) =>
      /swc|babel|esbuild|sucrase|tsimp|jiti/.test(name),
    );
    if (other) this.found.problems.push(`It compiles with '${other}'. ${USE_REGISTER}`);
    else this.replace(own[0]!, own[0]!, NODE);
  }

  /** nodemon runs a `.ts` file with ts-node, unless it is told otherwise. */
  private nodemon(own: readonly Word[]): void {
    const at = own.findIndex(({ text }) => /^(--exec|-x)(=|$)/.test(text));
    const quote = this.quote === `"` ? `\\"` : `"`;
    if (at < 0) {
      const runsSource = own.some(
        ({ text }, index) =>
          /^[^-*]*\.[cm]?tsx?$/.test(text) && !/^(--watch|-w|--ignore|-i)$/.test(own[index - 1]?.text ?? ""),
      );
      if (runsSource && !this.loadsHook()) this.edits.push(insertion(own[0]!.end, ` --exec ${quote}${NODE}${quote}`));
      return;
    }
    const next = own[at + 1];
    if (next?.quote && own[at]!.text.length <= "--exec".length) return;
    const isPlain =
      next &&
      /^(tsx|ts-node(-esm)?)$/.test(next.text) &&
      !own.slice(at + 2).some(({ text }) => /^(-P|--project|--tsconfig|watch)\b/.test(text) || MOOT.test(text));
    if (isPlain) this.replace(next, next, quote + NODE + quote);
    else if (own.slice(at).some(({ text }) => /(^|=["']?)(tsc|tsx|ts-node)\b/.test(text)))
      this.found.problems.push(`nodemon runs TypeScript by itself. Use --exec "${NODE}".`);
  }

  private bun(own: readonly Word[]): boolean {
    const isBuild = own[1]?.text === "build";
    const runs = own[1]?.text === "test" || own.some(({ text }) => /\.[cm]?tsx?$/.test(text));
    if (isBuild)
      this.found.problems.push(
        "'bun build' takes no plugin. 'ts-apt check' reports what ts-apt finds, but reflection, added members and aspects will not work. Bundle the output of 'ts-apt build'.",
      );
    else if (runs && !this.settings.servesBun)
      this.found.problems.push(
        "Bun runs ts-apt only on TypeScript 5.9 and 6. 'ts-apt check' reports what ts-apt finds, but reflection, added members and aspects will not work.",
      );
    return isBuild || (runs && !this.settings.servesBun);
  }
}
