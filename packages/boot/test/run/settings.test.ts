import {
  Application,
  type ApplicationContext,
  Bean,
  boundClassesOf,
  Component,
  Configuration,
  ConfigurationProperties,
  describeProperties,
  Inject,
  LoggingProperties,
  MainProperties,
  PostConstruct,
  Runner,
  token,
  WebServerInitializedEvent,
} from '@vernal/boot';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { createFolder, createProject } from '../../../../test/support/project.js';
import { logged, never, records, start } from './support.js';

@Application()
class Shop {}

const main = (...settings: string[]) => ({ args: settings.map((each) => `--vernal.main.${each}`) });

describe('vernal.main', () => {
  it('is bound, injectable, and listed with its descriptions', async () => {
    const context = await start(Shop, { args: ['--spring.main.keep-alive', '--logging.level.shop=debug'] });
    expect(context.getBean(MainProperties).keepAlive).toBe(true);
    expect(context.getBean(LoggingProperties).level).toEqual({ shop: 'debug' });
    expect(
      boundClassesOf(context)
        .map(({ prefix }) => prefix)
        .sort(),
    ).toEqual(['logging', 'vernal.lifecycle', 'vernal.main']);
    expect(describeProperties(MainProperties).properties.filter(({ description }) => !description)).toEqual([]);
  });

  it('warns of a misspelt key, but not of one that something else reads', async () => {
    @ConfigurationProperties('vernal.main.extra')
    class Extra {
      size = 0;
    }
    const lines = [
      'vernal.main.keep-alve=true',
      'vernal.main.web-application-type=none',
      'vernal.main.extra.size=1',
      'logging.levl.root=warn',
      'logging.pino.redact=x',
      'spring.main.cloud-platform=kubernetes',
    ];
    await start([Shop, Extra], { cwd: createFolder({ 'application.properties': lines.join('\n') }) });
    expect(logged('warn')).toEqual([
      'logging.levl.root matches no field of LoggingProperties (application.properties:4:19). Did you mean logging.level?',
      'vernal.main.keep-alve matches no field of MainProperties (application.properties:1:23). Did you mean vernal.main.keep-alive?',
    ]);
  });

  it('reports every bad value at once', async () => {
    const args = ['--vernal.main.keep-alive=maybe', '--vernal.lifecycle.timeout-per-shutdown-phase=soon'];
    await expect(start(Shop, { args })).rejects.toThrow(/2 problems.*keep-alive.*timeout-per-shutdown-phase/s);
  });

  it('makes beans lazy, and the start silent', async () => {
    const built = jest.fn();
    @Component()
    class Report {
      constructor() {
        built();
      }
    }
    await start([Shop, Report], main('lazy-initialization', 'log-startup-info=false'));
    expect([built.mock.calls, records]).toEqual([[], []]);
  });

  it('allows circular references and overriding only when asked', async () => {
    const [Left, Right] = [token<object>('Left'), token<object>('Right')];
    @Component({ provides: [Left] })
    class A {
      @Inject(Right) right!: object;
    }
    @Component({ provides: [Right] })
    class B {
      @Inject(Left) left!: object;
    }
    await expect(start([Shop, A, B])).rejects.toThrow('allow-circular-references');
    const context = await start([Shop, A, B], main('allow-circular-references'));
    expect(context.getBean(A).right).toBe(context.getBean(B));

    @Component({ name: 'till' })
    class Old {}
    @Component({ name: 'till' })
    class New {}
    await expect(start([Shop, Old, New])).rejects.toThrow('till');
    expect((await start([Shop, Old, New], main('allow-bean-definition-overriding'))).getBean('till')).toBeInstanceOf(
      New,
    );
  });

  it('listens for signals from before the config files are read, unless told not to', async () => {
    const counts: number[] = [];
    const listeners = [() => counts.push(process.listenerCount('SIGTERM'))];
    await start(Shop, { ...main('register-shutdown-hook=false'), listeners });
    expect(new Set(counts.splice(0))).toEqual(new Set([0]));
    await start(Shop, { ...main('register-shutdown-hook=true'), listeners });
    expect(new Set(counts)).toEqual(new Set([1]));
  });
});

describe('a slow start', () => {
  class Vault {
    postProcessEnvironment = never;
  }

  it('is timed out before there is a context, by a limit from a config file', async () => {
    const cwd = createFolder({ 'application.properties': 'vernal.main.startup-timeout=200ms' });
    await expect(start(Shop, { cwd, factories: { EnvironmentPostProcessor: [Vault] } })).rejects.toThrow(
      'The start took over 200 ms. It is waiting for Vault in postProcessEnvironment().',
    );
  });

  it('gives refresh() only what is left of the limit', async () => {
    @Component()
    class Pool {
      @PostConstruct()
      connect() {
        return delay(300);
      }
    }
    // It blocks, so that no timer can end the start before refresh().
    const useUpTheLimit = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
    const options = { ...main('startup-timeout=500ms'), initializers: [useUpTheLimit] };
    await expect(start([Shop, Pool], options)).rejects.toThrow('took over 500 ms. It is waiting for Pool in connect()');
  });

  it('does not count the runners', async () => {
    @Runner()
    class Job {
      run = () => delay(300);
    }
    const slowOnceReady = (event: object) => 'state' in event && event.state === 'ACCEPTING_TRAFFIC' && delay(250);
    const context = await start([Shop, Job], { ...main('startup-timeout=200ms'), listeners: [slowOnceReady] });
    expect(context.state).toBe('running');
  });

  it('says what it waits for, also before logging is configured', async () => {
    const warned = new Promise((resolve) => jest.spyOn(console, 'warn').mockImplementation(resolve));
    async function warmUp() {
      while (logged('warn').length === 0) await delay(10);
    }
    await start(Shop, { ...main('slow-start-interval=1ms'), listeners: [() => warned], initializers: [warmUp] });
    expect(await warned).toMatch(/^The start is still waiting for /);
    expect(logged('warn')[0]).toBe('The start is still waiting for warmUp().');
  });
});

