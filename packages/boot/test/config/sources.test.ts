import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { mapOf } from '@vernal/boot';
import { createFolder, createProject } from '../../../../test/support/project.js';
import { load } from './support.js';

test('sources rank from arguments down to default properties', async () => {
  const environment = await load(
    { 'application.yml': 'a: file', 'config/application.json': '{"a": "config"}', '.env': 'A=dotenv' },
    {
      args: ['--a=argument'],
      env: { A: 'variable', VERNAL_APPLICATION_JSON: '{"a": "json"}' },
      defaultProperties: { a: 'default' },
    },
  );

  expect(environment.explain('a').map(({ value, origin }) => `${value}: ${origin}`)).toEqual([
    'argument: command-line argument --a',
    'json: environment variable VERNAL_APPLICATION_JSON',
    'variable: environment variable A',
    'dotenv: .env:1:3',
    'config: config/application.json:1:7',
    'file: application.yml:1:4',
    'default: property source "defaultProperties"',
  ]);
});

test('.env has quotes, comments and placeholders, and stays out of process.env', async () => {
  const lines = [
    'ONE=a#b # note',
    'TWO="x\\ny ${ONE}"',
    "THREE='${ONE}\\n'",
    'FOUR=${UNSET:-fallback}',
    'FIVE="a',
    'b"',
  ];
  const environment = await load({ '.env': lines.join('\n') });

  expect(['one', 'two', 'three', 'four', 'five'].map((key) => environment.getProperty(key))).toEqual([
    'a#b',
    'x\ny a#b',
    '${ONE}\\n',
    'fallback',
    'a\nb',
  ]);
  expect(process.env.ONE).toBeUndefined();
});

test('a config tree is read as Kubernetes mounts it', async () => {
  const cwd = createFolder({
    'secrets/..2026_01_01/db.password': 'hunter2\n',
    'secrets/..2026_01_01/mail/pem': 'a\nb\n',
  });
  symlinkSync('..2026_01_01', join(cwd, 'secrets/..data'));
  for (const name of ['db.password', 'mail']) symlinkSync(`..data/${name}`, join(cwd, 'secrets', name));
  symlinkSync('..', join(cwd, 'secrets/..data/mail/loop'));

  const environment = await load({}, { cwd, args: ['--vernal.config.import=configtree:secrets/'] });

  expect(environment.getProperty('db.password')).toBe('hunter2');
  expect(environment.getProperty('mail.pem')).toBe('a\nb\n');
  expect(`${environment.getOrigin('db.password')}`).toBe('secrets/db.password');
  expect(
    [...environment.propertySources.get('configtree:secrets/')!.keys!()].filter((key) => key.includes('..')),
  ).toEqual([]);
});

test("Cloud Foundry's variables become vcap.* and switch on its documents", async () => {
  const services = { postgres: [{ name: 'orders', tags: ['sql', 'eu'], credentials: { uri: 'pg://db' } }] };
  const environment = await load(
    {
      'application.yml':
        'db: none\n---\nvernal.config.activate.on-cloud-platform: cloud-foundry\ndb: ${vcap.services.orders.credentials.uri}',
    },
    { env: { VCAP_APPLICATION: '{"name": "shop"}', VCAP_SERVICES: JSON.stringify(services) } },
  );

  expect(
    ['db', 'vcap.application.name', 'vcap.services.orders.tags'].map((key) => environment.getProperty(key)),
  ).toEqual(['pg://db', 'shop', 'sql,eu']);
});

test('random values keep to their range', async () => {
  const environment = await load();
  const rolls = new Set(Array.from({ length: 200 }, () => environment.resolvePlaceholders('${random.int[5,7]}')));

  expect(rolls).toEqual(new Set(['5', '6']));
  expect(environment.getProperty('random.uuid')).toMatch(/^[\da-f-]{36}$/);
  expect(() => environment.getProperty('random.int[7,5]')).toThrow('has no valid range');
});

test('a folder where a file was to be mounted is named as such', async () => {
  const cwd = createFolder();
  mkdirSync(join(cwd, 'application.yml'));

  await expect(load({}, { cwd })).rejects.toThrow('application.yml is not a regular file');
});

test('an application adds a format and sorts post-processors among the built-in ones', async () => {
  const parts = `
    import { HIGHEST_PRECEDENCE, MapPropertySource, Order } from '@vernal/boot';
    export class PairsLoader {
      extensions = ['pairs'];
      load({ text }) { return [Object.fromEntries(text.split(';').map((pair) => pair.split('>')))]; }
    }
    export class Late {
      postProcessEnvironment(environment) {
        environment.propertySources.addLast(new MapPropertySource('late', { seen: environment.getProperty('a') }));
      }
    }
    @Order(HIGHEST_PRECEDENCE)
    export class Early {
      postProcessEnvironment(environment) {
        environment.propertySources.addLast(new MapPropertySource('early', { 'vernal.config.name': 'shop' }));
      }
    }`;
  const main = `
    import { Application, bootstrap } from '@vernal/boot';
    @Application({ scan: false }) class App {}
    const { environment } = await bootstrap(App);
    console.log(environment.resolvePlaceholders('seen=\${seen}'), String(environment.getOrigin('a')));`;
  const factories = {
    PropertySourceLoader: ['./dist/parts.js#PairsLoader'],
    EnvironmentPostProcessor: ['./dist/parts.js#Late', './dist/parts.js#Early'],
  };
  const project = createProject(
    { 'src/parts.ts': parts, 'src/main.ts': main, 'shop.pairs': 'a>1;b>2' },
    { manifest: { vernal: { factories } } },
  );

  expect((await project.run()).stdout).toContain('seen=1 shop.pairs');
});

test("the package's files lie below those of another working directory", async () => {
  const main = `
    import { Application, bootstrap } from '@vernal/boot';
    @Application({ scan: false }) class App {}
    const { environment } = await bootstrap(App, { cwd: process.env.ELSEWHERE });
    console.log(environment.resolvePlaceholders('a=\${a} b=\${b}'));`;
  const project = createProject({ 'src/main.ts': main, 'application-default.yml': 'a: package\nb: package' });

  const { stdout } = await project.run({ env: { ELSEWHERE: createFolder({ 'application.yml': 'a: working' }) } });

  expect(stdout).toContain('a=working b=package');
});

test('binding asks for each variable once, since process.env is searched anew each time', async () => {
  const asked: (string | symbol)[] = [];
  const env = new Proxy<Record<string, string>>(
    { PRICES_TEA: '2', PRICES_JAM: '3', OTHER: '' },
    {
      get: (target, name) => (asked.push(name), Reflect.get(target, name)),
      getOwnPropertyDescriptor: (target, name) => (asked.push(name), Reflect.getOwnPropertyDescriptor(target, name)),
    },
  );
  const environment = await load({}, { env });

  expect(environment.getProperty('prices', mapOf(Number))).toEqual({ tea: 2, jam: 3 });
  expect(asked.filter((name) => /^(PRICES|OTHER)/.test(String(name)))).toEqual(['PRICES_TEA', 'PRICES_JAM']);
  expect(environment.getProperty('__proto__')).toBeUndefined();
});
