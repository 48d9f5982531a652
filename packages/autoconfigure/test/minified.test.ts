import { buildSync } from 'esbuild';
import { createProject } from '../../../test/support/project.js';

/** What the application prints as a minified bundle. */
async function minified(body: string, imports: string, { keepNames = false } = {}) {
  const project = createProject(
    {
      'src/main.ts': `
        import { Application, Bean, bootstrap, Component, Configuration, named, optional, token } from '@vernal/boot';
        import { AutoConfiguration, ConditionalOnBean, ConditionalOnMissingBean } from '@vernal/autoconfigure';
        const CACHE = token('Cache');
        ${body}
        @Application({ scan: false, imports: [${imports}] }) class App {}
        void bootstrap(App).then((context) => console.log('won:', context.getBeans(CACHE).join()), () => {});`,
    },
    { format: 'commonjs' },
  );
  const options = { entryPoints: ['dist/main.js'], outfile: 'app.cjs', absWorkingDir: project.directory };
  buildSync({ ...options, bundle: true, minify: true, keepNames, platform: 'node', logLevel: 'silent' });
  const { stdout, stderr } = await project.run({ entry: 'app.cjs' });
  return stdout + stderr;
}

const cache = (name: string, options = '') =>
  `@AutoConfiguration(${options}) class ${name} { @Bean(CACHE) @ConditionalOnMissingBean() cache() { return '${name}'; } }`;

it('refuses to choose between defaults by minified class names, and each fix works', async () => {
  const tied = cache('Redis') + cache('Memory');

  expect(await minified(tied, 'Redis, Memory')).toMatch(/competing defaults.*names have been minified/s);
  expect(await minified(tied, 'Redis, Memory', { keepNames: true })).toContain('won: Memory');
  expect(await minified(cache('Redis') + cache('Memory', '{ before: Redis }'), 'Redis, Memory')).toContain(
    'won: Memory',
  );
});

it("warns where a choice depends on a component's default name", async () => {
  const output = await minified(
    `@Component() class Mailer {}
    @Component({ inject: [optional(named(Mailer, 'mailer'))] }) class Orders {}
    @Component() @ConditionalOnBean('orders') class Audit {}`,
    'Mailer, Orders, Audit',
  );

  expect(output.match(/(?<=WARN.* component is named )"\w+"/g)).toEqual(['"orders"', '"mailer"']);
});
