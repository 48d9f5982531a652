import { createProject } from '../../../test/support/project.js';

/** An installed CommonJS package, whose `index.js` exports the classes that `source` declares. */
function starter(name: string, factories: Record<string, string[]>, source: string) {
  const entries = Object.entries(factories).map(([key, names]) => [key, names.map((each) => `./index.js#${each}`)]);
  return {
    [`node_modules/${name}/package.json`]: JSON.stringify({ name, vernal: { factories: Object.fromEntries(entries) } }),
    [`node_modules/${name}/index.js`]: `
      const { AutoConfiguration, ConditionalOnPackage, ConditionalOnProperty } = require('@vernal/autoconfigure');
      ${source}
      module.exports = { ${Object.values(factories).flat().join(', ')} };`,
  };
}

const announcing = (name: string, ...decorators: string[]) => `
  class ${name} { constructor() { console.log('on: ${name}'); } }
  ${['AutoConfiguration()', ...decorators].map((each) => `${each}(${name});`).join('\n')}`;

const mail = starter('mail', { AutoConfiguration: ['Mail'] }, announcing('Mail', "ConditionalOnProperty('mail.host')"));

const main = (options = '', body = '') => `
  import { Application, bootstrap } from '@vernal/boot';
  @Application({ ${options} }) class Shop {}
  const context = await bootstrap(Shop);
  ${body}`;

function project(files: Record<string, string>, options: Parameters<typeof createProject>[1] = {}) {
  const names = Object.keys(files).flatMap((path) => /^node_modules\/([^/]+)\/package.json/.exec(path)?.[1] ?? []);
  const dependencies = Object.fromEntries(['@vernal/autoconfigure', ...names].map((name) => [name, '*']));
  const { run } = createProject({ 'src/main.ts': main(), ...files }, { ...options, manifest: { dependencies } });
  return async (...args: string[]) => {
    const { code, stdout, stderr } = await run({ args });
    return { code, output: stdout + stderr, on: Array.from(stdout.matchAll(/^on: (.*)/gm), ([, name]) => name) };
  };
}

test('a manifest brings an auto-configuration in, and either kind of exclusion takes it out', async () => {
  const run = project(mail);
  expect(await run('--mail.host=a')).toMatchObject({ code: 0, on: ['Mail'] });
  expect(await run('--mail.host=a', '--vernal.autoconfigure.exclude=mail#Mail')).toMatchObject({ code: 0, on: [] });
  const excluding = project({ ...mail, 'src/main.ts': main("exclude: ['Mail', 'Mial']") });
  const { on, output } = await excluding('--mail.host=a');
  expect(on).toEqual([]);
  expect(output).toContain('Shop excludes Mial, but no auto-configuration has that name. Did you mean Mail?');
});

test('a source without @Application gets none, and @EnableAutoConfiguration gets them without scanning', async () => {
  const files = (decorator: string, start: string) => ({
    ...starter('always', { AutoConfiguration: ['Always'] }, announcing('Always')),
    'src/other.ts': 'export class Other {}\nconsole.log("on: scanning");',
    'src/main.ts': `
      import { EnableAutoConfiguration } from '@vernal/autoconfigure';
      import { ApplicationContext, bootstrap, Configuration } from '@vernal/boot';
      ${decorator} class Shop {}
      await ${start};`,
  });
  const plain = 'new ApplicationContext().register(Shop).refresh()';
  expect(await project(files('@Configuration', 'bootstrap(Shop)'))()).toMatchObject({ code: 0, on: [] });
  expect((await project(files('@EnableAutoConfiguration', 'bootstrap(Shop)'))()).on).toEqual(['Always']);
  expect((await project(files('@EnableAutoConfiguration()', plain))()).on).toEqual(['Always']);
});

