import { Component, PostConstruct } from '@vernal/boot';
import { CircuitBreaker, CircuitOpenError, Retryable, type RetryableOptions } from '@vernal/starter-resilience';
import { fail, failure, settle, start, useFakeTime } from './support.js';

function startClient(options?: RetryableOptions, settings = {}) {
  @Component()
  class Client {
    @Retryable(options) async call(work: () => unknown, _signal?: unknown) {
      return await work();
    }
  }
  return start(Client, settings);
}

/** The waits between the attempts of a call that always fails. */
async function delaysOf(options?: RetryableOptions, settings = {}) {
  const { bean } = await startClient(options, settings);
  useFakeTime();
  const times: number[] = [];
  const result = bean.call(() => (times.push(performance.now()), fail())).catch((error: unknown) => error);
  await jest.runAllTimersAsync();
  expect(await result).toBe(failure);
  return times.slice(1).map((time, index) => time - times[index]!);
}

test.each<[RetryableOptions | undefined, object, number[]]>([
  [undefined, {}, [1000, 1000, 1000]],
  [{ maxRetries: 0 }, {}, []],
  [{ delay: '100ms', multiplier: 2, maxRetries: 5, maxDelay: '1s' }, {}, [100, 200, 400, 800, 1000]],
  [{ delay: '${wait}', maxRetries: '${count:2}' }, { wait: '5s' }, [5000, 5000]],
  [{ delay: 7 }, { 'vernal.resilience.retry.max-retries': 1, 'vernal.resilience.retry.delay': '1m' }, [7]],
  [{ delay: '9s', maxRetries: 1 }, { 'vernal.resilience.retry.max-delay': '1s' }, [9000]],
  [{ delay: '20d', multiplier: 1e300 }, {}, [20 * 86_400_000, 2 ** 31 - 1, 2 ** 31 - 1]],
])('%j with the settings %j waits %j, and then gives the original error', async (options, settings, delays) => {
  expect(await delaysOf(options, settings)).toEqual(delays);
});

test('jitter varies the waits between the delay and the longest delay', async () => {
  const delays = await delaysOf({ delay: 100, jitter: 50, multiplier: 2, maxDelay: 400, maxRetries: 60 });

  expect(delays[0]).toBeGreaterThanOrEqual(100);
  expect(delays[0]).toBeLessThanOrEqual(150);
  expect(delays.slice(2).filter((delay) => delay < 200 || delay > 400)).toEqual([]);
  expect(new Set(delays.slice(2)).size).toBeGreaterThan(5);
});

test('a falsy result ends the attempts, a falsy error does not, and each call is counted once', async () => {
  const { bean, meters } = await startClient({ delay: 0, excludes: RangeError });

  expect(await bean.call(() => false)).toBe(false);
  expect(await bean.call(jest.fn().mockRejectedValueOnce(undefined).mockReturnValue(0))).toBe(0);
  await expect(bean.call(fail)).rejects.toBe(failure);
  await expect(bean.call(() => Promise.reject(new RangeError()))).rejects.toThrow(RangeError);
  expect(meters.read('resilience.retry.calls')).toEqual({
    'Client.call successful_without_retry': 1,
    'Client.call successful_with_retry': 1,
    'Client.call failed_with_retry': 1,
    'Client.call failed_without_retry': 1,
  });
});

const ownCause = new Error();
ownCause.cause = ownCause;

test.each<[RetryableOptions, unknown, number]>([
  [{ includes: TypeError }, new TypeError(), 2],
  [{ includes: [TypeError] }, new Error('', { cause: new TypeError() }), 2],
  [{ includes: [TypeError] }, ownCause, 1],
  [{ includes: Error, excludes: [TypeError] }, new Error('', { cause: new TypeError() }), 1],
  [{ predicate: (error) => error === 'busy' }, 'busy', 2],
  [{ includes: TypeError, predicate: () => false }, new TypeError(), 1],
  [{}, new CircuitOpenError('Other', 0), 1],
  [{ includes: CircuitOpenError }, new CircuitOpenError('Other', 0), 2],
])('filter %# decides whether an error is retried', async (filter, error, attempts) => {
  const { bean } = await startClient({ ...filter, delay: 0, maxRetries: 1 });
  const work = jest.fn().mockRejectedValue(error);

  await expect(bean.call(work)).rejects.toBe(error);
  expect(work).toHaveBeenCalledTimes(attempts);
});

