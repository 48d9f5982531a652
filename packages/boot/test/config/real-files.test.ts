import { execFileSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Component, ConfigurationProperties, Environment, MapPropertySource, Value } from '@vernal/boot';
import fc from 'fast-check';
import { createFolder, createProject } from '../../../../test/support/project.js';
import { load, start, warningsOf } from './support.js';

describe("Spring Boot's files", () => {
  test("Java's system properties have values in placeholders, and are not bound", async () => {
    @ConfigurationProperties('user')
    class User {
      home = 'default';
    }
    const cwd = createFolder({ 'application.yml': 'paths: ${user.home}|${user.dir}|${java.io.tmpdir}' });
    const context = await start({}, { cwd, beans: [User] });

    expect(context.environment.getProperty('paths')).toBe([homedir(), cwd, tmpdir()].join('|'));
    expect(context.getBean(User).home).toBe('default');
    expect((await load({}, { args: ['--user.home=/own'] })).resolvePlaceholders('${user.home}')).toBe('/own');
  });

  test('env: imports a variable as properties, or in the format that it names', async () => {
    const files = { 'application.yml': 'a: file\nspring.config.import: env:ONE,env:TWO[.yaml],optional:env:NONE' };
    const environment = await load(files, { env: { ONE: '# note\r\na=one', TWO: 'b:\n  c: two' } });

    expect([environment.getProperty('a'), environment.getProperty('b.c')]).toEqual(['one', 'two']);
    expect(`${environment.getOrigin('a')}`).toBe('env:ONE:2:3');
    await expect(load(files)).rejects.toThrow('there is nothing at the environment variable ONE');
  });

  test('spring.profiles.validate=false allows any profile name', async () => {
    const files = {
      'application.yml': 'spring.profiles: { validate: false, active: eu(west) }',
      'application-eu(west).yml': 'a: 1',
    };
    const environment = await load(files);

    expect([environment.activeProfiles, environment.getProperty('a')]).toEqual([['eu(west)'], '1']);
  });

  test.each([
    ['logging.file', 'logging.file.name'],
    ['logging.path', 'logging.file.path'],
    ['spring.main.show-banner', 'spring.main.banner-mode'],
    ['spring.redis.host', 'spring.data.redis.*'],
  ])('the retired %s gets one warning that names %s', async (key, replacement) => {
    const warnings = await warningsOf({ 'application.properties': `${key}=x` });

    expect(warnings).toEqual([expect.stringContaining(`Its replacement is ${replacement}.`)]);
  });

  test('a retired key that the application reads itself gets no warning', async () => {
    @Component()
    class Cache {
      @Value('${spring.redis.host}') host!: string;
    }

    expect(await warningsOf({ 'application.yml': 'spring.redis.host: x' }, { beans: [Cache] })).toEqual([]);
  });

  test("Maven's placeholders are named, and addresses are not", async () => {
    const properties = 'a=@stage@\nb=v@project.version@\nc=Shop @project.version@\nd=ann@example.com,bob@example.com';

    expect(await warningsOf({ 'application.properties': properties })).toEqual([
      expect.stringMatching(/^a holds a placeholder for Maven/),
      expect.stringMatching(/^c holds a placeholder for Maven/),
    ]);
    await expect(load({ 'application.yml': "spring.profiles.active: '@stage@'" })).rejects.toThrow('Maven');
  });
});

