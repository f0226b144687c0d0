// One VS Code with the packed extension, on loopback, shown in Chromium.
const { execFileSync, spawn } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { chromium } = require("playwright-core");
const { findBrowser } = require("../support/browser.js");
const { nodeFolderOf } = require("../support/node.js");
const { eventually } = require("../support/project.js");
const { writeFiles } = require("../support/sandbox.js");

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Light Modern",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "files.autoSave": "off",
  "files.refactoring.autoSave": false,
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "typescript.disableAutomaticTypeAcquisition": true,
};
const OFFLINE = [
  "--disable-background-networking",
  "--disable-component-update",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

class Editor {
  #count = 0;

  static async start(directory, { hasTypeScript = true, isTrusted = true } = {}) {
    const editor = new Editor();
    const home = fs.mkdtempSync(path.join(process.env.TS_APT_SANDBOX, "vscode-"));
    const [data, extensions, probe] = ["data", "extensions", "probe"].map((name) => path.join(home, name));
    writeFiles(home, { "data/User/settings.json": SETTINGS, "probe/.keep": "" });
    fs.cpSync(path.join(__dirname, "probe"), path.join(extensions, "test.probe-1.0.0"), { recursive: true });
    const node = path.join(nodeFolderOf(24), "node");
    const env = {
      ...process.env,
      EXTENSIONS_GALLERY: "{}",
      TS_APT_PROBE: probe,
      XDG_CONFIG_HOME: home,
      XDG_DATA_HOME: home,
    };
    const command = [
      path.join(process.env.TS_APT_CODE_SERVER, "out/node/entry.js"),
      "--user-data-dir",
      data,
      "--extensions-dir",
      extensions,
    ];
    execFileSync(node, [...command, "--install-extension", process.env.TS_APT_VSIX], { env, stdio: "pipe" });
    const flags = [
      "--auth",
      "none",
      "--bind-addr",
      "127.0.0.1:0",
      "--disable-telemetry",
      "--disable-update-check",
      "--disable-proxy",
    ];
    editor.probe = probe;
    editor.server = spawn(node, [...command, ...flags, ...(isTrusted ? ["--disable-workspace-trust"] : [])], {
      env,
      detached: true,
    });
    try {
      let output = "";
      for (const stream of [editor.server.stdout, editor.server.stderr])
        stream.on("data", (chunk) => (output += chunk));
      const address = await eventually(
        () => (expect(output).toContain("listening on http"), /http:\/\/127\.0\.0\.1:\d+/.exec(output)[0]),
      );
      editor.browser = await chromium.launch({ executablePath: findBrowser(), args: OFFLINE });
      editor.page = await editor.browser.newPage({ viewport: { width: 1000, height: 520 } });
      await editor.page.goto(
        `${address}/?${directory.endsWith(".code-workspace") ? "workspace" : "folder"}=${encodeURIComponent(directory)}`,
      );
      await editor.run(() => true);
      if (!hasTypeScript) await editor.#disableTypeScript();
    } catch (error) {
      await editor.close();
      throw error;
    }
    return editor;
  }

  /** As a user does it, in the list of extensions. */
  async #disableTypeScript() {
    const { page } = this;
    await this.run(({ vscode }) =>
      vscode.commands.executeCommand("extension.open", "vscode.typescript-language-features"),
    );
    await page
      .locator(".extension-editor .action-label", { hasText: /^Disable$/ })
      .first()
      .click();
    await page
      .locator(".extension-editor .action-label", { hasText: /^Enable$/ })
      .first()
      .waitFor();
    // It takes a reload, which starts another extension host. The old one must not answer any more.
    await this.run(
      ({ vscode, stop }) => void (stop(), vscode.commands.executeCommand("workbench.action.reloadWindow")),
    );
    expect(
      await this.run(({ vscode }) => !!vscode.extensions.getExtension("vscode.typescript-language-features")),
    ).toBe(false);
  }

  /** Runs a function in the extension host. It gets the probe's tools, and then `args`. */
  async run(action, ...args) {
    const name = path.join(this.probe, `${++this.#count}.json`);
    fs.writeFileSync(`${name}.new`, JSON.stringify({ code: String(action), args }));
    fs.renameSync(`${name}.new`, name);
    const { result, error } = await eventually(() => JSON.parse(fs.readFileSync(`${name}.answer`, "utf8")));
    if (error) throw new Error(error);
    return result;
  }

  /** Shows a file, with another text if one is given. */
  open(fileName, text) {
    return this.run(
      async ({ vscode, document }, fileName, text) => {
        const shown = await vscode.window.showTextDocument(vscode.Uri.file(fileName), { preview: false });
        if (text) await shown.edit((edit) => edit.replace(new vscode.Range(0, 0, document().lineCount, 0), text));
      },
      fileName,
      text,
    );
  }

  text() {
    return this.run(({ document }) => document().getText());
  }

  /** The codes of the errors and warnings in the file that is shown. */
  codes() {
    return this.run(({ vscode, document }) =>
      vscode.languages
        .getDiagnostics(document().uri)
        .filter(({ severity }) => severity < 2)
        .map(({ code }) => code)
        .sort(),
    );
  }

  notifications() {
    return this.page.locator(".notification-list-item-message").allInnerTexts();
  }

  async close() {
    await this.browser?.close();
    process.kill(-this.server.pid, "SIGKILL");
  }
}

module.exports = { Editor };
