import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createFolder, repository } from './support/project.js';

const MAX_FILES_IN_A_CYCLE = 15;
/** Static, dynamic and type imports, re-exports and `require` calls of a relative path. */
const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*'(\.[^']*)\.js'/g;

/** The largest group of files in which each file imports every other one, directly or indirectly. */
function largestCycle(root: string): string[] {
  const files = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
  const importsOf = (file: string) =>
    Array.from(readFileSync(join(root, file), 'utf8').matchAll(RELATIVE_IMPORT), ([, path]) =>
      join(dirname(file), `${path}.ts`),
    );
  const imports = new Map(files.map((file) => [file, importsOf(file)]));
  const reachableFrom = (file: string) => {
    const reached = new Set([file]);
    for (const each of reached) for (const next of imports.get(each) ?? []) reached.add(next);
    return reached;
  };
  const reachable = new Map(files.map((file) => [file, reachableFrom(file)]));
  const cycles = files.map((file) => [...reachable.get(file)!].filter((other) => reachable.get(other)?.has(file)));
  return cycles.reduce((largest, cycle) => (cycle.length > largest.length ? cycle : largest), []).sort();
}

const sourcesOf = (name: string) => join(repository, 'packages', name, 'src');
const packages = readdirSync(join(repository, 'packages')).filter((name) => existsSync(sourcesOf(name)));

test.each(packages)(`no import cycle in %s holds more than ${MAX_FILES_IN_A_CYCLE} files, types included`, (name) => {
  const cycle = largestCycle(sourcesOf(name));
  expect(cycle.length > MAX_FILES_IN_A_CYCLE ? cycle : []).toEqual([]);
});

test('a cycle is found through every kind of import', () => {
  const root = createFolder({
    'a.ts': "import type { B } from './b.js';",
    'b.ts': "export * from './c.js';",
    'c.ts': "type D = typeof import('./d.js');",
    'd.ts': "require('./a.js'); import './outside.js';",
    'outside.ts': '',
  });
  expect(largestCycle(root)).toEqual(['a.ts', 'b.ts', 'c.ts', 'd.ts']);
});