describe('.env', () => {
  test.each([
    [String.raw`"C:\temp\shop"`, String.raw`C:\temp\shop`, 0],
    [String.raw`"C:\temp\"`, 'C:\\temp\\', 0],
    [String.raw`"a\nb\rc"`, 'a\nb\rc', 0],
    [String.raw`'it\'s' # note`, String.raw`it\'s`, 0],
    ["'it's'", "it's", 0],
    ['"a" and b', '"a" and b', 0],
    ['{"a": "b"}', '{"a": "b"}', 0],
    ['"a#b" # "note"', 'a#b', 0],
    [String.raw`"say \"hi\""`, String.raw`say \"hi\"`, 1],
    ['a#b', 'a#b', 1],
  ])('reads %s as %j, with %i warnings', async (text, value, count) => {
    const { environment, warnings } = await start({ '.env': `A=${text}\nB="next"\n` });

    expect([environment.getProperty('a'), environment.getProperty('b')]).toEqual([value, 'next']);
    expect(warnings.all).toHaveLength(count);
  });

  (process.platform === 'win32' ? describe.skip : describe)('as a named pipe', () => {
    function folderWithPipe() {
      const cwd = createFolder({});
      execFileSync('mkfifo', [join(cwd, '.env')]);
      return cwd;
    }

    test('is read', async () => {
      const cwd = folderWithPipe();
      const [environment] = await Promise.all([load({}, { cwd }), writeFile(join(cwd, '.env'), 'SHOP_OWNER=ann')]);

      expect(environment.getProperty('shop.owner')).toBe('ann');
    });

    test('is skipped with a warning if nothing writes to it', async () => {
      expect(await warningsOf({}, { cwd: folderWithPipe(), args: ['--vernal.dotenv.timeout=10ms'] })).toEqual([
        expect.stringMatching(/^.env is skipped: it is a named pipe/),
      ]);
    });
  });
});

describe('a config tree', () => {
  const args = ['--vernal.config.import=configtree:mount/'];

  test('gives any password unchanged', async () => {
    const part = fc.constantFrom('${', '}', '{', '\\', ':', '$', 'w', '4');
    const passwords = fc
      .sample(fc.string({ unit: part, maxLength: 10 }), { seed: 7, numRuns: 200 })
      .map((it) => `R${it}`);
    const files = Object.fromEntries(passwords.map((password, index) => [`mount/n${index}.password`, password]));
    const environment = await load({ ...files, 'mount/url': 'pg://u:R${w:4}@db/x' }, { args });

    expect(passwords.map((_, index) => environment.getProperty(`n${index}.password`))).toEqual(passwords);
    expect(environment.getProperty('url')).toBe('pg://u:R${w:4}@db/x');
  });

  test('still resolves the placeholders of a ConfigMap', async () => {
    const files = {
      'mount/url': 'pg://${U:u}:${P}@${H:db}/x',
      'mount/password': '${P}',
      'mount/token-uri': 'https://${H:db}/t',
    };
    const { environment, warnings } = await start(files, { args, env: { P: 'p' } });

    expect(['url', 'password', 'token-uri'].map((key) => environment.getProperty(key))).toEqual([
      'pg://u:p@db/x',
      'p',
      'https://db/t',
    ]);
    expect(warnings.all).toEqual([]);
  });

  test('warns of a secret that seems to refer to a setting', async () => {
    expect(await warningsOf({ 'mount/password': 'a${P}' }, { args, env: { P: 'p' } })).toEqual([
      expect.stringMatching(/^password is a mounted secret/),
    ]);
  });
});

test("a given environment keeps its own sources that have the names of boot's", async () => {
  const environment = new Environment();
  for (const name of ['defaultProperties', 'commandLineArgs', 'systemEnvironment']) {
    environment.propertySources.addLast(new MapPropertySource(name, { [name]: 'own', a: name, b: name }));
  }
  await start({}, { environment, args: ['--a=argument'] });

  const keys = ['defaultProperties', 'commandLineArgs', 'systemEnvironment', 'a', 'b'];
  expect(keys.map((key) => environment.getProperty(key))).toEqual(['own', 'own', 'own', 'argument', 'commandLineArgs']);
});

test('the log lists the files that were loaded', async () => {
  const main = `
    import { Application, bootstrap } from '@vernal/boot';
    @Application({ scan: false }) class App {}
    await bootstrap(App, { profiles: ['prod'] });`;
  const files = { 'application.yml': 'a: 1\n---\nb: 1', 'application-prod.yml': 'a: 2', 'application-dev.yml': 'a: 3' };

  const { stdout } = await createProject({ 'src/main.ts': main, '.env': 'C=1', ...files }).run();

  expect(stdout).toContain('Config files, highest precedence first: .env, application-prod.yml, application.yml\n');
});
