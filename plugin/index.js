// Pulumi starts this file. Its `npm install` in this folder builds `dist`; a clone that is set up for work has its own.
const { existsSync } = require("node:fs");

const { serve } = require(existsSync(`${__dirname}/node_modules`) ? "./dist/plugin" : "../dist/plugin");

void serve(`${__dirname}/schema.json`, process.argv.slice(2));
