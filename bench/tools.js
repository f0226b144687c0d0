// Tools that keep running, each as a function that makes an edit and tells how long the answer took.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const readline = require("node:readline");
const { LanguageClient } = require("../test/support/language-client.js");
const { sleep } = require("../test/support/project.js");
const { Server } = require("../test/support/tsserver.js");

/** Longer than tsc can take to notice a file in a folder. */
const NOTICE = 1800;

/**
 * From "change detected" to "watching": the watcher's fixed delay before it does not count. A rebuild that writes into
 * `generatedDir` is followed by others that find nothing to do, which must not be taken for the next edit's.
 */
async function watcher(project, command, editOf, generatedDir) {
  const flags = ["--watch", "--preserveWatchOutput"];
  // A binary is started by itself, since it would outlive the script that starts it.
  const child =
    typeof command === "string"
      ? spawn(command, flags, { cwd: project.directory })
      : project.start(...command, ...flags);
  const lines = readline.createInterface(child.stdout);
  let start;
  lines.on("line", (line) => {
    if (line.includes("Starting")) start = performance.now();
    if (line.includes("Found 0 errors")) lines.emit("built", performance.now() - start);
    else if (line.includes("error")) lines.emit("error", new Error(line));
  });
  await once(lines, "built");
  if (generatedDir && fs.existsSync(generatedDir)) await sleep(NOTICE);
  let count = 0;
  const written = () => generatedDir && fs.statSync(generatedDir, { throwIfNoEntry: false })?.mtimeMs;
  const edit = async () => {
    const before = written();
    project.write(editOf(++count));
    const [time] = await once(lines, "built");
    if (written() !== before) await sleep(NOTICE);
    return { time };
  };
  return { project, child, edit };
}

/** From sending a file's text to its diagnostics, of the three kinds that an editor asks for. */
function editor(project, fileName, textOf) {
  const server = new Server(project);
  let count = 0;
  const edit = async () => {
    const start = performance.now();
    await server.open(fileName, textOf(++count));
    await server.ask("syntacticDiagnosticsSync", fileName);
    const [diagnostic] = await server.diagnostics(fileName);
    await server.ask("suggestionDiagnosticsSync", fileName);
    if (diagnostic) throw new Error(diagnostic.text);
    return { time: performance.now() - start };
  };
  return { project, child: server.process, edit };
}

/** The same for a language server. */
async function languageServer(project, child, fileName, textOf) {
  const client = await LanguageClient.start(project, child);
  let count = 0;
  const edit = async () => {
    const start = performance.now();
    await client.open(fileName, textOf(++count));
    const found = (await client.ask("diagnostic", fileName)).items.find(({ severity }) => severity < 3);
    if (found || client.complaints.length) throw new Error(found?.message ?? client.complaints[0]);
    return { time: performance.now() - start };
  };
  return { project, child, edit };
}

/** Runs `action` with the tools' edits, and ends the tools. */
async function using(tools, action) {
  try {
    return await action(tools.map(({ edit }) => edit));
  } finally {
    for (const { child } of tools) child.kill("SIGKILL");
  }
}

module.exports = { editor, languageServer, TSPC: ["ts-patch/bin/tspc.js"], using, watcher };