test.each(['legacy', 'standard'] as const)('scanning skips one, and imports takes it in (%s)', async (decorators) => {
  const files = {
    'src/local.ts': `
      import { AutoConfiguration, ConditionalOnMissingBean, ConditionalOnNotWebApplication } from '@vernal/autoconfigure';
      import { Bean } from '@vernal/boot';
      @AutoConfiguration @ConditionalOnNotWebApplication
      export class Local {
        @Bean(Date) @ConditionalOnMissingBean first() { console.log('on: first'); return new Date(); }
        @Bean(Date) @ConditionalOnMissingBean second() { console.log('on: second'); return new Date(); }
      }`,
  };
  const importing = { ...files, 'src/main.ts': `import { Local } from './local.js';${main('imports: [Local]')}` };
  expect(await project(files, { decorators })()).toMatchObject({ code: 0, on: [] });
  expect(await project(importing, { decorators })()).toMatchObject({ code: 0, on: ['first'] });
});

test('@ConditionalOnPackage sees what only the declaring package can import', async () => {
  const run = project({
    ...starter('db', { AutoConfiguration: ['Db'] }, announcing('Db', "ConditionalOnPackage('driver')")),
    ...starter('other', { AutoConfiguration: ['Other'] }, announcing('Other', "ConditionalOnPackage('driver')")),
    'node_modules/db/node_modules/driver/package.json': '{}',
  });
  expect((await run()).on).toEqual(['Db']);
});

test.each([
  ['class Broken {}', 'Broken lacks @AutoConfiguration'],
  ['throw new Error("no luck");', 'no luck'],
])('the bad entry `%s` names its package, unless it is excluded', async (source, problem) => {
  const run = project(starter('broken', { AutoConfiguration: ['Broken'] }, source));
  const failed = await run();
  expect(failed.code).toBe(1);
  expect(failed.output).toContain('"./index.js#Broken" of broken');
  expect(failed.output).toContain(problem);
  const excluded = await run('--vernal.autoconfigure.exclude=Broken');
  expect(excluded.code).toBe(0);
  expect(excluded.output).not.toContain('Broken');
});

describe('the conditions report', () => {
  const entry = /Not matched:[^]*Mail\n.* {2}- did not match: the property mail.host is not set/;

  test('prints under --debug only', async () => {
    const run = project(mail);
    expect((await run('--debug')).output).toMatch(entry);
    expect((await run()).output).not.toMatch(/conditions report/i);
  });

  test('prints once on a failure, where without --debug the error quotes the condition', async () => {
    const run = project({ ...mail, 'src/main.ts': `import { Mail } from 'mail';${main('inject: [Mail]')}` });
    const plain = await run();
    expect(plain.code).toBe(1);
    expect(plain.output).toContain('but the property mail.host is not set');
    expect(plain.output).toContain('To see the conditions report, run again with --debug.');
    const { output } = await run('--debug');
    expect(output).toMatch(entry);
    expect(output.match(/conditions report/gi)).toHaveLength(1);
  });
});

describe('the web application type', () => {
  const stack = (name: string) => starter(name, { WebStack: ['Stack'] }, `class Stack { name = '${name}'; }`);
  const printing = {
    'src/main.ts': `import { WebApplicationType } from '@vernal/autoconfigure';
      ${main('', "console.log('on:', String(context.getBean(WebApplicationType).stack));")}`,
  };
  const [none, one, two] = [{}, stack('koa'), { ...stack('koa'), ...stack('hapi') }].map((stacks) =>
    project({ ...stacks, ...printing }),
  );
  const choosing = (type: string) => `--spring.main.web-application-type=${type}`;

  test('is deduced from the installed stacks', async () => {
    expect([(await none!()).on, (await one!()).on]).toEqual([['undefined'], ['koa']]);
  });

  test('is overridden by the property', async () => {
    expect((await two!(choosing('Hapi'))).on).toEqual(['hapi']);
    expect((await two!(choosing('NONE'))).on).toEqual(['undefined']);
    expect((await one!(choosing('servlet'))).on).toEqual(['koa']);
  });

  test('must be chosen among two', async () => {
    const { code, output } = await two!();
    expect(code).toBe(1);
    expect(output).toContain('Several web stacks are installed: hapi and koa.');
    expect(output).toContain('Set vernal.main.web-application-type to hapi or koa or none.');
  });

  test('must be one that is installed', async () => {
    expect((await one!(choosing('hapi'))).output).toMatch(/is "hapi".*but only koa can be chosen/);
    expect((await none!(choosing('servlet'))).output).toContain('no web stack is installed');
  });
});
