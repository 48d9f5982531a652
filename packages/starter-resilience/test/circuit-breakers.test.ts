import { Component } from '@vernal/boot';
import { CircuitBreaker, CircuitOpenError, ConcurrencyLimitError } from '@vernal/starter-resilience';
import fc from 'fast-check';
import { fail, failure, gate, start, useFakeTime } from './support.js';

const options = { slidingWindowSize: 4, minimumNumberOfCalls: 2, waitDurationInOpenState: '10s', excludes: RangeError };

@Component({ scope: 'prototype' })
class Client {
  @CircuitBreaker(options) async call(work: () => unknown = () => 'ok', _signal?: AbortSignal) {
    return await work();
  }
  @CircuitBreaker(options) undeclared(work: () => unknown): unknown {
    return work();
  }
}

async function startOpen() {
  const started = await start(Client);
  useFakeTime();
  await Promise.allSettled([started.bean.call(fail), started.bean.call(fail)]);
  return { ...started, state: () => Object.keys(started.meters.read('resilience.circuitbreaker.state')).join() };
}

test('an open breaker refuses every instance of the bean, until a trial call succeeds', async () => {
  const { bean, context, state } = await startOpen();
  const work = jest.fn();
  jest.advanceTimersByTime(4000);

  const refusal = { name: 'CircuitOpenError', breaker: 'Client.call', retryAfter: 6000, cause: failure };
  await expect(context.getBean(Client).call(work)).rejects.toMatchObject(refusal);
  expect([work.mock.calls, state()]).toEqual([[], 'Client.call open']);
  jest.advanceTimersByTime(6000);
  await expect(bean.call(fail)).rejects.toBe(failure);
  await expect(bean.call()).rejects.toMatchObject({ retryAfter: 10_000 });
  jest.advanceTimersByTime(10_000);
  expect([await bean.call(), state()]).toEqual(['ok', 'Client.call closed']);
});

test('a trial that hangs blocks no caller, and is followed by another', async () => {
  const { bean, state } = await startOpen();
  const hang = gate();
  jest.advanceTimersByTime(10_000);
  const trial = bean.call(() => hang.opened.then(fail));

  await expect(bean.call()).rejects.toThrow(CircuitOpenError);
  expect(state()).toBe('Client.call half_open');
  jest.advanceTimersByTime(10_000);
  expect(await bean.call()).toBe('ok');
  hang.open();
  await expect(trial).rejects.toBe(failure);
  expect(state()).toBe('Client.call closed');
});

test('a trial may call the method again', async () => {
  const { bean } = await startOpen();
  jest.advanceTimersByTime(10_000);

  expect(await bean.call(() => Promise.resolve().then(() => bean.call()))).toBe('ok');
});

test('a full queue and a caller that leaves decide nothing, but a time-out does', async () => {
  const { bean, state } = await startOpen();
  jest.advanceTimersByTime(10_000);

  const full = new ConcurrencyLimitError('Client.call', 1, 'queue-full');
  await expect(bean.call(() => Promise.reject(full))).rejects.toBe(full);
  await expect(bean.call(fail, AbortSignal.abort())).rejects.toBe(failure);
  expect(state()).toBe('Client.call half_open');
  await expect(bean.call(fail, AbortSignal.abort(new DOMException('', 'TimeoutError')))).rejects.toBe(failure);
  expect(state()).toBe('Client.call open');
});

test('a sync method is refused by throwing, and one that returns promises by rejecting', async () => {
  const throwing = () => {
    throw failure;
  };
  const [sync, promising] = [(await start(Client)).bean, (await start(Client)).bean];

  expect(sync.undeclared(() => 0)).toBe(0);
  expect(() => sync.undeclared(throwing)).toThrow(failure);
  expect(() => sync.undeclared(throwing)).toThrow(CircuitOpenError);
  await Promise.allSettled([promising.undeclared(fail), promising.undeclared(fail)]);
  await expect(promising.undeclared(fail)).rejects.toThrow(CircuitOpenError);
});

test('the async methods of a class share one breaker, and its sync methods have none', async () => {
  @Component()
  @CircuitBreaker
  class Api {
    async read() {
      await fail();
    }
    async write() {}
    url() {
      return '/';
    }
  }
  const { bean } = await start(Api, { 'vernal.resilience.circuit-breaker.sliding-window-size': 1 });

  await expect(bean.read()).rejects.toBe(failure);
  await expect(bean.write()).rejects.toMatchObject({ breaker: 'Api' });
  expect(bean.url()).toBe('/');
});

test('it opens at the first failure after which half of the latest calls have failed', async () => {
  const { bean } = await startOpen();
  const works = { success: () => 'ok', failure: fail, excluded: () => Promise.reject(new RangeError()) };
  let latest: string[] | undefined;

  for (const step of fc.sample(fc.constantFrom('success', 'failure', 'excluded', 'wait'), { seed: 3, numRuns: 500 })) {
    if (step === 'wait') {
      if (latest) continue;
      jest.advanceTimersByTime(10_000);
      latest = (await bean.call(), []);
      continue;
    }
    const outcome = await bean.call(works[step]).catch((error: unknown) => error);
    expect(outcome instanceof CircuitOpenError).toBe(latest === undefined);
    latest &&= [...latest, step].slice(-4);
    const failures = latest?.filter((each) => each === 'failure').length ?? 0;
    if (latest && step === 'failure' && latest.length >= 2 && failures * 2 >= latest.length) latest = undefined;
  }
});
