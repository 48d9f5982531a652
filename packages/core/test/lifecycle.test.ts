import {
  Bean,
  Component,
  type ComponentOptions,
  Configuration,
  ContextClosedEvent,
  ContextRefreshedEvent,
  Lifecycle,
  Listener,
  token,
} from '@vernal/core';
import { forever, Gate, logged, start, tick } from './support/context.js';

const log: string[] = [];
beforeEach(() => (log.length = 0));

function worker(name: string, phase?: number, options: ComponentOptions & Partial<Lifecycle> = {}) {
  const { start = tick, stop = () => {}, ...component } = options;
  @Lifecycle({ phase })
  @Component({ name, ...component })
  class Worker {
    async start() {
      await start();
      log.push(`start ${name}`);
    }
    async stop() {
      await stop();
      log.push(`stop ${name}`);
    }
  }
  return Worker;
}

describe('lifecycle beans', () => {
  it('start by rising phase and stop by falling phase, in registration order within one', async () => {
    await (await start([worker('high', 9), worker('a'), worker('b', 0), worker('low', -1)])).close();

    expect(log).toEqual([
      ...['start low', 'start a', 'start b', 'start high'],
      ...['stop high', 'stop a', 'stop b', 'stop low'],
    ]);
  });

  it('put dependencies before phases, through ordinary beans too', async () => {
    @Component({ dependsOn: 'broker' })
    class Queue {}
    await (await start([worker('consumer', 1, { dependsOn: Queue }), Queue, worker('broker', 2)])).close();

    expect(log).toEqual(['start broker', 'start consumer', 'stop consumer', 'stop broker']);
  });

  it('run between the refreshed and closed events and destruction, even when lazy', async () => {
    class Watcher {
      @Listener(ContextRefreshedEvent, ContextClosedEvent)
      hear(event: object) {
        log.push(event.constructor.name);
      }
      [Symbol.dispose] = () => log.push('destroy');
    }
    await (await start([Watcher, worker('job', 0, { lazy: true })])).close();

    expect(log).toEqual(['start job', 'ContextRefreshedEvent', 'ContextClosedEvent', 'stop job', 'destroy']);
  });

  it('may come from a @Bean method, and start once under two definitions', async () => {
    const Job = worker('job');
    @Configuration()
    class Setup {
      @Bean(token('plain'))
      @Lifecycle({ phase: 1 })
      plain() {
        return { start: () => log.push('start plain'), stop() {} };
      }
      @Bean(token('alias'), { inject: [Job] })
      alias(job: object) {
        return job;
      }
    }
    await start([Setup, Job]);

    expect(log).toEqual(['start job', 'start plain']);
  });

  it('of one phase stop together', async () => {
    const gates = [new Gate(), new Gate()];
    const context = await start(gates.map((gate, index) => worker(`${index}`, 0, { stop: () => gate.wait() })));
    const closing = context.close();
    await Promise.all(gates.map(({ reached }) => reached));
    for (const gate of gates.toReversed()) gate.open();
    await closing;

    expect(log.slice(2)).toEqual(['stop 1', 'stop 0']);
  });

  it('that fail to start stop those that run, and fail the start', async () => {
    const broken = worker('broken', 1, { start: () => Promise.reject(new Error('port in use')) });
    await expect(start([worker('a'), broken, worker('b', 2)])).rejects.toThrow('failed in start(): port in use');

    expect(log).toEqual(['start a', 'stop a']);
  });

  it('that throw or overrun in stop() keep no other from stopping, not even their dependencies', async () => {
    const stuck = worker('stuck', 0, { stop: forever, dependsOn: 'base' });
    const broken = worker('broken', 1, { stop: () => Promise.reject(new Error('no')) });
    await (await start([worker('base'), stuck, broken], { shutdownTimeout: 20 })).close();

    expect(log.slice(3)).toEqual(['stop base']);
    expect(logged).toEqual(["Worker's stop() failed: no", "Worker's stop() did not finish within 20 ms."]);
  });

  it('need both methods', async () => {
    class Half {
      start() {}
    }
    Lifecycle(Half as never);

    await expect(start([Half])).rejects.toThrow('needs the methods start() and stop()');
  });
});
