import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder, startProcess } from '../../../test/support/project.js';
import { application, createSources } from './support/sources.js';

/** Ways to name a file. Each is read after the start, where the trial run of a build does not look. */
const paths = {
  constant: "join(here, 'constant.txt')",
  nested: "path.resolve(path.dirname(fileURLToPath(import.meta.url)), 'texts', 'nested.txt')",
  template: '`${import.meta.dirname}/template.txt`',
  sum: "here + '/texts/' + 'sum.txt'",
  folder: 'join(here, `pages/${process.env.PAGE}.txt`)',
  url: 'new URL(`./url.txt`, import.meta.url)',
  resolved: "require.resolve('./resolved.txt')",
  installed: "require.resolve('unimported/installed.txt')",
  meta: "new URL(import.meta.resolve('unimported/meta.txt'))",
};

test('a build holds the files and modules that code names, however it writes that, and warns of what is computed', async () => {
  const { 'src/app.ts': app, 'src/main.ts': main } = application(
    `const files = [${Object.values(paths).join()}].map((file) => readFileSync(file, 'utf8'));
    const tools = { require };
    console.log(...files, require('./data.json').word, require('library').read(), typeof tools.require);
    if (process.env.PLUGIN) await import(\`./plugins/\${process.env.PLUGIN}.js\`)`,
    `import { readFileSync } from 'node:fs';
    import { createRequire } from 'node:module';
    import path, { dirname, join } from 'node:path';
    import { fileURLToPath } from 'node:url';
    const here = dirname(fileURLToPath(import.meta.url));
    const require = createRequire(import.meta.url);`,
  );
  const own = ['constant', 'texts/nested', 'template', 'texts/sum', 'pages/folder', 'url', 'resolved', 'texts/unnamed'];
  const project = createSources(
    {
      ...{ 'src/app.ts': app, 'src/main.ts': main, 'src/data.json': '{ "word": "json" }' },
      ...Object.fromEntries(own.map((name) => [`src/${name}.txt`, name.replace(/.*\//, '')])),
      'src/clock.ts': `import { Component } from '@vernal/boot';\n@Component() export class Clock {}`,
      'node_modules/unimported/package.json': '{ "name": "unimported" }',
      'node_modules/unimported/installed.txt': 'installed',
      'node_modules/unimported/meta.txt': 'meta',
      'node_modules/library/package.json': '{ "name": "library", "dependencies": { "indirect": "*" } }',
      'node_modules/library/index.js': "module.exports = require('indirect');",
      'node_modules/indirect/package.json': '{ "name": "indirect" }',
      'node_modules/indirect/index.js':
        "exports.read = () => require('fs').readFileSync(__dirname + '/a.txt', 'utf8');",
      'node_modules/indirect/a.txt': 'indirect',
    },
    { manifest: { dependencies: { '@vernal/boot': '*', unimported: '*', library: '*' } } },
  );
  const cwd = createFolder();
  expect(await project.vernal(['build', 'src/main.ts', '--out', cwd]).exited).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/^.*src\/main\.ts has import\(`\.\/plugins\/.*cannot follow.*\n$/),
  });
  expect(await startProcess(process.execPath, ['main.js'], { cwd, env: { PAGE: 'folder' } }).exited).toMatchObject({
    stdout: `${Object.keys(paths).join(' ')} json indirect function\n`,
    stderr: '',
  });
  expect(readdirSync(join(cwd, 'src/texts')).sort()).toEqual(['nested.txt', 'sum.txt']);
}, 120_000);
