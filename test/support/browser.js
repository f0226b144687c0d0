// Finds a Chromium for the browser test. Run as a script, it installs one if there is none.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { chromium } = require("playwright-core");

const onPath = (name) =>
  process.env.PATH.split(path.delimiter)
    .map((directory) => path.join(directory, name))
    .find(fs.existsSync);

const findBrowser = () =>
  [
    process.env.CHROME_BIN,
    ...["chromium", "chromium-browser", "google-chrome"].map(onPath),
    chromium.executablePath(),
  ].find((candidate) => candidate && fs.existsSync(candidate));

if (require.main === module && !findBrowser()) {
  console.log("One test needs Chromium, and none was found. Installing it; set CHROME_BIN to use another.");
  const run = (command, ...args) =>
    execFileSync(command, args, { stdio: "inherit", env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } });
  if (process.getuid?.() === 0 && onPath("apt-get")) {
    run("apt-get", "update", "-qq");
    run("apt-get", "install", "-y", "-qq", "--no-install-recommends", "chromium");
  } else
    run(process.execPath, path.join(path.dirname(require.resolve("playwright-core")), "cli.js"), "install", "chromium");
}

module.exports = { findBrowser };
