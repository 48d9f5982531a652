// Builds each package's JavaScript. A package is bundled into few CommonJS files because every file that
// `require` opens costs start-up time; `tsc` only checks the source and writes the declarations.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { basename, isAbsolute, join } from 'node:path';
import { build } from 'rolldown';
import { packagesIn, readPackage, root } from './workspaces.mjs';

/** Each `./dist/x.js` that the manifest exports, imports or installs as a command is built from `src/x.ts`. */
function entriesOf({ directory, manifest }) {
  const targets = [
    ...Object.values(manifest.exports ?? {}).map((it) => it.default),
    ...Object.values(manifest.imports ?? {}),
    ...Object.values(manifest.bin ?? {}),
  ];
  const names = targets.filter(Boolean).map((target) => basename(target, '.js'));
  return Object.fromEntries(names.map((name) => [name, join(directory, 'src', `${name}.ts`)]));
}

/**
 * Whether `index.ts` or `internal.ts` reaches a module. All those go into `internal.js`, which leaves `index.js` a bare
 * list of exports: to find the names that an ES module may import, Node reads a CommonJS entry point with a slow lexer.
 */
function isInMainBundle(id, graph) {
  const importers = new Set([id]);
  for (const each of importers) for (const importer of graph.getModuleInfo(each).importers) importers.add(importer);
  const isFrom = (entry) => [...importers].some((each) => each.endsWith(join('src', entry)));
  return isFrom('internal.ts') || (isFrom('index.ts') && !graph.getModuleInfo(id).isEntry);
}

function removeOldBundles(dist) {
  if (!existsSync(dist)) return;
  for (const file of readdirSync(dist)) if (/\.js(\.map)?$/.test(file)) rmSync(join(dist, file));
}

for (const workspace of [...packagesIn('packages'), readPackage(root)]) {
  const dist = join(workspace.directory, 'dist');
  removeOldBundles(dist);
  const input = entriesOf(workspace);
  const mainBundle = { name: (id, graph) => (isInMainBundle(id, graph) ? 'internal' : null), debugName: 'internal' };
  await build({
    cwd: workspace.directory,
    input,
    platform: 'node',
    preserveEntrySignatures: 'allow-extension',
    tsconfig: join(workspace.directory, 'tsconfig.json'),
    external: (id) => !id.startsWith('.') && !id.startsWith('\0') && !id.startsWith('@oxc-project/') && !isAbsolute(id),
    output: {
      dir: dist,
      format: 'cjs',
      strict: true,
      sourcemap: true,
      comments: { jsdoc: false },
      chunkFileNames: '[name].chunk.js',
      codeSplitting: { groups: input.internal ? [mainBundle] : [] },
      // What one file lends another gets a made-up name, so that it cannot hide one that `export *` passes on.
      minifyInternalExports: true,
      // One character outside ASCII makes Node decode a whole file, and hold it in two bytes a character.
      charset: 'ascii',
      externalLiveBindings: false,
    },
  });
}
