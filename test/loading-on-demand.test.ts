import { createProject } from './support/project.js';

/** Runs an application that has every library at hand, and gives the files that it loaded from packages. */
async function filesLoadedBy(source = '', { files = {}, afterwards = '', scan = '{}' } = {}) {
  const main = `
    import { Application, bootstrap, Component, ConfigurationProperties } from '@vernal/boot';
    ${source}
    @Component() class Greeter {}
    @Application({ scan: ${scan} }) class App {}
    bootstrap(App, { banner: false, args: ['--logging.level.root=off'] }).then((context) => {
      ${afterwards}
      console.log(JSON.stringify(Object.keys(require.cache)));
    });`;
  const project = createProject(
    { 'src/main.ts': main, ...files },
    {
      format: 'commonjs',
      libraries: ['class-validator', 'tsyringe'],
      manifest: { dependencies: { '@vernal/autoconfigure': '*', 'class-validator': '*', tsyringe: '*' } },
    },
  );
  const { stdout, stderr } = await project.run({ nodeArgs: ['--disallow-code-generation-from-strings'] });
  expect(stderr).toBe('');
  return (JSON.parse(stdout) as string[]).filter((file) => !file.startsWith(project.directory));
}

async function librariesLoadedBy(...args: Parameters<typeof filesLoadedBy>) {
  const names = (await filesLoadedBy(...args)).map((file) => /.*node_modules\/([^/]+)/.exec(file)?.[1]);
  return ['yaml', 'class-validator', 'tsyringe', 'picomatch'].filter((name) => names.includes(name));
}

const settings = (field: string) => `@ConfigurationProperties('shop') class Shop { ${field} }`;

test('a plain start loads a handful of files', async () => {
  expect((await filesLoadedBy()).map((file) => file.replace(/.*\/(packages|node_modules)\//, '')).sort()).toEqual([
    'autoconfigure/dist/internal.js',
    'boot/dist/index.js',
    'boot/dist/internal.js',
    'core/dist/index.js',
    'core/dist/internal.js',
    'reflect-metadata/Reflect.js',
  ]);
});

test('settings that are bound from other formats, with no rules, load no library', async () => {
  const files = { 'application.properties': 'shop.size=2', 'application.json': '{}' };
  expect(await librariesLoadedBy(settings('size = 1;'), { files })).toEqual([]);
});

test('yaml is loaded for a YAML file', async () => {
  expect(await librariesLoadedBy('', { files: { 'application.yml': 'a: b' } })).toEqual(['yaml']);
});

test('class-validator is loaded for a class with rules', async () => {
  const source = `import { Min } from 'class-validator'; ${settings('@Min(1) size = 1;')}`;
  expect(await librariesLoadedBy(source)).toEqual(['class-validator']);
});

test('tsyringe is loaded for the bridge', async () => {
  expect(await librariesLoadedBy('', { afterwards: 'context.container.resolve(Greeter);' })).toEqual(['tsyringe']);
});

test('picomatch is loaded for a scan with patterns', async () => {
  expect(await librariesLoadedBy('', { scan: "{ exclude: 'old' }" })).toEqual(['picomatch']);
});
