// Packs the VS Code extension into a .vsix. The argument is the folder that it goes to.
const { execSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const esbuild = require("esbuild");

const source = path.join(__dirname, "../editors/vscode");
const manifest = require("../editors/vscode/package.json");
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "ts-apt-vscode-"));
const write = (name, value) => fs.writeFileSync(path.join(folder, name), JSON.stringify(value, null, 2));
const bundle = (entry, outfile) =>
  esbuild.buildSync({
    ...{ entryPoints: [path.join(source, "src", entry)], outfile: path.join(folder, outfile) },
    ...{ bundle: true, platform: "node", target: "node20", external: ["vscode"], mainFields: ["module", "main"] },
  });

// tsserver looks for a plugin in the extension's node_modules, and vsce packs only the dependencies that are listed.
const [{ name }] = manifest.contributes.typescriptServerPlugins;
bundle("extension.ts", manifest.main);
bundle("plugin.ts", `node_modules/${name}/index.js`);
write(`node_modules/${name}/package.json`, { name, version: manifest.version });
write("package.json", {
  ...manifest,
  dependencies: { [name]: manifest.version },
  files: ["dist", "node_modules", "README.md"],
});
fs.copyFileSync(path.join(source, "README.md"), path.join(folder, "README.md"));

const target = path.resolve(process.argv[2] ?? path.join(__dirname, ".."), `ts-apt-${manifest.version}.vsix`);
const env = Object.fromEntries(
  Object.entries(process.env).filter(([key]) => !/^npm_config_(local_)?prefix$/i.test(key)),
);
execSync("npx --yes @vscode/vsce@3.9.2 package --allow-missing-repository --skip-license --no-yarn --out packed.vsix", {
  cwd: folder,
  env,
  stdio: "pipe",
});
fs.copyFileSync(path.join(folder, "packed.vsix"), target);
fs.rmSync(folder, { recursive: true });
console.log(target);
