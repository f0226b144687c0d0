// An extension that runs the test's functions inside VS Code. They come and go through files in a folder.
const fs = require("node:fs");
const path = require("node:path");
const vscode = require("vscode");

const folder = process.env.TS_APT_PROBE;
const document = () => vscode.window.activeTextEditor.document;
const after = (piece) => document().positionAt(document().getText().indexOf(piece) + piece.length);
let timer;
const tools = {
  stop: () => clearInterval(timer),
  vscode,
  document,
  after,
  ask: (provider, ...args) =>
    vscode.commands.executeCommand(`vscode.execute${provider}Provider`, document().uri, ...args),
};

async function run(name) {
  const { code, args } = JSON.parse(fs.readFileSync(name, "utf8"));
  fs.rmSync(name);
  const answer = await (async () => new Function(`return ${code}`)()(tools, ...args))().then(
    (result) => ({ result }),
    (error) => ({ error: String(error) }),
  );
  fs.writeFileSync(`${name}.part`, JSON.stringify(answer));
  fs.renameSync(`${name}.part`, `${name}.answer`);
}

exports.activate = () =>
  void (timer = setInterval(() => {
    for (const name of fs.readdirSync(folder)) if (name.endsWith(".json")) run(path.join(folder, name));
  }, 50));
