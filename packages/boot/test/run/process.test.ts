import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createProject } from '../../../../test/support/project.js';

/** One application whose variables say what each of its parts does. */
const project = createProject({
  'src/acts.ts': `
    import { AbandonedRunError } from '@vernal/boot';
    const withCode = (code) => Object.assign(new Error('boom'), { getExitCode: () => code });
    const acts = {
      hold: () => void setInterval(() => {}, 1000),
      hang: () => new Promise(() => {}),
      wait: () => new Promise(() => setInterval(() => {}, 1000)),
      untilSignal: () => new Promise((resolve) => { acts.hold(); process.once('SIGTERM', () => setImmediate(resolve)); }),
      linger: () => new Promise((resolve) => setTimeout(resolve, 300)),
      throwText() { throw 'boom'; },
      throw() { throw new Error('boom'); },
      throw7() { throw new Error('outer', { cause: withCode(7) }); },
      throw256() { throw withCode(256); },
      abandon() { throw new AbandonedRunError(); },
    };
    export function act(part) {
      const result = acts[process.env[part]]?.();
      console.log(part);
      return result;
    }`,
  'src/main.ts': `
    import {
      Application, ApplicationFailedEvent, Bean, bootstrap, Component, exit, Logger, PostConstruct, PreDestroy, Runner, token,
    } from '@vernal/boot';
    import { act } from './acts.js';

    @Component() class Pool {
      @PreDestroy() close() { console.log('pool closed'); }
    }
    @Application({ scan: false, imports: [Pool] }) class Shop {
      constructor(readonly pool: Pool, readonly logger: Logger) {}
      @PostConstruct() open() { return act('OPEN'); }
      @Bean(token('Job')) @Runner() nightlyJob() { return { run: () => act('RUN') }; }
      @Bean(token('Other')) @Runner() otherJob() { return { run() {} }; }
      @PreDestroy() close() {
        for (let line = 1; line <= Number(process.env.LINES); line++) this.logger.info('line ' + line + ' ' + '.'.repeat(200));
        if (process.env.LINES) console.error('written');
        return act('CLOSE');
      }
      getExitCode(error: unknown) { return Number(process.env.MAPPED ?? 0); }
    }
    @Application({ scan: false }) class Second {
      @PreDestroy() close() { console.log('second closed'); }
    }

    const starting = bootstrap(Shop, {
      banner: false,
      initializers: [function prepare() { return act('INIT'); }],
      listeners: [(event) => event instanceof ApplicationFailedEvent && act('FAILED')],
    });
    const context = await (process.env.CATCH ? starting.catch(() => console.log('caught')) : starting);
    if (process.env.SECOND) await bootstrap(Second);
    if (process.env.EXIT) process.exit(await exit(context, () => Number(process.env.EXIT)));
    await act('READY');
    if (process.env.LATE) await bootstrap(() => console.log('late one began'));`,
  'src/many.ts': `
    import { Application, bootstrap, Component, PostConstruct, Runner } from '@vernal/boot';
    @Component() class Pool { @PostConstruct() async open() {} }
    @Application({ scan: false, imports: [Pool] }) @Runner() class Shop {
      run(args) { if (args.nonOptionArgs.length > 0) throw new Error('boom'); }
    }
    const timers = new Set();
    (await import('node:async_hooks')).createHook({
      init: (id, type) => type === 'Timeout' && timers.add(id),
      destroy: (id) => timers.delete(id),
    }).enable();
    const listeners = () => ['SIGTERM', 'SIGINT', 'beforeExit', 'exit'].map((name) => process.listenerCount(name));
    const before = listeners();
    const contexts = [];
    const defaultProperties = { 'vernal.main': { 'keep-alive': true, 'startup-timeout': '1h' }, 'vernal.pid.file': 'many.pid' };
    const options = { defaultProperties, banner: false, initializers: [(context) => contexts.push(new WeakRef(context))] };
    async function startAndClose(count) {
      const args = ['--logging.level.root=off', ...(count % 100 === 0 ? ['fail'] : [])];
      await bootstrap(Shop, { ...options, args }).then((context) => context.close(), () => {});
    }
    for (let count = 0; count < 1000; count++) await startAndClose(count);
    const reachable = () => contexts.filter((each) => each.deref()).length;
    for (let round = 0; round < 5; round++) await new Promise(setImmediate).then(() => gc());
    console.log(JSON.stringify({
      started: contexts.length, reachable: reachable(), timers: timers.size,
      listeners: listeners().map((count, index) => count - before[index]),
    }));`,
  'src/runner.test.ts': `
    import { test } from 'node:test';
    import { bootstrap } from '@vernal/boot';
    test('forgets to await', () => new Promise((resolve) => {
      void bootstrap(() => { throw new Error('boom'); }).finally(() => setTimeout(resolve, 10));
    }));
    test('next', async () => { await new Promise((resolve) => setTimeout(resolve, 50)); console.log('the next test ran'); });`,
});

