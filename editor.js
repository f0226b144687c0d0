// tsserver looks plugins up without package.json's "exports", so `ts-apt/editor` must be a file here.
module.exports = require("./dist/transformer/hosts/editor.js");
