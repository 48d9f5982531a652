import { AsyncLocalStorage } from 'node:async_hooks';
import {
  type Meter,
  ObservationAutoConfiguration,
  type ObservationData,
  ObservationHandler,
  Observations,
  type ObservationScope,
  Observed,
  type OperationType,
} from '@vernal/autoconfigure';
import { Component, type Logger } from '@vernal/boot';
import { ContextRunner } from '@vernal/test';

const IMPORT = { name: 'orders.import', description: 'Imports.', labelNames: ['outcome'] };

class Recorder extends ObservationHandler {
  readonly current = new AsyncLocalStorage<string>();
  readonly stopped: object[] = [];
  readonly counters: (() => number)[] = [];
  readonly gauges = new Map<string, () => number>();

  supports({ name }: OperationType): boolean {
    return name !== 'unwanted';
  }

  start(observation: ObservationData): ObservationScope {
    const parent = this.current.getStore();
    return {
      run: (work) => this.current.run(observation.spanName, work),
      stop: () => {
        const { spanName, labels, hasFailed, error } = observation;
        this.stopped.push({ spanName, parent, labels, hasFailed, error });
      },
    };
  }

  override addCounter(_: Meter, read: () => number) {
    this.counters.push(read);
  }

  override addGauge({ name }: Meter, read: () => number) {
    this.gauges.set(name, read);
    return () => void this.gauges.delete(name);
  }
}

function recorded(...others: ObservationHandler[]) {
  const recorder = new Recorder();
  const logged = jest.fn();
  const observations = new Observations([...others, recorder], { error: logged } as unknown as Logger);
  return { recorder, logged, observations, operation: observations.operation(IMPORT) };
}

test('work stays sync or async, nests across await, and can set labels until it ends', async () => {
  const { recorder, operation } = recorded();
  const result = await operation.observe({ spanName: 'outer' }, async ({ labels }) => {
    await Promise.resolve();
    labels.outcome = 'done';
    return [operation.observe({}, () => 0)];
  });
  expect(result).toEqual([0]);
  expect(recorder.stopped).toEqual([
    { spanName: 'orders.import', parent: 'outer', labels: {}, hasFailed: false },
    { spanName: 'outer', labels: { outcome: 'done' }, hasFailed: false },
  ]);
});

test('a failure is recorded and passed on, even if what is thrown is undefined', async () => {
  const { recorder, operation } = recorded();
  expect(() => operation.observe({}, () => JSON.parse('{'))).toThrow(SyntaxError);
  await expect(operation.observe({}, () => Promise.reject(undefined))).rejects.toBeUndefined();
  expect(recorder.stopped).toMatchObject([{ hasFailed: true, error: expect.any(SyntaxError) }, { hasFailed: true }]);
});

test('a thenable that is no promise is not started, and an observation stops once', () => {
  const { recorder, operation } = recorded();
  const builder = { then: jest.fn() };
  expect(operation.observe({}, (observation) => (observation.stop(), builder))).toBe(builder);
  expect(builder.then).not.toHaveBeenCalled();
  expect(recorder.stopped).toHaveLength(1);
});

const broken = (): never => {
  throw new Error('broken');
};

test.each<[string, () => unknown, number]>([
  ['throws as it starts', broken, 1],
  ['throws before the work', () => ({ run: broken }), 1],
  ['throws after the work', () => ({ run: (work: () => void) => (work(), broken()) }), 1],
  ['throws as it stops', () => ({ stop: broken }), 1],
  ['rejects as it stops', () => ({ stop: async () => broken() }), 1],
  ['never calls the work', () => ({ run: () => 'other' }), 0],
  ['calls the work twice', () => ({ run: (work: () => void) => (work(), work()) }), 0],
])('a handler that %s changes neither the work nor the other handlers', async (_, start, timesLogged) => {
  const { recorder, logged, operation } = recorded({ supports: () => true, start } as ObservationHandler);
  let calls = 0;
  expect([operation.observe({}, () => ++calls), await operation.observe({}, async () => ++calls)]).toEqual([1, 2]);
  expect(recorder.stopped).toHaveLength(2);
  expect(logged).toHaveBeenCalledTimes(timesLogged);
});

test('an operation that no handler wants is disabled, and its work still runs', () => {
  const { recorder, observations } = recorded();
  for (const operation of [
    observations.operation({ ...IMPORT, name: 'unwanted' }),
    Observations.NONE.operation(IMPORT),
  ]) {
    const promise = Promise.resolve();
    expect(operation.isEnabled).toBe(false);
    expect(operation.observe({}, () => promise)).toBe(promise);
  }
  expect(recorder.stopped).toEqual([]);
});

test('counters add up, and a gauge is read until it is removed', () => {
  const { recorder, observations } = recorded();
  const counter = observations.counter({ name: 'orders', description: 'Orders.' });
  counter.increment();
  observations.counter({ name: 'orders', description: 'Orders.' }).increment(2);
  expect(() => counter.increment(-1)).toThrow('The counter orders cannot go up by -1.');
  const remove = observations.gauge({ name: 'queue.size', description: 'Size.' }, () => 7);
  expect([recorder.counters.map((read) => read()), recorder.gauges.get('queue.size')!()]).toEqual([[3], 7]);
  remove();
  expect(recorder.gauges.size).toBe(0);
});

test('a name that no metric can have is refused, also where nobody listens', () => {
  expect(() => Observations.NONE.counter({ name: 'my orders', description: '' })).toThrow('The name "my orders" must');
  expect(() => Observations.NONE.operation({ ...IMPORT, labelNames: ['1st'] })).toThrow('label "1st" of orders.import');
});

describe('@Observed', () => {
  const runner = new ContextRunner().withAutoConfigurations(ObservationAutoConfiguration);

  @Component()
  @Observed({ labels: { tier: 'gold' } })
  class Orders {
    async place(): Promise<number> {
      return this.price();
    }

    @Observed({ name: 'pricing', spanName: 'price' })
    price(): number {
      return 5;
    }
  }

  test('observes each call, by class and method', async () => {
    const recorder = new Recorder();
    const base = runner.withBean(ObservationHandler, recorder).withUserClasses(Orders);
    expect(await base.run(({ context }) => context.getBean(Orders).place())).toBe(5);
    expect(recorder.stopped).toMatchObject([
      { spanName: 'price', parent: 'Orders.place', labels: { class: 'Orders', method: 'price' } },
      { spanName: 'Orders.place', labels: { class: 'Orders', method: 'place', tier: 'gold' } },
    ]);
  });

  test('fails the start where nothing would receive it', async () => {
    const started = runner.withUserClasses(Orders).run(({ context }) => context);
    await expect(started).rejects.toThrow('Install @vernal/starter-actuator');
  });

  test.each([
    [{ name: 'two words' }, 'The name "two words" must'],
    [{ lables: {} }, 'It has no option "lables"'],
    [{ name: 'other', labels: { method: 'card' } }, 'The label "method" is set for every call'],
    [{ labels: { region: 'eu' } }, 'Orders reports method.observed with other labels'],
  ])('fails the start with the options %j', async (options, message) => {
    @Component()
    class Payments {
      @Observed(options)
      pay(): void {}
    }
    const base = runner.withBean(ObservationHandler, new Recorder()).withUserClasses(Orders, Payments);
    await expect(base.run(({ context }) => context)).rejects.toThrow(message);
  });
});
