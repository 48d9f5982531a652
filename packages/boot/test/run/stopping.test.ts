import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createProject } from '../../../../test/support/project.js';

/** Each scenario runs in a process of its own, and sends itself the signals. */
const project = createProject({
  'src/main.ts': `
    import { writeFile } from 'node:fs/promises';
    import { setTimeout as sleep } from 'node:timers/promises';
    import { Application, bootstrap, Component, exit, PostConstruct, PreDestroy, Runner } from '@vernal/boot';

    const signal = (name = 'SIGTERM') => process.kill(process.pid, name);
    const aborted = (signal) => new Promise((resolve) => signal.addEventListener('abort', resolve));
    const forever = () => new Promise(() => {});
    const say = (text) => console.log('>' + text);
    let context;
    let store;

    const scenarios = {
      runnerSaves: { async run(closing) { signal(); await aborted(closing); await sleep(50); say('open ' + store.isOpen); } },
      runnerAborts: { run(closing) { signal(); return sleep(1e6, null, { signal: closing }); } },
      runnerThrows: { async run(closing) { signal(); await aborted(closing); throw new Error('lost a row'); } },
      runnerHangs: { run() { signal(); return forever(); } },
      overrun: { ready() { void context.track('the import', forever); signal(); } },
      workAborts: { ready() { void context.track('the poll', (closing) => sleep(1e6, null, { signal: closing })); signal(); } },
      exitCode: { ready() { process.exitCode = 3; signal(); } },
      exitCodeInHook: { ready: signal, destroy() { process.exitCode = 4; } },
      duringExit: {
        ready: () => exit(context, () => 5),
        destroy() { signal(); return new Promise((resolve) => process.once('SIGTERM', resolve)); },
      },
      duringFailure: {
        run() { throw Object.assign(new Error('bad input'), { getExitCode: () => 6 }); },
        destroy() { signal(); return new Promise((resolve) => process.once('SIGTERM', resolve)); },
      },
      doubled: { ready() { process.once('SIGTERM', () => signal()); signal(); }, destroy: () => sleep(100) },
      doubledWhileBlocked: {
        ready: signal,
        destroy() { signal(); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400); return sleep(100); },
      },
      repeatedLater: { ready: signal, destroy() { setInterval(signal, 100); return forever(); } },
      hangUp: { ready: () => signal('SIGHUP'), destroy() { signal('SIGHUP'); return sleep(400); } },
      ownHangUp: { ready() { process.once('SIGHUP', () => { say('reloaded'); setImmediate(signal, 'SIGHUP'); }); signal('SIGHUP'); } },
      ownHandlers: {
        before() { process.once('SIGTERM', async () => { await sleep(100); say('early ' + store.isOpen); }); },
        ready() {
          const removed = () => say('removed');
          process.on('SIGTERM', async () => { await sleep(200); say('late ' + store.isOpen); }).on('SIGTERM', removed);
          setImmediate(() => { process.off('SIGTERM', removed); signal(); });
        },
      },
      handlerExits: { ready() { process.on('SIGTERM', async () => { await sleep(50); process.exit(7); process.exit(0); }); signal(); } },
      handlerCloses: { ready() { process.on('SIGTERM', async () => { await sleep(10); await context.close(); say('closed'); }); signal(); } },
      handlerThrows: { ready() { process.on('SIGTERM', async () => { throw new Error('no collector'); }); signal(); } },
      handlerHangs: { ready() { process.on('SIGTERM', forever); signal(); } },
      exitsEarly: { ready() { process.on('SIGTERM', () => void setTimeout(process.exit, 20)); signal(); }, destroy: forever },
      rejection: { ready: () => void Promise.reject(new Error('refused by postgres://me:hunter2@db')) },
      twoErrors: { ready() { throw new Error('first'); }, destroy() { setTimeout(() => { throw 'second'; }); return sleep(100); } },
      ownErrorHandler: {
        ready() {
          process.on('uncaughtException', () => { say('handled ' + context.state); signal(); });
          setTimeout(() => { throw new Error('stray'); });
        },
      },
      secondFails: { ready: () => bootstrap(() => { throw Object.assign(new Error('bad'), { getExitCode: () => 8 }); }) },
      brokenPipe: { ready() { say('ready'); setInterval(() => process.stdout.write('.'), 10); }, destroy: () => writeFile('saved.txt', 'saved') },
      destroyHangs: { ready: signal, destroy: forever },
      idle: { isIdle: true, ready() { process.once('beforeExit', () => setTimeout(() => say(context.state), 50)); } },
    };
    const scenario = scenarios[process.env.SCENARIO];

    @Component() class Store {
      isOpen = true;
      @PostConstruct() async open() { store = this; }
      @PreDestroy() async close() { this.isOpen = false; await scenario.destroy?.(); say('saved'); }
    }
    @Application({ scan: false, imports: [Store] }) @Runner() class Shop {
      run(args, closing) { return scenario.run?.(closing); }
    }
    if (!scenario.isIdle) setInterval(() => {}, 1000);
    scenario.before?.();
    context = await bootstrap(Shop, { banner: false });
    await scenario.ready?.();`,
});

