import { join } from 'node:path';
import { repository } from '../../../test/support/project.js';
import { application, createSources } from './support/sources.js';

const sources = {
  ...application(),
  'src/mailer.ts': `export interface Mailer { send(): string }`,
  'src/smtp.ts': `
    import { Component } from '@vernal/boot';
    import type { Mailer } from './mailer.js';
    @Component() export class Smtp implements Mailer { send() { return 'smtp'; } }`,
  'src/clock.ts': `import { Component } from '@vernal/boot';\n@Component() export class Clock { now = 7 }`,
  'src/orders.ts': `import { Logger, Service } from '@vernal/boot';
    import type { Clock } from './clock.js';
    import type { Mailer } from './mailer.js';
    @Service() export class Orders {
      constructor(readonly mailer: Mailer, readonly clock: Clock, readonly logger: Logger) {}
      place() { return this.mailer.send() + this.clock.now; }
      fail() { throw new Error('failed'); }
    }`,
};

const testBody = (source: string) => `
  import { tokenOf as keyOf } from '@vernal/boot';
  import { startTestContext } from '@vernal/test';
  import { App } from '${source}/app.js';
  import type { Mailer } from '${source}/mailer.js';
  import { Orders } from '${source}/orders.js';
  test('wires and overrides', async () => {
    const real = await startTestContext(App);
    expect(real.getBean(Orders).place()).toBe('smtp7');
    const faked = await startTestContext(App, { overrides: [{ token: keyOf<Mailer>(), useValue: { send: () => 'fake' } }] });
    expect(faked.getBean(Orders).place()).toBe('fake7');
    await Promise.all([real.close(), faked.close()]);
  });`;

const binary = (path: string) => join(repository, 'node_modules', path);

test('under Vitest, scanning needs no modules and paths are followed', async () => {
  const project = createSources(
    {
      ...sources,
      'vitest.config.mjs': `
        import vernal from '@vernal/compiler/vite';
        export default { plugins: [vernal()], test: { globals: true, testTimeout: 60_000 } };`,
      'test/orders.test.ts': testBody('~'),
    },
    { libraries: ['vitest'], compilerOptions: { paths: { '~/*': ['./src/*'] } } },
  );
  const { code, stdout, stderr } = await project.node([binary('vitest/vitest.mjs'), 'run'], { NO_COLOR: '1' }).exited;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).toMatch(/Tests +1 passed/);
});

test('under Jest', async () => {
  const jest = {
    transform: { '\\.ts$': '@vernal/compiler/jest' },
    moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
    cacheDirectory: '<rootDir>/.jest',
    testTimeout: 60_000,
  };
  const project = createSources({ ...sources, 'test/orders.test.ts': testBody('../src') }, { manifest: { jest } });
  const { code, stderr } = await project.node([binary('jest/bin/jest.js')]).exited;
  expect(stderr).toMatch(/Tests: +1 passed/);
  expect(code).toBe(0);
});

test('with esbuild, minified, where a stack trace still names the line', async () => {
  const project = createSources(
    {
      ...sources,
      'src/main.ts': `
        import { ApplicationContext } from '@vernal/boot';
        import { Clock } from './clock.js';
        import { Orders } from './orders.js';
        import { Smtp } from './smtp.js';
        const context = new ApplicationContext();
        context.register(Orders, Smtp, Clock);
        context.refresh().then(() => { console.log(context.getBean(Orders).place()); context.getBean(Orders).fail(); });`,
      'bundle.mjs': `
        import vernal from '@vernal/compiler/esbuild';
        import { build } from 'esbuild';
        const options = { bundle: true, minify: true, sourcemap: true, platform: 'node', outfile: 'out/app.cjs' };
        await build({ ...options, entryPoints: ['src/main.ts'], plugins: [vernal()] });`,
    },
    { libraries: ['esbuild'] },
  );
  expect(await project.node(['bundle.mjs']).exited).toMatchObject({ code: 0, stderr: '' });
  const { stdout, stderr } = await project.node(['--enable-source-maps', 'out/app.cjs']).exited;
  expect(stdout).toBe('smtp7\n');
  expect(stderr).toContain(`${join(project.directory, 'src', 'orders.ts')}:7:22`);
});
