import { AsyncLocalStorage } from 'node:async_hooks';
import { Component, PreDestroy } from '@vernal/boot';
import { ConcurrencyLimit, type ConcurrencyLimitOptions } from '@vernal/starter-resilience';
import fc from 'fast-check';
import { fail, failure, gate, settle, start, useFakeTime } from './support.js';

function startWorker(limit: number | string, options?: ConcurrencyLimitOptions, settings = {}) {
  @Component()
  class Worker {
    isDestroyed = false;
    @ConcurrencyLimit(limit, options) async run(work: () => unknown = () => 'ok', _signal?: AbortSignal) {
      return await work();
    }
    @PreDestroy() destroy() {
      this.isDestroyed = true;
    }
  }
  return start(Worker, settings);
}

test("calls over the limit run in order and in their caller's async context, also after a failure", async () => {
  const { bean, meters } = await startWorker('${workers}', {}, { workers: 2 });
  const [busy, caller, seen] = [gate(), new AsyncLocalStorage<number>(), [] as unknown[]];
  const work = () => (seen.push(caller.getStore()), busy.opened.then(fail));
  const calls = Promise.allSettled([1, 2, 3, 4, 5].map((id) => caller.run(id, () => bean.run(work))));
  await settle();

  expect(seen).toEqual([1, 2]);
  expect(meters.read('resilience.concurrency.active')).toEqual({ 'Worker.run': 2 });
  expect(meters.read('resilience.concurrency.waiting')).toEqual({ 'Worker.run': 3 });
  busy.open();
  expect(await calls).toEqual(Array(5).fill({ status: 'rejected', reason: failure }));
  expect([seen, meters.read('resilience.concurrency.active')]).toEqual([[1, 2, 3, 4, 5], {}]);
});

test('a call is refused if the queue is full, if it waits too long or if its signal aborts', async () => {
  const { bean } = await startWorker(1, { maxWaiting: 2 }, { 'vernal.resilience.concurrency-limit.timeout': '5s' });
  useFakeTime();
  const [busy, controller, work] = [gate(), new AbortController(), jest.fn()];
  const running = bean.run(() => busy.opened);
  const [slow, aborted] = [bean.run(work), bean.run(work, controller.signal)];

  await expect(bean.run(work)).rejects.toMatchObject({ code: 'CONCURRENCY_LIMIT', reason: 'queue-full' });
  controller.abort(failure);
  await expect(aborted).rejects.toBe(failure);
  await expect(bean.run(work, controller.signal)).rejects.toBe(failure);
  jest.advanceTimersByTime(5000);
  await expect(slow).rejects.toMatchObject({ limiter: 'Worker.run', limit: 1, reason: 'timeout' });
  busy.open();
  await running;
  expect([await bean.run(), work.mock.calls]).toEqual(['ok', []]);
});

test('many waiting calls can share one signal without a warning from Node.js', async () => {
  const { bean } = await startWorker(1);
  const [busy, controller] = [gate(), new AbortController()];
  const listen = jest.spyOn(controller.signal, 'addEventListener');
  const calls = Promise.allSettled(Array.from({ length: 30 }, () => bean.run(() => busy.opened, controller.signal)));
  controller.abort();
  busy.open();

  expect((await calls).filter(({ status }) => status === 'rejected')).toHaveLength(29);
  expect(listen).toHaveBeenCalledTimes(1);
});

test('a closing context runs the waiting calls before it destroys the bean', async () => {
  const { bean, context } = await startWorker(1);
  const calls = Promise.all([1, 2, 3].map(() => bean.run(() => settle().then(() => bean.isDestroyed))));
  await context.close();

  expect(await calls).toEqual([false, false, false]);
});

test('calls that are still waiting after the shutdown time-out are refused', async () => {
  const { bean, context } = await startWorker(1, {}, { 'vernal.lifecycle.timeout-per-shutdown-phase': '10ms' });
  void bean.run(() => gate().opened);
  const waiting = bean.run().catch((error: unknown) => error);
  await context.close().catch(() => {});

  expect(await waiting).toMatchObject({ reason: 'context-closed' });
});

test('the methods of a class share its limit, and can call each other', async () => {
  @Component()
  @ConcurrencyLimit(2)
  class Importer {
    running = 0;
    most = 0;
    async importAll() {
      await Promise.all([1, 2, 3, 4].map(() => this.importOne()));
    }
    async importOne() {
      this.most = Math.max(this.most, ++this.running);
      await settle();
      this.running--;
    }
  }
  const { bean } = await start(Importer);
  await Promise.all([bean.importAll(), bean.importAll(), bean.importAll(), bean.importOne()]);

  expect(bean.most).toBe(2);
});

test('any tree of nested calls, awaited or not, ends within the limit and frees every permit', async () => {
  interface Call {
    isAwaited: boolean;
    fails: boolean;
    calls: Call[];
  }
  const callOfDepth = (depth: number): fc.Arbitrary<Call> =>
    fc.record({
      isAwaited: fc.boolean(),
      fails: fc.boolean(),
      calls: depth === 0 ? fc.constant([]) : fc.array(callOfDepth(depth - 1), { maxLength: 3 }),
    });
  const trees = fc.array(callOfDepth(3), { maxLength: 4 });
  const workers = [await startWorker(1), await startWorker(2), await startWorker(3)];

  const property = fc.asyncProperty(fc.nat(2), trees, fc.scheduler(), async (index, roots, scheduler) => {
    const { bean, meters } = workers[index]!;
    let [leaves, most, unfinished] = [0, 0, 0];
    const run = ({ calls, fails }: Call): Promise<unknown> => {
      unfinished++;
      const work = async () => {
        if (calls.length === 0) most = Math.max(most, ++leaves);
        await scheduler.schedule(Promise.resolve());
        if (calls.length === 0) leaves--;
        await Promise.all(calls.map(run).filter((_, at) => calls[at]!.isAwaited));
        if (fails) throw failure;
      };
      return bean.run(work).then(
        () => unfinished--,
        () => unfinished--,
      );
    };
    roots.forEach((root) => void run(root));
    for (await settle(); scheduler.count() > 0; await settle()) await scheduler.waitNext(1);

    expect([unfinished, meters.read('resilience.concurrency.active')]).toEqual([0, {}]);
    expect(most).toBeLessThanOrEqual(index + 1);
  });
  await fc.assert(property, { seed: 11, numRuns: 60 });
});
