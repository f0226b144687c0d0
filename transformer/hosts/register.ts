// `ts-apt/register`: `node --import ts-apt/register src/main.ts`. ES modules are loaded by hooks in a thread of Node's.
import Module from "node:module";
import { pathToFileURL } from "node:url";
import { installRequireHooks } from "./register/require-hooks.js";
import { watchedFiles } from "./register/runner.js";

process.setSourceMapsEnabled(true);
installRequireHooks();
Module.register(pathToFileURL(require.resolve("./register/import-hooks.js")));
// `node --watch` knows only the files that are loaded, and a processor or a file of types never is.
if (process.env.WATCH_REPORT_DEPENDENCIES) process.send?.({ "watch:require": watchedFiles() });