const SHORT = '--vernal.lifecycle.timeout-per-shutdown-phase=200ms';
const start = (env: Record<string, string>, ...args: string[]) => project.start({ env, args });
const run = (env: Record<string, string>, ...args: string[]) => start(env, ...args).exited;

/** Sends a signal once the application has printed a line. */
async function signalAt(line: string, signal: NodeJS.Signals, application: ReturnType<typeof start>) {
  await application.waitFor(new RegExp(`^${line}$`, 'm'));
  application.child.kill(signal);
  return application.exited;
}

describe('with nothing left to do', () => {
  it('an application closes and exits with 0', async () => {
    expect(await run({})).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/READY\nCLOSE\npool closed\n$/),
      stderr: '',
    });
  });

  it('it exits with 1 if a destroy hook throws', async () => {
    expect(await run({ CLOSE: 'throw' })).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/boom.*pool closed/s),
    });
  });

  it('keep-alive holds it until a signal comes, and its PID file goes with it', async () => {
    const application = start({}, '--vernal.main.keep-alive', '--vernal.pid.file=shop.pid');
    await application.waitFor(/READY/);
    expect(existsSync(join(project.directory, 'shop.pid'))).toBe(true);
    const { code, stdout } = await signalAt('READY', 'SIGTERM', application);
    expect([code, existsSync(join(project.directory, 'shop.pid'))]).toEqual([0, false]);
    expect(stdout).toMatch(/Stopping Shop on SIGTERM\nCLOSE/);
  });

  it('exit() gives the code to end with', async () => {
    expect(await run({ EXIT: '4' })).toMatchObject({ code: 4, stdout: expect.stringContaining('pool closed') });
  });
});

describe('a failed start', () => {
  it.each([
    [1, { OPEN: 'throw' }],
    [7, { OPEN: 'throw7' }],
    [1, { OPEN: 'throw256' }],
    [1, { RUN: 'throwText' }],
    [9, { RUN: 'throwText', MAPPED: '9' }],
    [9, { RUN: 'throw7', MAPPED: '9' }],
    [1, { OPEN: 'throw', MAPPED: '9' }],
  ])('exits with %i after %j, reported once', async (expected, env) => {
    const { code, stdout, stderr } = await run(env);
    expect([code, stderr.match(/failed to start/g)?.length]).toEqual([expected, 1]);
    expect(stdout).toContain('pool closed');
    expect(stderr).not.toContain('Node.js v');
  });

  it('leaves the process to a caller that catches it', async () => {
    expect(await run({ OPEN: 'throw7', CATCH: 'yes' })).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/caught\nREADY\n$/),
    });
  });

  it('is silent when it is abandoned', async () => {
    expect(await run({ INIT: 'abandon' })).toMatchObject({ code: 0, stderr: '' });
  });

  it.each([
    ['INIT', /prepare\(\)/],
    ['OPEN', /Shop in open\(\)/],
    ['RUN', /nightlyJob.* in run\(\)/],
  ])('names what stalled in %s', async (part, name) => {
    expect(await run({ [part]: 'hang' })).toMatchObject({ code: 1, stderr: expect.stringMatching(name) });
  });

  it('is reported although a failure listener never finishes', async () => {
    const { code, stderr } = await run({ OPEN: 'throw', FAILED: 'hang' }, SHORT);
    expect([code, stderr]).toEqual([1, expect.stringContaining('boom')]);
  });

  it("does not end the process of Node's test runner", async () => {
    expect((await project.run({ entry: 'dist/runner.test.js' })).stdout).toContain('the next test ran');
  });
});