describe('a wait ends with the last error', () => {
  test.each([{ delay: '1h' }, { delay: 0, maxRetries: Infinity }])('when the context closes: %j', async (options) => {
    const { bean, context } = await startClient(options);
    const result = bean.call(fail).catch((error: unknown) => error);
    await settle();
    await context.close();

    expect(await result).toBe(failure);
  });

  test.each([(signal: AbortSignal) => signal, (signal: AbortSignal) => ({ signal })])(
    "when the caller's signal aborts (%#)",
    async (wrap) => {
      const { bean } = await startClient({ delay: '1h' });
      const [controller, work] = [new AbortController(), jest.fn(fail)];
      const result = bean.call(work, wrap(controller.signal));
      await settle();
      controller.abort();

      await expect(result).rejects.toBe(failure);
      expect(work).toHaveBeenCalledTimes(1);
    },
  );
});

test('a retry with no delay still runs while the context closes', async () => {
  const { bean, context } = await startClient({ delay: 0 });
  const result = context.track('order', async (signal) => {
    await new Promise((resolve) => signal.addEventListener('abort', resolve));
    return bean.call(jest.fn().mockRejectedValueOnce(failure).mockReturnValue('done'));
  });
  await context.close();

  expect(await result).toBe('done');
});

describe('a method that is not declared async', () => {
  @Component()
  class Client {
    @Retryable({ delay: 0 }) atOnce(work: () => unknown): unknown {
      return work();
    }
    @Retryable({ delay: 1 }) later(work: () => unknown): unknown {
      return work();
    }
  }
  const throwsOnce = () =>
    jest.fn().mockImplementationOnce(() => {
      throw failure;
    });

  test('stays sync, whatever the default jitter is', async () => {
    const { bean } = await start(Client, { 'vernal.resilience.retry.jitter': '1s' });

    expect(bean.atOnce(throwsOnce().mockReturnValue(7))).toBe(7);
  });

  test('waits if it returns promises, even where it then throws', async () => {
    const { bean } = await start(Client);

    expect(await bean.later(jest.fn().mockRejectedValueOnce(failure).mockResolvedValue(7))).toBe(7);
    expect(await bean.later(throwsOnce().mockResolvedValue(8))).toBe(8);
  });

  test('gets a warning if it is sync and has a delay', async () => {
    const { bean, context } = await start(Client);

    expect(() => bean.later(throwsOnce())).toThrow(failure);
    expect(context.warnings.all).toMatchObject([{ message: expect.stringMatching(/^Client.later was not retried/) }]);
  });
});

test('on a class, calls through this do not multiply the attempts, and a skipped method is named', async () => {
  const work = jest.fn(fail);
  @Component()
  @Retryable({ delay: 0 })
  class Client {
    async outer() {
      await this.inner().catch((cause: unknown) => Promise.reject(new Error('wrapped', { cause })));
    }
    async inner() {
      await work();
    }
    undeclared() {
      return Promise.resolve();
    }
  }
  const { bean, context } = await start(Client);

  await Promise.allSettled([bean.outer(), bean.outer()]);
  expect(work).toHaveBeenCalledTimes(8);
  await bean.undeclared();
  expect(context.warnings.all).toMatchObject([{ message: expect.stringContaining('Client.undeclared()') }]);
});

test('an init hook is retried, and a breaker counts each attempt', async () => {
  const work = jest.fn().mockRejectedValueOnce(failure);
  @Component()
  class Client {
    @PostConstruct() @Retryable({ delay: 1 }) async connect() {
      await work();
    }
    @Retryable({ delay: 0 }) @CircuitBreaker({ minimumNumberOfCalls: 2 }) async call() {
      await fail();
    }
  }
  const { bean, meters } = await start(Client);

  expect(work).toHaveBeenCalledTimes(2);
  await expect(bean.call()).rejects.toMatchObject({ code: 'CIRCUIT_OPEN', cause: failure });
  expect(meters.read('resilience.circuitbreaker.calls')).toEqual({
    'Client.call failed': 2,
    'Client.call not_permitted': 1,
  });
});
