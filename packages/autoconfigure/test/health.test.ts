import {
  ApplicationAvailability,
  AvailabilityAutoConfiguration,
  ConditionalOnEnabledHealthIndicator,
  HealthAutoConfiguration,
  HealthChecker,
  HealthIndicator,
} from '@vernal/autoconfigure';
import {
  Application,
  ApplicationContext,
  AvailabilityChangeEvent,
  Component,
  LivenessState,
  ReadinessState,
  Runner,
} from '@vernal/boot';
import { ContextRunner, startTestContext } from '@vernal/test';

const runner = new ContextRunner().withAutoConfigurations(HealthAutoConfiguration);

const withIndicators = (indicators: Record<string, string | HealthIndicator['health']>, base = runner) =>
  Object.entries(indicators).reduce(
    (result, [name, health]) =>
      result.withBean(HealthIndicator, {
        name,
        health: typeof health === 'string' ? () => ({ status: health }) : health,
      }),
    base,
  );

const check = (base: ContextRunner) => base.run(({ context }) => context.getBean(HealthChecker).check());

test.each([
  [[], 'UP'],
  [['UP', 'UNKNOWN'], 'UP'],
  [['UP', 'OUT_OF_SERVICE'], 'OUT_OF_SERVICE'],
  [['OUT_OF_SERVICE', 'DOWN', 'UP'], 'DOWN'],
  [['UP', 'out-of-service'], 'out-of-service'],
  [['UP', 'DEGRADED'], 'UP'],
  [['DEGRADED'], 'UNKNOWN'],
])('the statuses %j come to %s', async (statuses, expected) => {
  expect((await check(withIndicators({ ...statuses } as never))).status).toBe(expected);
});

test('the status order can be set', async () => {
  const base = runner.withProperties({ 'management.endpoint.health.status.order': 'down,degraded,up' });
  expect((await check(withIndicators({ a: 'UP', b: 'DEGRADED' }, base))).status).toBe('DEGRADED');
});

test('indicators are asked at once', async () => {
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  const health = await check(
    withIndicators({
      a: () => released.then(() => ({ status: 'UP', details: { version: 17 } })),
      b: () => (release(), { status: 'UP' }),
    }),
  );
  expect(health).toEqual({
    status: 'UP',
    components: { a: { status: 'UP', details: { version: 17 } }, b: { status: 'UP' } },
  });
});

test('one that throws, gives nothing or overruns is DOWN, and the others still count', async () => {
  let signal!: AbortSignal;
  const indicators = withIndicators({
    broken: () => {
      throw new Error('no route to postgres://me:hunter2@db/shop');
    },
    empty: () => undefined as never,
    fine: 'UP',
    stuck: (given) =>
      new Promise((_, reject) => (signal = given).addEventListener('abort', () => reject(new Error('aborted')))),
  });
  expect(await check(indicators.withProperties({ 'management.endpoint.health.timeout': '20ms' }))).toEqual({
    status: 'DOWN',
    components: {
      broken: { status: 'DOWN', details: { error: 'no route to postgres://me:******@db/shop' } },
      empty: { status: 'DOWN', details: { error: 'The indicator gave no status.' } },
      fine: { status: 'UP' },
      stuck: { status: 'DOWN', details: { error: 'The check took longer than 20 ms.' } },
    },
  });
  expect(signal.aborted).toBe(true);
});

test.each([0, '100d'])('a time-out of %p sets no limit', async (timeout) => {
  const slow = withIndicators({ slow: () => new Promise((resolve) => setTimeout(resolve, 10, { status: 'UP' })) });
  expect((await check(slow.withProperties({ 'management.endpoint.health.timeout': timeout }))).status).toBe('UP');
});