async function run(scenario: string, args: string[] = [], env: Record<string, string> = {}) {
  const result = await project.run({ args, env: { SCENARIO: scenario, ...env } });
  return { ...result, said: Array.from(result.stdout.matchAll(/^>(.*)$/gm), (match) => match[1]) };
}

const SHORT_GRACE = '--vernal.lifecycle.grace-period=50ms';

describe('a runner during a stop', () => {
  it('gets the signal, and finishes while the beans still work', async () => {
    expect(await run('runnerSaves')).toMatchObject({ code: 143, said: ['open true', 'saved'] });
  });

  it('may reject with the abort, which is no failure', async () => {
    const { code, stdout, stderr } = await run('runnerAborts');
    expect([code, stderr, /ERROR|WARN/.test(stdout)]).toEqual([143, '', false]);
  });

  it('has any other error logged', async () => {
    expect((await run('runnerThrows')).stdout).toMatch(
      /ERROR.*Shop failed while the application was stopping.*lost a row/s,
    );
  });

  it('is named once the grace period is over, and the beans are destroyed', async () => {
    const stdout = expect.stringMatching(/WARN.*Shop in run\(\).*grace period of 50 ms/);
    expect(await run('runnerHangs', [SHORT_GRACE])).toMatchObject({ code: 143, stdout, said: ['saved'] });
  });
});

describe('the exit code', () => {
  it('is 0 if tracked work that nothing awaits ends with the abort', async () => {
    expect(await run('workAborts')).toMatchObject({ code: 0, stderr: '', said: ['saved'] });
  });

  it('is 1 after tracked work has overrun', async () => {
    const stdout = expect.stringContaining('the import did not finish within 200 ms');
    const args = ['--vernal.lifecycle.timeout-per-shutdown-phase=200ms'];
    expect(await run('overrun', args)).toMatchObject({ code: 1, stdout, said: ['saved'] });
  });

  it.each([
    ['exitCode', 3],
    ['exitCodeInHook', 4],
    ['duringExit', 5],
    ['duringFailure', 6],
  ])('survives a signal: %s', async (scenario, code) => {
    expect(await run(scenario)).toMatchObject({ code, said: ['saved'] });
  });
});

describe('signals', () => {
  it.each(['doubled', 'doubledWhileBlocked'])('count once when they arrive together: %s', async (scenario) => {
    expect(await run(scenario)).toMatchObject({ code: 0, said: ['saved'] });
  });

  it('end the process at once when one is repeated later', async () => {
    expect(await run('repeatedLater')).toMatchObject({ code: 143, said: [], stderr: '' });
  });

  it('include SIGHUP, which never forces the exit', async () => {
    expect(await run('hangUp')).toMatchObject({ code: 0, said: ['saved'] });
  });

  it('leave SIGHUP to the application for as long as it listens', async () => {
    const { code, stdout } = await run('ownHangUp');
    expect([code, stdout]).toEqual([0, expect.stringMatching(/>reloaded\n.*Stopping Shop on SIGHUP\n>saved\n$/)]);
  });
});

