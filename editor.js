// tsserver looks plugins up without package.json's "exports", so `ts-apt/editor` must be a file here.
// It does follow "typesVersions", which therefore has no entry for this one.
module.exports = require("./dist/transformer/hosts/editor.js");
