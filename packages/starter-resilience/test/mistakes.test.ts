import { Component } from '@vernal/boot';
import { CircuitBreaker, ConcurrencyLimit, Retryable } from '@vernal/starter-resilience';
import { createProject } from '../../../test/support/project.js';
import { problemsOf } from './support.js';

const wrong = (value: unknown) => value as never;

test.each<[MethodDecorator, string]>([
  [Retryable({ delay: -1 }), 'Its delay must be a duration from 0 to 24d'],
  [Retryable({ delay: 'soon' }), 'but is soon.'],
  [Retryable({ delay: '${unset}' }), 'unset'],
  [Retryable({ delay: '${wait}' }), 'command-line argument --wait'],
  [Retryable({ maxRetries: 1.5 }), 'Its maxRetries must be a whole number of at least 0'],
  [Retryable({ multiplier: NaN }), 'Its multiplier must be a number of at least 1'],
  [Retryable({ delay: '2s', maxDelay: '1s' }), 'is shorter than its delay'],
  [Retryable(wrong({ maxAttempts: 3 })), 'It has no option "maxAttempts". The options are maxRetries,'],
  [Retryable(wrong(3)), 'Its options must be an object'],
  [Retryable({ includes: wrong(undefined) }), 'look for an import cycle'],
  [Retryable({ excludes: [wrong(() => true)] }), 'For a function, use predicate'],
  [Retryable({ predicate: wrong(async () => true) }), 'must be a sync function'],
  [CircuitBreaker({ failureRateThreshold: 0.5 }), 'must be a whole number from 1 to 100'],
  [CircuitBreaker({ slidingWindowSize: 5, minimumNumberOfCalls: 6 }), 'is more than its slidingWindowSize'],
  [ConcurrencyLimit(0), 'Its limit must be a whole number of at least 1'],
  [ConcurrencyLimit(wrong({ limit: 1 })), 'It needs a limit'],
  [ConcurrencyLimit(1, wrong('reject')), 'It has no option "reject"'],
])('wrong options %# fail the start: %p %s', async (decorator, message) => {
  @Component()
  class Client {
    @decorator async call() {}
  }

  expect(await problemsOf(Client, { wait: 'long' })).toEqual([expect.stringContaining(message)]);
});

test('a generator, a class with no async method and a wrong setting fail the start together', async () => {
  @Component()
  @CircuitBreaker()
  class Client {
    @Retryable({ delay: 0 }) *rows() {}
    url() {}
  }

  expect(await problemsOf(Client, { 'vernal.resilience.retry.multiplier': 0 })).toEqual(
    expect.arrayContaining([
      expect.stringContaining('rows() is a generator'),
      expect.stringContaining('there is none'),
      expect.stringContaining('vernal.resilience.retry.multiplier must be a number of at least 1'),
    ]),
  );
});

describe('an application that installs the starter', () => {
  const dependencies = { '@vernal/boot': '*', '@vernal/autoconfigure': '*', '@vernal/starter-resilience': '*' };
  const mainWith = (members: string) => `import { Application, bootstrap } from '@vernal/boot';
    import { CircuitBreaker, ConcurrencyLimit, Retryable } from '@vernal/starter-resilience';
    @Application({ scan: false }) class App {
      ${members}
    }
    console.log('>' + (await (await bootstrap(App)).getBean(App).call()));`;

  test.each(['legacy', 'standard'] as const)('gets all three decorators: %s', async (decorators) => {
    const main = mainWith(`#attempts = 0;
      @Retryable({ delay: 1 }) @CircuitBreaker @ConcurrencyLimit(1)
      async call() { if (++this.#attempts < 3) throw new Error(); return this.#attempts; }`);
    const { stdout } = await createProject({ 'src/main.ts': main }, { decorators, manifest: { dependencies } }).run();

    expect(stdout).toMatch(/^>3$/m);
    expect(stdout).not.toContain('WARN');
  });

  test('is told the line of each sync method that would have to wait', async () => {
    const main = mainWith(
      '@Retryable() call(): string { return ""; }\n@ConcurrencyLimit(1) count(): number { return 0; }',
    );
    const { stderr } = await createProject({ 'src/main.ts': main }, { manifest: { dependencies } }).run();

    expect(stderr).toMatch(/call\(\) is sync, so it cannot wait between attempts[^]*count\(\) is sync/);
    expect(stderr).toMatch(/main\.ts:4\b[^]*main\.ts:5\b/);
  });
});
