import { Component, ScanError } from '@vernal/core';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createFolder, createProject } from '../../../test/support/project.js';
import { contextOf, failureOf } from './support/context.js';

const component = (name: string) => `import { Component } from '@vernal/core'; @Component() export class ${name} {}`;
const mustNotRun = (rest = 'class Anything {}') => `${rest}\nthrow new Error('This file was run.');`;

/** An entry file that scans its own folder and prints the names of the beans. */
const main = ({ filter = {}, before = '', after = '' } = {}) => `
  import { ApplicationContext, Component } from '@vernal/core';
  import { dirname } from 'node:path';
  ${before}
  const context = new ApplicationContext();
  context.scan(dirname(process.argv[1]), ${JSON.stringify(filter)}).then(() => context.refresh()).then(
    () => { console.log(context.beanFactory.getBeanDefinitionNames().slice(2).join()); ${after} },
    (error) => console.log(error.code, error.message),
  );`;

describe.each(['module', 'commonjs'] as const)('scanning a %s project', (format) => {
  async function scan(files: Record<string, string>, decorators: 'legacy' | 'standard' = 'legacy') {
    const { stdout, stderr } = await createProject({ 'src/main.ts': main(), ...files }, { format, decorators }).run();
    return (stdout + stderr).trim();
  }

  it('finds components in a stable order, and evaluates each file once', async () => {
    const output = await scan({
      'src/b.ts': `${component('B')} console.log('b loads');`,
      'src/a/z.ts': `import { Service } from '@vernal/core'; import { B } from '../b.js';
        @Service() export default class Z { constructor(b: B) {} }`,
      'src/c.ts': `${component('C')} export class Plain {} export { B } from './b.js';`,
      'dist/d.cjs': `module.exports = class D {}; require('@vernal/core').Component(module.exports);`,
      'dist/e.mjs': `import { Component } from '@vernal/core'; await null; export class E {} Component(E);`,
    });

    expect(output).toBe('b loads\nz,b,c,d,e');
  });

  it('runs no test, declaration, dependency, hidden file or script', async () => {
    const skipped = ['a.test.js', 'a.spec.js', 'a.e2e-spec.js', 'a.d.ts', '__tests__/a.js', 'test/a.js', '.cache/a.js'];
    const output = await scan({
      ...Object.fromEntries(
        [...skipped, 'node_modules/x/a.js', 'a.json'].map((path) => [`dist/${path}`, mustNotRun()]),
      ),
      'dist/seed.js': mustNotRun(`// class A {}\nconst text = 'class B {}', pattern = /class C {/, o = { class: 1 };`),
      'src/ab-test.ts': component('Trial'),
      'src/latest.ts': component('Latest'),
    });

    expect(output).toBe('trial,latest');
  });

  it('follows include and exclude, where a .ts pattern stands for the compiled file', async () => {
    const output = await scan({
      'src/main.ts': main({ filter: { include: ['**/*.service.ts', 'jobs'], exclude: 'jobs/old' } }),
      'src/shop/cart.service.ts': component('Cart'),
      'src/shop/other.ts': mustNotRun(),
      'src/jobs/nightly.ts': component('Nightly'),
      'src/jobs/old/weekly.ts': mustNotRun(),
    });

    expect(output).toBe('nightly,cart');
  });

  it.each(['legacy', 'standard'] as const)(
    'finds what is not exported or lies in the entry file, but not what a mixin declares: %s',
    async (decorators) => {
      const files = {
        'src/main.ts': main({ before: '@Component() class InMain {}' }),
        'src/hidden.ts': `import { Component, composeDecorators } from '@vernal/core';
          const Mine = () => (...args) => Component()(...args);
          @Component() class Hidden {}
          @composeDecorators(Component()) class Composed {}
          @Mine() class Wrapped {}
          function mixin() { @Component() class Template {} return Template; }
          export const made = [mixin()];`,
      };
      expect(await scan(files, decorators)).toBe('hidden,composed,wrapped,inMain');
    },
  );

  it('keeps an unexported component through a garbage collection', async () => {
    const project = createProject(
      {
        'src/main.ts': main(),
        'src/a.ts': `import { Component } from '@vernal/core'; @Component() class Hidden {}`,
        'dist/b.mjs': `export class Pause {} Reflect.decorate([], Pause);
          await new Promise((resolve) => setTimeout(resolve)); gc();`,
      },
      { format },
    );
    expect((await project.run({ nodeArgs: ['--expose-gc'] })).stdout).toBe('hidden\n');
  });

  it('warns of a component that the entry file declares too late', async () => {
    const output = await scan({ 'src/main.ts': main({ after: '@Component() class Late {}' }) });
    expect(output).toMatch(/Late \(.*main\.js:\d+\) was declared after its file was scanned/);
  });

  it('names a file that throws as it loads', async () => {
    expect(await scan({ 'src/bad.ts': mustNotRun() })).toMatch(/^SCAN .*bad\.js: .* This file was run\.$/);
  });

  it('lets a configuration scan relative to its own file, and a @Bean replace a component of its name', async () => {
    const output = await scan({
      'src/main.ts': main({ filter: { include: 'app/setup.ts' }, after: `console.log(context.getBean('cart').by);` }),
      'src/app/setup.ts': `import { Bean, Configuration } from '@vernal/core'; import { Cart } from './shop/cart.js';
        @Configuration({ scan: true }) export class Setup {
          @Bean() cart(): Cart { return Object.assign(new Cart(), { by: 'method' }); }
        }`,
      'src/app/shop/cart.ts': component('Cart'),
      'src/app/shop/till.ts': component('Till'),
      'src/elsewhere.ts': mustNotRun(),
    });

    expect(output).toBe('till,setup,cart\nmethod');
  });
});

