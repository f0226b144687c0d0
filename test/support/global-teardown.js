const fs = require("node:fs");

module.exports = () => fs.rmSync(process.env.TS_APT_SANDBOX, { recursive: true, force: true });
