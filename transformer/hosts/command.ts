#!/usr/bin/env node
// Starts the command from its bundle, which scripts/build.js makes of command/main.ts.
import fs from "node:fs";
import path from "node:path";
import { compileCached } from "./command/code-cache.js";

const fileName = path.join(__dirname, "command.bundle.js");
const code = `(function (require, module, exports, __filename, __dirname) {${fs.readFileSync(fileName, "utf8")}\n})`;
const bundle = { exports: {} };
compileCached(fileName, code, path.join(__dirname, "../../.."))(require, bundle, bundle.exports, fileName, __dirname);