describe('a scanned file that imports the entry file while that awaits the scan', () => {
  it.each([
    ['in an idle process', ''],
    ['in a process that something keeps alive', 'setInterval(() => {}, 1000);'],
  ])('is reported with the route: %s', async (_, keepAlive) => {
    const { stdout } = await createProject({
      'src/main.ts': `import { ApplicationContext } from '@vernal/core';
        export const PORT = 80; ${keepAlive}
        await new ApplicationContext().scan(new URL('.', import.meta.url)).catch((error) => console.log(error.message));
        process.exit();`,
      'src/constants.ts': `export { PORT } from './main.js';`,
      'src/other.ts': component('Other'),
      'src/server.ts': `import { PORT } from './constants.js'; export class Server { port = PORT; }`,
    }).run();

    expect(stdout).toMatch(/imports the entry file.*server\.js -> .*constants\.js -> .*main\.js\./);
  });
});

describe('one ES module among many', () => {
  const noisy = (name: string) => `${component(name)} console.log('${name} loads');`;
  const scanAround = async (source: string) => {
    const files = { 'src/main.ts': main(), 'src/a.ts': noisy('A'), 'dist/m.js': source, 'src/z.ts': noisy('Z') };
    return (await createProject(files).run({ nodeArgs: ['--disallow-code-generation-from-strings'] })).stdout;
  };

  it('runs in its turn, once', async () => {
    expect(await scanAround(`export class M {} console.log('M loads');`)).toBe('A loads\nM loads\nZ loads\na,z\n');
  });

  it.each([
    ['throws', mustNotRun(), 'This file was run'],
    ['has a syntax error', 'export class M {} }', 'Unexpected token'],
    ['imports a file that is not there', `import './gone.js'; export class M {}`, 'Cannot find module'],
    ['imports a name that is not there', `import { Gone } from './a.js'; export class M {}`, 'named .Gone'],
  ])('is named if it %s, and no later file runs', async (_, source, cause) => {
    expect(await scanAround(source)).toMatch(new RegExp(`^A loads\\nSCAN .*m\\.js: .*${cause}.*\\n$`));
  });

  it('is named if it can never finish loading', async () => {
    const output = await scanAround('export class M {} await new Promise(() => {});');
    expect(output).toMatch(/^STALLED_START .* waiting for .*m\.js to load/m);
  });

  it('may have any characters in its name', async () => {
    const files = { 'src/main.ts': main(), 'src/a.ts': component('A'), 'src/b "1" #2 %3 é?.ts': component('Bé') };
    expect((await createProject(files).run()).stdout).toBe('a,bé\n');
  });
});

describe('scanning under Jest', () => {
  const core = JSON.stringify(require.resolve('@vernal/core'));

  it('gives the classes that the test itself imports, and visits a linked folder once', async () => {
    const folder = createFolder({
      'shop/cart.ts': `import { Component } from ${core}; @Component() export class Cart {}`,
      'shop/till.ts': `import { Component } from ${core}; @Component() class Till {}`,
    });
    symlinkSync(folder, join(folder, 'shop', 'loop'), 'junction');
    @Component()
    class Bystander {}
    const context = contextOf();
    await context.scan(pathToFileURL(folder));
    await context.refresh();
    const { Cart } = jest.requireActual<{ Cart: new () => object }>(join(folder, 'shop/cart.ts'));

    expect(context.getBeans(Cart)).toHaveLength(1);
    expect([context.containsBean('till'), context.containsBean(Bystander)]).toEqual([true, false]);
  });

  it('takes a class with only @Lifecycle as a bean, unless a subclass stands for it', async () => {
    const folder = createFolder({
      'jobs.ts': `import { Component, Lifecycle } from ${core};
        @Lifecycle() export class Poller { start() {} stop() {} }
        @Lifecycle() export abstract class Job { start() {} stop() {} }
        @Component() export class Nightly extends Job {}`,
    });
    const context = contextOf();
    await context.scan(folder);
    await context.refresh();

    expect(context.beanFactory.getBeanDefinitionNames().slice(2).sort()).toEqual(['nightly', 'poller']);
  });

  it('names a folder that does not exist', async () => {
    const path = join(createFolder(), 'missing');
    const error = await failureOf(contextOf().scan(path));

    expect(error).toBeInstanceOf(ScanError);
    expect(error).toMatchObject({ path, reason: 'there is no such folder.' });
  });
});
