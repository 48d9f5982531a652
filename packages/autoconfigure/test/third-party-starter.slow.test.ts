import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createFolder, repository, startProcess } from '../../../test/support/project.js';

jest.setTimeout(240_000);

/** The titled blocks of the page, by their titles. */
function filesOfPage(): Record<string, string> {
  const page = readFileSync(join(repository, 'docs/starters.md'), 'utf8');
  return Object.fromEntries(
    Array.from(page.matchAll(/^```\w+ title="(.+)"\n([^]*?)^```/gm), ([, title, code]) => [title, code]),
  );
}

async function succeed(cwd: string, command: string, ...args: string[]): Promise<string> {
  const env = { HOME: home, npm_config_offline: 'true', npm_config_update_notifier: 'false' };
  const { code, stdout, stderr } = await startProcess(command, args, { cwd, env }).exited;
  if (code !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`);
  return stdout.trim();
}

const pack = async (folder: string) => join(folder, await succeed(folder, 'npm', 'pack', '--silent'));

/** Stands in for installing these packages from the registry. */
function link(folder: string, ...names: string[]) {
  for (const name of names) {
    mkdirSync(dirname(join(folder, 'node_modules', name)), { recursive: true });
    symlinkSync(join(repository, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
  }
}

const main = (imports: string, bean: string) => `
  import { Application, bootstrap } from '@vernal/boot';
  ${imports}
  class App {}
  Application({ scan: false })(App);
  const context = await bootstrap([App, (context) => { ${bean} }], {
    banner: false,
    defaultProperties: { 'vernal.main.log-startup-info': false },
  });
  console.log(context.containsBean('greeter') ? context.getBean('greeter').greet('Ada') : 'no greeter');`;

const annotated = (modifier: string) => `
  import { Application, bootstrap } from '@vernal/boot';
  import { Greeted } from 'vernal-starter-greeting';
  class Door {
    ${modifier} visitor() { return 'Grace'; }
  }
  Greeted()(Door.prototype, 'visitor', Object.getOwnPropertyDescriptor(Door.prototype, 'visitor'));
  Application({ scan: false })(Door);
  const context = await bootstrap(Door, { banner: false, defaultProperties: { 'vernal.main.log-startup-info': false } });
  console.log(context.getBean(Door).visitor());`;

const home = createFolder();
const starter = createFolder(filesOfPage());
const application = createFolder({
  'package.json': JSON.stringify({ name: 'app', type: 'module' }),
  'plain.js': main('', ''),
  'annotated.js': annotated(''),
  'misused.js': annotated('async'),
  'own.js': main(
    "import { Greeter } from 'vernal-starter-greeting';",
    "context.beanFactory.registerFactory(Greeter, () => new Greeter({ word: 'Own', mark: '.' }));",
  ),
  'customized.js': main(
    "import { GreeterCustomizer } from 'vernal-starter-greeting';",
    "context.registerInstance(GreeterCustomizer, (options) => (options.mark = '?'));",
  ),
});
const run = (...args: string[]) => succeed(application, process.execPath, ...args);

beforeAll(async () => {
  link(starter, '@vernal/autoconfigure', '@vernal/boot', '@vernal/test', '@types/node');
  await succeed(starter, process.execPath, join(repository, 'node_modules/typescript/bin/tsc'));

  const stowaway = createFolder({
    'package.json': JSON.stringify({
      name: 'stowaway',
      version: '1.0.0',
      vernal: { factories: { AutoConfiguration: ['./index.js#Stowaway'] } },
    }),
    'index.js': 'throw new Error("The stowaway was loaded");',
  });
  const dependencies = { stowaway: `file:${await pack(stowaway)}` };
  const library = createFolder({ 'package.json': JSON.stringify({ name: 'library', version: '1.0.0', dependencies }) });

  const tarballs = [await pack(starter), await pack(library)];
  await succeed(application, 'npm', 'install', '--legacy-peer-deps', '--no-audit', '--no-fund', ...tarballs);
  link(application, '@vernal/autoconfigure', '@vernal/boot');
});

test("the page's own tests pass", async () => {
  const output = await succeed(starter, process.execPath, '--test', '--test-reporter=tap', 'dist/greeting.test.js');
  expect(output).toMatch(/^# pass 4$/m);
});

test('its bean appears with no import', async () => {
  expect(await run('plain.js')).toBe('Hello, Ada!');
});

test('it obeys its properties and customizers', async () => {
  expect(await run('customized.js', '--greeting.word=Hei')).toBe('Hei, Ada?');
  expect(await run('plain.js', '--greeting.enabled=false')).toBe('no greeter');
});

test("it yields to the user's bean", async () => {
  expect(await run('own.js')).toBe('Own, Ada.');
});

test('its annotation is intercepted', async () => {
  expect(await run('annotated.js')).toBe('Hello, Grace!');
});

test('its check fails the start with the place of the use', async () => {
  await expect(run('misused.js')).rejects.toThrow(
    /@Greeted on Door\.visitor: .*Make the method sync\.\s+misused\.js:5/,
  );
});

test('its annotation is refused while the starter is switched off', async () => {
  await expect(run('annotated.js', '--greeting.enabled=false')).rejects.toThrow('No bean intercepts it');
});

test('an installed package with a manifest is loaded only once the application declares it', async () => {
  expect(await run('plain.js', '--debug')).not.toContain('stowaway');

  const file = join(application, 'package.json');
  const original = readFileSync(file, 'utf8');
  const manifest = JSON.parse(original);
  writeFileSync(file, JSON.stringify({ ...manifest, dependencies: { ...manifest.dependencies, stowaway: '*' } }));
  await expect(run('plain.js')).rejects.toThrow('The stowaway was loaded');
  writeFileSync(file, original);
});
