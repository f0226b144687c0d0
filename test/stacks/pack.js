const { createSandbox } = require("../support/sandbox.js");

module.exports = () => void (process.env.TS_APT_SANDBOX = createSandbox([]));
