// Written by `vernal build`. It holds what most starts do not need.
'use strict';
const { readFileSync } = require('node:fs');
const { SourceMap } = require('node:module');
const { join } = require('node:path');

/** Code from a cache cannot call `import()` itself. */
exports.import = (specifier, options) => import(specifier, options);

/** Points the stack trace of an error at the original sources. `names` are what V8 may call the bundle. */
exports.mapStack = (error, names) => {
  try {
    const map = new SourceMap(JSON.parse(readFileSync(join(__dirname, 'app.js.map'), 'utf8')));
    error.stack = error.stack.replace(
      /(?<=\(|^ +at (?:async )?)([^(\n]+):(\d+):(\d+)/gm,
      (place, name, line, column) => {
        const entry = names.includes(name) ? map.findEntry(line - 1, column - 1) : {};
        if (!entry.originalSource) return place;
        return `${join(__dirname, entry.originalSource)}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
      },
    );
  } catch {
    // The map was not deployed, or what was thrown has no stack.
  }
};