describe("the application's own signal handler", () => {
  it('finishes before the beans are destroyed, whenever it was added, and can be removed', async () => {
    expect(await run('ownHandlers')).toMatchObject({ code: 0, said: ['early true', 'late true', 'saved'] });
  });

  it('chooses the code with process.exit(), but does not skip the destroy hooks', async () => {
    expect(await run('handlerExits')).toMatchObject({ code: 7, said: ['saved'], stderr: '' });
  });

  it('does not wait for itself when it closes the context', async () => {
    const { code, said, stdout } = await run('handlerCloses');
    expect([code, said, stdout.includes('WARN')]).toEqual([0, ['saved', 'closed'], false]);
  });

  it('gives code 1 if it rejects', async () => {
    const stderr = expect.stringContaining('no collector');
    expect(await run('handlerThrows')).toMatchObject({ code: 1, said: ['saved'], stderr });
  });

  it('is named once the grace period is over', async () => {
    const stdout = expect.stringMatching(/WARN.*application's SIGTERM handler/);
    expect(await run('handlerHangs', [SHORT_GRACE])).toMatchObject({ code: 0, said: ['saved'], stdout });
  });

  it('is told if it ends the process before the beans are destroyed', async () => {
    expect((await run('exitsEarly')).stderr).toContain('Remove the call to process.exit()');
  });
});

describe('an uncaught error', () => {
  it('is printed with its secrets masked, closes the beans and gives 1', async () => {
    const stderr = expect.stringMatching(/not caught:\nError: refused by postgres:\/\/me:\*+@db\n +at /);
    expect(await run('rejection', ['--logging.level.root=off'])).toMatchObject({ code: 1, said: ['saved'], stderr });
  });

  it('is one line where the log is JSON', async () => {
    const { stdout, stderr } = await run('rejection', ['--logging.structured.format.console=json']);
    expect([stdout, stderr]).toEqual([expect.stringMatching(/^\{.*"level":"error".*refused by.*\}$/m), '']);
  });

  it('closes the beans although it cannot be printed', async () => {
    const { child, exited, waitFor } = project.start({ env: { SCENARIO: 'brokenPipe' } });
    await waitFor(/>ready/);
    child.stderr.destroy();
    child.stdout.destroy();
    expect([(await exited).code, existsSync(join(project.directory, 'saved.txt'))]).toEqual([1, true]);
  });

  it('does not end a stop that is under way', async () => {
    const stderr = expect.stringMatching(/first.*second/s);
    expect(await run('twoErrors')).toMatchObject({ code: 1, said: ['saved'], stderr });
  });

  it("is left to the application's own handler", async () => {
    expect(await run('ownErrorHandler')).toMatchObject({ code: 0, said: ['handled running', 'saved'], stderr: '' });
  });

  it('is left to Node without the shutdown hook', async () => {
    expect(await run('rejection', ['--vernal.main.register-shutdown-hook=false'])).toMatchObject({ code: 1, said: [] });
  });

  it("stops the running applications when it is another one's failed start, which is reported once", async () => {
    const { code, said, stderr } = await run('secondFails');
    expect([code, said, stderr.match(/failed to start|not caught/g)]).toEqual([8, ['saved'], ['failed to start']]);
  });
});

it('vernal.lifecycle.shutdown-timeout limits the whole stop', async () => {
  const stderr = expect.stringContaining('The stop did not finish within 100 ms');
  expect(await run('destroyHangs', ['--vernal.lifecycle.shutdown-timeout=100ms'])).toMatchObject({ code: 1, stderr });
});

it.each([
  [[], { AWS_LAMBDA_FUNCTION_NAME: 'orders' }, ['running']],
  [['--vernal.main.close-when-idle=false'], {}, ['running']],
  [['--vernal.main.close-when-idle'], { AWS_LAMBDA_FUNCTION_NAME: 'orders' }, ['saved', 'closed']],
])('with %j and %j an empty event loop leads to %j', async (args, env, said) => {
  expect(await run('idle', args, env)).toMatchObject({ code: 0, said });
});
