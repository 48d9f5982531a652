import { DuplicateVernalError, FactoriesLoader, FactoryEntryError } from '@vernal/boot';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createFolder, createProject, repository } from '../../../test/support/project.js';

const depending = (...names: string[]) => Object.fromEntries(names.map((name) => [name, '*']));

/** The files of a package whose one `Plugin` has the package's name as its label. */
function plugin(folder: string, name: string, fields = {}) {
  return {
    [`${folder}/package.json`]: JSON.stringify({
      name,
      vernal: { factories: { Plugin: ['./index.js#Plugin'] } },
      ...fields,
    }),
    [`${folder}/index.js`]: `exports.Plugin = class { label = '${name}' };`,
  };
}

function application(factories: object, files: Record<string, string> = {}) {
  return createFolder({ 'package.json': JSON.stringify({ name: 'app', vernal: { factories } }), ...files });
}

function link(target: string, path: string) {
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path, 'junction');
}

async function labels(directory: string) {
  const plugins = await FactoriesLoader.discover(directory).load<{ label: string }>('Plugin');
  return plugins.map(({ label }) => label);
}

describe('discovery', () => {
  test('reads the application and its dependencies, and goes on only from packages with a vernal field', async () => {
    const directory = createFolder({
      ...plugin('.', 'app', {
        dependencies: depending('starter', 'library', 'not-installed', 'bundle'),
        devDependencies: depending('dev'),
      }),
      'dist/package.json': '{"type":"commonjs"}',
      ...plugin('node_modules/starter', 'starter', { peerDependencies: depending('peer', 'bundle') }),
      ...plugin('node_modules/peer', 'peer'),
      ...plugin('node_modules/bundle', 'bundle', { vernal: {}, dependencies: depending('member', 'starter') }),
      ...plugin('node_modules/bundle/node_modules/member', 'member'),
      'node_modules/library/package.json': JSON.stringify({ dependencies: depending('transitive') }),
      ...plugin('node_modules/transitive', 'transitive'),
      ...plugin('node_modules/dev', 'dev'),
      ...plugin('node_modules/undeclared', 'undeclared'),
    });
    expect(await labels(join(directory, 'dist'))).toEqual(['app', 'starter', 'member', 'peer']);
  });

  test('resolves from real paths, and past exports that hide package.json', async () => {
    const directory = createFolder({
      'package.json': JSON.stringify({ dependencies: depending('a') }),
      ...plugin('store/a/node_modules/a', 'a', { exports: './index.js', dependencies: depending('b') }),
      ...plugin('store/b/node_modules/b', 'b'),
    });
    link(join(directory, 'store/a/node_modules/a'), join(directory, 'node_modules/a'));
    link(join(directory, 'store/b/node_modules/b'), join(directory, 'store/a/node_modules/b'));
    expect(await labels(directory)).toEqual(['a', 'b']);
  });

  test.each([
    ['{"name": ', /package\.json cannot be used: .*JSON/],
    ['{"vernal": true}', /"vernal" must be an object/],
    ['{"vernal": {"factories": []}}', /"vernal.factories" must be an object/],
    ['{"vernal": {"factories": {"Plugin": [1]}}}', /"vernal.factories.Plugin" must be a list .* but is \[1\]/],
  ])('refuses the manifest %s', (text, message) => {
    expect(() => FactoriesLoader.discover(createFolder({ 'package.json': text }))).toThrow(message);
  });

  test('refuses a package that resolves another copy of Vernal', () => {
    const directory = createFolder({
      'package.json': JSON.stringify({ dependencies: depending('starter') }),
      ...plugin('node_modules/starter', 'starter', { dependencies: depending('@vernal/core') }),
    });
    const copy = join(directory, 'node_modules/starter/node_modules/@vernal/core');
    for (const part of ['package.json', 'dist']) {
      cpSync(join(repository, 'packages/core', part), join(copy, part), { recursive: true });
    }
    link(join(repository, 'node_modules/reflect-metadata'), join(directory, 'node_modules/reflect-metadata'));

    expect(() => FactoriesLoader.discover(directory)).toThrow(new DuplicateVernalError('starter', copy));
  });

  test('tells a tool where each entry is, without loading it', () => {
    const directory = application({ Plugin: ['./lib/a#A'] }, { 'lib/a.js': 'throw new Error("loaded")' });
    const loader = FactoriesLoader.discover(directory);
    expect(loader.manifests).toEqual([{ name: 'app', directory, factories: { Plugin: ['./lib/a#A'] } }]);
    expect(loader.entries('Plugin').map((entry) => loader.locate(entry))).toEqual([
      { path: './lib/a', file: join(directory, 'lib/a.js'), exportName: 'A' },
    ]);
  });
});