describe('the built-in parts', () => {
  it('report the phases and the critical path, without the instances that were registered', async () => {
    const [Pool, Orders] = [token<object>('Pool'), token<object>('Orders')];
    @Configuration()
    class Data {
      @Bean(Pool)
      pool() {
        return delay(150, {});
      }
      @Bean(Orders, { inject: [Pool] })
      orders() {
        return {};
      }
    }
    await start([Shop, Data], main('startup-report'));
    const { report } = records.find(({ name }) => name === 'vernal.startup')!.details as { report: string };
    expect(report).toMatch(/^Phases\n.*discover\n.*environment\n.*context\n/);
    expect(report).toMatch(/Critical path.*\n.*Data\n.*pool.*\n.*orders/);
    expect(report).not.toMatch(/Environment|ApplicationRun|MainProperties/);
  });

  it('tell an ApplicationStartup of each step, and end every one', async () => {
    const [started, ended]: string[][] = [[], []];
    const open = (name: string) => (started.push(name), { end: () => void ended.push(name) });
    await start(Shop, { startup: { start: open } });
    expect(started).toEqual(expect.arrayContaining(['discover', 'environment', 'context', 'plan', 'bean', 'runners']));
    expect(ended.sort()).toEqual(started.sort());
  });

  it('publish local.server.port', async () => {
    const context: ApplicationContext = await start(Shop);
    await context.publishEvent(new WebServerInitializedEvent({ port: 4321, url: 'http://localhost:4321' }, context));
    expect(context.environment.getProperty('local.server.port')).toBe('4321');
  });

  it('keep a PID file while the application runs', async () => {
    const cwd = createFolder();
    const context = await start(Shop, { cwd, args: ['--vernal.pid.file=run/shop.pid'] });
    expect(readFileSync(join(cwd, 'run/shop.pid'), 'utf8')).toBe(`${process.pid}\n`);
    await context.close();
    expect(existsSync(join(cwd, 'run/shop.pid'))).toBe(false);
  });

  it("leave another instance's PID file alone when the start fails", async () => {
    const cwd = createFolder({ 'shop.pid': '1\n' });
    const starting = start([Shop, () => Promise.reject(new Error('boom'))], {
      cwd,
      args: ['--vernal.pid.file=shop.pid'],
    });
    await expect(starting).rejects.toThrow('boom');
    expect(readFileSync(join(cwd, 'shop.pid'), 'utf8')).toBe('1\n');
  });

  it('warn of a PID file that cannot be written, or fail on request', async () => {
    const [cwd, arg] = [createFolder({ run: '' }), '--vernal.pid.file=run/shop.pid'];
    await start(Shop, { cwd, args: [arg] });
    expect(logged('warn')).toEqual([expect.stringContaining('cannot be written')]);
    await expect(start(Shop, { cwd, args: [arg, '--vernal.pid.fail-on-write-error'] })).rejects.toThrow(
      'vernal.pid.file',
    );
  });

  it('warn of a scan that is too wide or finds nothing, and list what was searched under --debug', async () => {
    const project = createProject({
      'src/main.ts': `
        import { Application, bootstrap } from '@vernal/boot';
        import { Empty, Typo, Wide, Worker } from './apps/apps.js';
        for (const each of [Empty, Typo]) await bootstrap(each);
        await bootstrap(Worker, { args: ['--debug'] });
        await bootstrap(Wide);`,
      'scripts/migrate.js': `class Migration {}; throw new Error('never meant to be scanned');`,
      'src/apps/apps.ts': `
        import { Application, Runner } from '@vernal/boot';
        function make(name, options) { const type = { [name]: class { run() {} } }[name]; Application(options)(type); return type; }
        export const Empty = make('Empty', {});
        export const Typo = make('Typo', { scan: { include: '**/*.servce.js' } });
        export const Wide = make('Wide', { scan: { directory: '../..' } });
        export const Worker = make('Worker', {});
        Runner()(Worker);`,
    });
    const { stdout } = await project.run();
    expect(stdout.match(/(?<=WARN vernal.boot: ).*/g)).toEqual([
      expect.stringMatching(/^Empty scans .*apps, which matches no component/),
      expect.stringMatching(/^Typo scans .*apps, which matches no component/),
      expect.stringMatching(/^Wide scans .* suspiciously wide/),
    ]);
    expect(stdout.match(/DEBUG vernal.boot: Scanned .*/g)).toEqual([expect.stringContaining(project.directory)]);
  });
});
