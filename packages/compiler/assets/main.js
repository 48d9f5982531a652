// Written by `vernal build`. It runs lib/app.js, with V8's code cache if that was made for this file and this Node.js.
'use strict';
const { readFileSync } = require('node:fs');
const { createRequire } = require('node:module');
const { dirname, join, resolve } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');
const { crc32 } = require('node:zlib');

const bundleFile = join(__dirname, 'lib', 'app.js');
/** What stack traces call the bundle under Node.js 20, which takes a script's name from its cache. */
const cachedName = resolve('/vernal-build/lib/app.js');
const loadSupport = () => require('./lib/support.js');

/** V8 notices neither a damaged cache nor other source of the same length, so the cache starts with a checksum of both. */
function checksumOf(data, source) {
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32BE(crc32(data, crc32(source, crc32(`${process.version} ${process.arch}`))));
  return checksum;
}

function readCodeCache(source) {
  try {
    const file = readFileSync(join(__dirname, 'lib', 'app.cache'));
    const data = file.subarray(4);
    return checksumOf(data, source).equals(file.subarray(0, 4)) ? data : undefined;
  } catch {
    return undefined;
  }
}

/** The `require` of the bundle. `addons` gives the file of each package that is only a native addon. */
function createBundleRequire(addons) {
  const plain = createRequire(bundleFile);
  const load = (name) => plain(Object.hasOwn(addons, name) ? join(__dirname, addons[name]) : name);
  return Object.assign(load, plain);
}

/** Finds a file from this path of the build. The application's own files lie above the packages that were copied. */
function resolveAt(path, specifier, options) {
  const isFromBundle = !specifier.startsWith('.') && !path.startsWith('lib/node_modules/');
  return createRequire(isFromBundle ? bundleFile : join(__dirname, path)).resolve(specifier, options);
}

/** The `import.meta` of a module, as if its file lay at this path of the build. */
function metaOf(path) {
  const filename = join(__dirname, path);
  const url = pathToFileURL(filename).href;
  const resolveImport = (specifier) =>
    specifier.startsWith('.') ? new URL(specifier, url).href : pathToFileURL(resolveAt(path, specifier)).href;
  return { url, filename, dirname: dirname(filename), resolve: resolveImport };
}

function run(bundle, prepare) {
  // pino looks for a transport from the file names in a stack trace, unless a bundler gives it the path.
  globalThis.__bundlerPathsOverrides ??= new Proxy({}, { get: (_, name) => findCopiedPackage(name) });
  const runtime = {
    bundleFile,
    cachedName,
    prepare,
    createBundleRequire,
    metaOf,
    pathOf: (path) => join(__dirname, path),
    requireAt: (path) => ({
      resolve: Object.assign(resolveAt.bind(undefined, path), { paths: createRequire(bundleFile).resolve.paths }),
    }),
    import: (specifier, options) => loadSupport().import(specifier, options),
  };
  bundle(runtime).catch((error) => {
    loadSupport().mapStack(error, [bundleFile, cachedName]);
    throw error;
  });
}

function findCopiedPackage(name) {
  try {
    return name.startsWith('.') ? undefined : createRequire(bundleFile).resolve(name);
  } catch {
    return undefined;
  }
}

const makeCodeCache = globalThis[Symbol.for('vernal.build.trial')];
if (process.sourceMapsEnabled && !makeCodeCache) {
  // Node.js applies a source map only to a file that its own loader has compiled.
  run(require(bundleFile));
} else {
  const source = readFileSync(bundleFile);
  const filename = makeCodeCache ? cachedName : bundleFile;
  const script = new Script(source.toString(), { filename, cachedData: readCodeCache(source) });
  const start = (prepare) => run(script.runInThisContext(), prepare);
  const seal = (data) => Buffer.concat([checksumOf(data, source), data]);
  if (makeCodeCache) makeCodeCache({ script, seal, run: start });
  else start();
}