describe('loading', () => {
  test('builds each class once, with the arguments, in order', async () => {
    const project = createProject(
      {
        'src/plugins.ts': `
          await Promise.resolve();
          export default class Unordered {}
          export class Late { constructor(readonly given: string) {} }
          export class Early {}
          export { Late as Alias };`,
        'src/main.ts': `
          import { FactoriesLoader } from '@vernal/boot';
          import { Late } from './plugins.js';
          const plugins = await FactoriesLoader.discover('.').load('Plugin', { args: ['x'] });
          console.log(plugins.map((it) => it.constructor.name).join(), plugins[1] instanceof Late, plugins[1].given);`,
      },
      {
        manifest: {
          vernal: {
            factories: {
              Plugin: ['', '#Late', '#Late', '#Alias', '#Early'].map((name) => `./dist/plugins.js${name}`),
              Other: ['./missing.js#NeverAskedFor'],
            },
          },
        },
      },
    );
    expect(await project.run()).toMatchObject({ code: 0, stdout: 'Unordered,Late,Early true x\n' });
  });

  test('uses modules that were loaded ahead of time, and calls each loader once', async () => {
    class A {}
    class B {}
    const loadB = jest.fn(async () => ({ B }));
    const modules = { './a.js': { A }, './b.js': loadB };
    const loader = new FactoriesLoader([{ name: 'p', factories: { Plugin: ['./a.js#A', './b.js#B'] }, modules }]);
    await loader.load('Plugin');
    expect(await loader.load('Plugin')).toStrictEqual([new A(), new B()]);
    expect(loadB).toHaveBeenCalledTimes(1);
    expect(await loader.load('constructor')).toEqual([]);
  });

  const files = {
    'a.js': `exports.Good = class { plug() {} }; exports.value = 1; exports.Bare = class Bare {};
             exports.Throws = class { constructor() { throw new Error('no licence'); } };`,
    'broken.js': 'throw new Error("boom")',
  };

  test.each([
    ['./missing.js#A', /there is no module at .*missing\.js/],
    ['./a.js#God', /no export named God\. It exports Good, Bare, Throws/],
    ['./a.js#value', /the export value is not a class/],
    ['./a.js#', /must be written as/],
    ['a.js#Good', /must start with "\.\/"/],
    ['../a.js#Good', /leads outside/],
    ['./broken.js#A', /boom/],
    ['./a.js#Throws', /no licence/],
    ['./a.js#Bare', /Bare has no plug\(\) method/],
  ])('names the package, the key and the text of the bad entry %s', async (entry, reason) => {
    const loader = FactoriesLoader.discover(application({ Plugin: [entry, './a.js#Good'] }, files));
    const error = await loader.load('Plugin', { methods: ['plug'] }).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'FACTORY_ENTRY', packageName: 'app', key: 'Plugin', entry });
    expect(error.message).toContain(`The Plugin entry "${entry}" of the package app`);
    expect(error.message).toMatch(reason);

    const onFailure = jest.fn();
    expect(await loader.load('Plugin', { methods: ['plug'], onFailure })).toHaveLength(1);
    expect(onFailure.mock.calls).toEqual([[expect.any(FactoryEntryError)]]);
  });
});
