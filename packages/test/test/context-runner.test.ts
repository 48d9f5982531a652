import { AutoConfiguration, ConditionalOnProperty } from '@vernal/autoconfigure';
import { type ApplicationContext, Component, Logger, PreDestroy, Value } from '@vernal/boot';
import { ContextRunner } from '@vernal/test';

@AutoConfiguration()
@ConditionalOnProperty('pool.size')
class Pool {
  isOpen = true;

  constructor(@Value('${pool.size}') readonly size: number) {}

  @PreDestroy()
  close() {
    this.isOpen = false;
  }
}

const runner = new ContextRunner().withAutoConfigurations(Pool);
const sized = runner.withProperties({ pool: { size: 1 } });
const poolOf = (base: ContextRunner) => base.run(({ context }) => context.getBean(Pool));

test('each method leaves the runner as it was, and later properties win', async () => {
  expect((await poolOf(sized.withProperties({ 'pool.size': 2 }))).size).toBe(2);
  expect((await poolOf(sized)).size).toBe(1);
  expect(await runner.run(({ context }) => context.containsBean(Pool))).toBe(false);
});

test('each run has a context of its own, which is open until the callback has finished', async () => {
  const inspect = async ({ context }: { context: ApplicationContext }) => {
    await new Promise(setImmediate);
    expect(context.getBean(Pool).isOpen).toBe(true);
    return context.getBean(Pool);
  };
  const [first, second] = await Promise.all([sized.run(inspect), sized.run(inspect)]);
  expect(first).not.toBe(second);
  expect([first.isOpen, second.isOpen]).toEqual([false, false]);
});

test('the context is closed when the callback throws', async () => {
  let pool!: Pool;
  const run = sized.run(({ context }) => {
    pool = context.getBean(Pool);
    throw new Error('assertion');
  });
  await expect(run).rejects.toThrow('assertion');
  expect(pool.isOpen).toBe(false);
});

describe('a start that fails', () => {
  const broken = runner.withProperties({ 'pool.size': 'large' });

  test('is handed to the callback, along with the report', () =>
    broken.run(({ context, failure, report }) => {
      expect(failure?.message).toContain('pool.size');
      expect(context.state).toBe('closed');
      expect(report.matched.map(({ name }) => name)).toEqual(['Pool']);
    }));

  test('rejects the run if the callback does not look at it', async () => {
    await expect(broken.run(() => 'passed')).rejects.toThrow('pool.size');
    await expect(poolOf(broken)).rejects.toThrow('pool.size');
  });
});

test("the machine's variables are not seen", async () => {
  process.env.POOL_SIZE = '3';
  try {
    expect(await runner.run(({ context }) => context.containsBean(Pool))).toBe(false);
  } finally {
    delete process.env.POOL_SIZE;
  }
});

test('log lines are recorded', async () => {
  @Component()
  class Chatty {
    constructor(logger: Logger) {
      logger.debug('built', { attempt: 1 });
    }
  }
  expect(await runner.withUserClasses(Chatty).run(({ logs }) => logs)).toEqual([
    { level: 'debug', name: 'Chatty', message: 'built', details: { attempt: 1 } },
  ]);
});