describe('a signal', () => {
  it.each(['SIGTERM', 'SIGINT'] as const)(
    '%s closes every context, newest first, despite an open handle',
    async (signal) => {
      const { code, stdout } = await signalAt('READY', signal, start({ READY: 'hold', SECOND: 'yes' }));
      expect([code, stdout]).toEqual([0, expect.stringMatching(/second closed\nCLOSE\npool closed\n$/)]);
    },
  );

  it.each([
    ['throw', /Shop's close\(\) failed: boom/],
    ['hang', /Shop's close\(\) did not finish within 200 ms/],
  ])('gives 1 when a destroy hook does %s, and the other hooks still run', async (CLOSE, message) => {
    const { code, stdout } = await signalAt('READY', 'SIGTERM', start({ READY: 'hold', CLOSE }, SHORT));
    expect([code, stdout, stdout]).toEqual([
      1,
      expect.stringMatching(message),
      expect.stringMatching(/pool closed\n$/),
    ]);
  });

  it('during a slow start lets the bean finish, destroys it, and starts nothing more', async () => {
    const { code, stdout, stderr } = await signalAt('OPEN', 'SIGTERM', start({ OPEN: 'untilSignal' }));
    expect([code, stderr]).toEqual([143, '']);
    expect(stdout).toMatch(/OPEN\n.*Stopping Shop on SIGTERM\nCLOSE\npool closed\n$/);
  });

  it.each([
    ['INIT', 'SIGTERM', 143, false],
    ['OPEN', 'SIGINT', 130, true],
    ['RUN', 'SIGTERM', 143, true],
  ] as const)('cuts %s short: %s gives %i', async (part, signal, expected, hadPool) => {
    const { code, stdout, stderr } = await signalAt(part, signal, start({ [part]: 'wait' }, SHORT));
    expect([code, stderr, stdout.includes('pool closed'), stdout.includes('READY')]).toEqual([
      expected,
      '',
      hadPool,
      false,
    ]);
  });

  it('keeps a further application from starting while the others stop', async () => {
    const { code, stdout } = await signalAt(
      'READY',
      'SIGTERM',
      start({ READY: 'untilSignal', CLOSE: 'linger', LATE: 'yes' }),
    );
    expect([code, stdout]).toEqual([143, expect.stringMatching(/SIGTERM\nCLOSE\npool closed\n$/)]);
  });

  it('that comes second exits at once', async () => {
    const application = start({ READY: 'hold', CLOSE: 'wait' });
    void signalAt('READY', 'SIGTERM', application);
    const { code, stdout } = await signalAt('CLOSE', 'SIGINT', application);
    expect([code, stdout.includes('pool closed')]).toEqual([130, false]);
  });

  it('is left to Node without the shutdown hook', async () => {
    const application = start({ READY: 'hold' }, '--vernal.main.register-shutdown-hook=false');
    expect(await signalAt('READY', 'SIGTERM', application)).toMatchObject({ code: null, signal: 'SIGTERM' });
  });
});

describe('the log', () => {
  /** Stops reading, and signals. Resolves once the application has logged far more than a pipe holds. */
  async function fillThePipe(...args: string[]) {
    const application = start({ READY: 'hold', LINES: '10000' }, ...args);
    const { child, waitFor } = application;
    await waitFor(/READY/);
    child.stdout.pause();
    child.kill('SIGTERM');
    await new Promise((resolve) => child.stderr.once('data', resolve));
    return application;
  }

  it('is flushed through a slow pipe before the exit', async () => {
    const { child, exited } = await fillThePipe();
    child.stdout.on('data', () => child.stdout.pause() && setTimeout(() => child.stdout.resume(), 5)).resume();
    const { code, stdout } = await exited;
    expect([code, stdout.match(/ line \d+ /g)?.length, stdout.endsWith('pool closed\n')]).toEqual([0, 10000, true]);
  });

  it('does not hold up the exit for ever when nobody reads it', async () => {
    const { child } = await fillThePipe(SHORT);
    expect(await new Promise((resolve) => child.on('exit', resolve))).toBe(0);
  });

  it('may lose its reader without harm', async () => {
    const { child, exited } = await fillThePipe();
    child.stdout.destroy();
    expect(await exited).toMatchObject({ code: 0, stderr: 'written\n' });
  });
});

it('1,000 applications leave no listener, timer or reachable context behind', async () => {
  const { stdout } = await project.run({ entry: 'dist/many.js', nodeArgs: ['--expose-gc'] });
  expect(JSON.parse(stdout)).toEqual({ started: 1000, reachable: 0, timers: 0, listeners: [0, 0, 0, 0] });
}, 300_000);
