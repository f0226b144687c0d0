// `ts-apt/register`: `node --import ts-apt/register src/main.ts`.
import Module from "node:module";
import { pathToFileURL } from "node:url";
import * as threads from "node:worker_threads";
import { installRequireHooks } from "./register/require-hooks.js";
import { watchedFiles } from "./register/runner.js";

const { registerHooks } = Module as { registerHooks?: (hooks: object) => void };
// `--require` runs this in the thread of Node's hooks too, which has no parent to talk to.
const isOfHooks = !threads.isMainThread && !threads.parentPort;

if (!isOfHooks) {
  process.setSourceMapsEnabled(true);
  installRequireHooks(!!registerHooks);
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- without `registerHooks`, another thread loads it
  const hooks = () => require("./register/import-hooks.js") as typeof import("./register/import-hooks.js");
  if (registerHooks) registerHooks(hooks().inThread);
  else Module.register(pathToFileURL(require.resolve("./register/import-hooks.js")));
  // `node --watch` knows only the files that are loaded, and a processor or a file of types never is.
  if (process.env.WATCH_REPORT_DEPENDENCIES) process.send?.({ "watch:require": watchedFiles() });
}