test('groups and components are checked by name', async () => {
  const group = { storage: { include: 'db,cache', status: { order: 'up,down' } }, rest: { exclude: 'db' } };
  const base = runner.withProperties({ 'management.endpoint.health': { group, 'probes.enabled': false } });
  await withIndicators({ db: 'DOWN', cache: 'UP', mail: 'UP' }, base).run(async ({ context }) => {
    const checker = context.getBean(HealthChecker);
    expect(checker.groups).toEqual(['rest', 'storage']);
    expect(await checker.checkGroup('storage')).toEqual({
      status: 'UP',
      components: { cache: { status: 'UP' }, db: { status: 'DOWN' } },
    });
    expect(Object.keys((await checker.checkGroup('rest'))!.components)).toEqual(['cache', 'mail']);
    expect(await checker.checkComponent('db')).toEqual({ status: 'DOWN' });
    expect([await checker.checkGroup('constructor'), await checker.checkComponent('storage')]).toEqual([
      undefined,
      undefined,
    ]);
  });
});

test('a misspelt member, and a name that is used twice, are errors', async () => {
  const base = withIndicators({ db: 'UP' });
  await expect(
    check(base.withProperties({ 'management.endpoint.health.group.readiness.include': 'bd' })),
  ).rejects.toThrow('The health group "readiness" includes "bd", which is no indicator. There are: db.');
  await expect(check(withIndicators({ db: 'UP' }, base))).rejects.toThrow('Two health indicators are named "db"');
});

test.each([
  [{}, true],
  [{ 'disk.enabled': false }, false],
  [{ 'defaults.enabled': false }, false],
  [{ 'defaults.enabled': false, 'disk.enabled': true }, true],
])('an indicator under management.health %j is on: %p', async (settings, expected) => {
  @Component()
  @ConditionalOnEnabledHealthIndicator('disk')
  class Disk extends HealthIndicator {
    readonly name = 'disk';
    health = () => ({ status: 'UP' });
  }
  const health = await check(runner.withUserClasses(Disk).withProperties({ 'management.health': settings }));
  expect('disk' in health.components).toBe(expected);
});

describe('availability', () => {
  const probing = withIndicators({ db: 'DOWN' }).withAutoConfigurations(AvailabilityAutoConfiguration);
  const probes = async (checker: HealthChecker) => [
    (await checker.checkGroup('liveness'))!.status,
    (await checker.checkGroup('readiness'))!.status,
  ];

  test('each probe follows the last event of its kind, and no other indicator', () =>
    probing.run(async ({ context }) => {
      const checker = context.getBean(HealthChecker);
      expect(await probes(checker)).toEqual(['DOWN', 'OUT_OF_SERVICE']);
      await context.publishEvent(new AvailabilityChangeEvent('test', ReadinessState.ACCEPTING_TRAFFIC));
      expect(await probes(checker)).toEqual(['DOWN', 'UP']);
      await context.publishEvent(new AvailabilityChangeEvent('test', LivenessState.CORRECT));
      expect(await probes(checker)).toEqual(['UP', 'UP']);
    }));

  test("a child has its own, and its start and stop leave the parent's alone", () =>
    probing.run(({ context: parent }) =>
      runner
        .withAutoConfigurations(AvailabilityAutoConfiguration)
        .withParent(parent)
        .run(async ({ context: child }) => {
          await child.publishEvent(new AvailabilityChangeEvent(child, LivenessState.CORRECT));
          expect(await probes(child.getBean(HealthChecker))).toEqual(['UP', 'OUT_OF_SERVICE']);
          expect(parent.getBean(ApplicationAvailability).livenessState).toBe('BROKEN');
        }),
    ));

  test('an application is live while its runners run, and ready after them', async () => {
    let whileRunning: string[] = [];

    @Application({ scan: false })
    @Runner()
    class Job {
      constructor(private readonly context: ApplicationContext) {}

      async run() {
        whileRunning = await probes(this.context.getBean(HealthChecker));
      }
    }
    await using context = await startTestContext(Job);
    expect(whileRunning).toEqual(['UP', 'OUT_OF_SERVICE']);
    expect(await probes(context.getBean(HealthChecker))).toEqual(['UP', 'UP']);
  });
});
