import {
  Application,
  type ApplicationContext,
  ApplicationRun,
  Component,
  describeDetails,
  LogContext,
  LogLevels,
  StartupTimeline,
} from '@vernal/boot';
import { records, start } from './support.js';

@Application()
class Shop {}

const QUIET = '--vernal.main.log-startup-info=false';
const loggerOf = (context: ApplicationContext, name = 'Till') => context.getBean(ApplicationRun).getLogger(name);
const turn = () => new Promise(setImmediate);

describe('the log context', () => {
  it('adds its fields to the lines inside, also of concurrent and nested work', async () => {
    const context = await start(Shop, { args: [QUIET] });
    const [logContext, logger] = [context.getBean(LogContext), loggerOf(context)];
    const serve = (userId: number) =>
      logContext.run({ userId, step: 'outer' }, async () => {
        await turn();
        logContext.run({ step: 'inner' }, () => logger.info('Served', { own: true }));
        return userId;
      });
    expect(await Promise.all([serve(0), serve(1)])).toEqual([0, 1]);
    logger.info('Outside');
    expect(records.map(({ details }) => details)).toEqual([
      { userId: 0, step: 'inner', own: true },
      { userId: 1, step: 'inner', own: true },
      undefined,
    ]);
  });

  it("keeps a line's error, and lets the line's own field win", async () => {
    const context = await start(Shop, { args: [QUIET] });
    const logger = loggerOf(context);
    context.getBean(LogContext).run({ id: 1 }, () => {
      logger.error('Failed', new Error('boom'));
      logger.info('Other', { id: 2 });
    });
    expect(records.map(({ details }) => describeDetails(details))).toMatchObject([
      { error: { message: 'boom' }, fields: [['id', 1]] },
      { fields: [['id', 2]] },
    ]);
  });

  it('is shared by a parent and its child, and by no other application', async () => {
    const parent = await start(Shop, { args: [QUIET] });
    const others = [await start(Shop, { args: [QUIET], parent }), await start(Shop, { args: [QUIET] })];
    parent.getBean(LogContext).run({ id: 1 }, () => others.forEach((each) => loggerOf(each).info('Open')));
    expect(records.map(({ details }) => details)).toEqual([{ id: 1 }, undefined]);
  });

  it('asks its providers at each line until they are removed, and survives one that throws', () => {
    const logContext = new LogContext();
    let traceId = 0;
    const remove = logContext.addProvider(() => ({ traceId: ++traceId }));
    expect([logContext.fields, logContext.run({ a: 1 }, () => logContext.fields)]).toEqual([
      { traceId: 1 },
      { traceId: 2, a: 1 },
    ]);
    remove();
    expect(logContext.fields).toBeUndefined();
    logContext.addProvider(() => {
      throw new Error('boom');
    });
    expect(logContext.fields).toEqual({ logContextError: 'Error: boom' });
  });

  it('refuses a call with no fields', () => {
    expect(() => new LogContext().run((() => {}) as never, undefined as never)).toThrow('takes an object of fields');
  });
});

describe('log levels', () => {
  it('change for loggers that exist already, and can be reset', async () => {
    const context = await start(Shop, { args: ['--logging.level.shop=warn'] });
    const [levels, logger] = [context.getBean(LogLevels), loggerOf(context, 'shop.Till')];
    const enabled = () => (['debug', 'info'] as const).filter((level) => logger.isEnabled(level));
    const changed = jest.fn();
    levels.onChange(changed);
    expect(enabled()).toEqual([]);
    levels.set('SHOP.till', 'debug');
    expect(enabled()).toEqual(['debug', 'info']);
    levels.set('shop.Till', undefined);
    levels.set('shop', undefined);
    expect([enabled(), changed.mock.calls.length]).toEqual([['info'], 3]);
    expect(() => levels.set('shop', 'loud' as never)).toThrow('"loud" is not a log level');
  });

  it('list the root, the configured names and the loggers, each once', async () => {
    const context = await start(Shop, { args: ['--logging.level.shop=warn'], env: { LOGGING_LEVEL_ORDERS: 'off' } });
    for (const name of ['Orders', 'shop.Till']) loggerOf(context, name);
    const listed = context.getBean(LogLevels).list();
    expect(listed.filter(({ name }) => /^(root|orders|shop\.till)$/i.test(name))).toEqual([
      { name: 'root', configuredLevel: 'info', effectiveLevel: 'info' },
      { name: 'Orders', configuredLevel: 'off', effectiveLevel: 'off' },
      { name: 'shop.Till', configuredLevel: undefined, effectiveLevel: 'warn' },
    ]);
  });
});

describe('the start-up timeline', () => {
  @Component({ lazy: true })
  class Late {}

  it('has the phases, and the beans only if a setting asks for them', async () => {
    const { steps, startTime } = (await start(Shop)).getBean(StartupTimeline);
    expect(steps.map(({ name }) => name)).toEqual(['discover', 'environment', 'context', 'runners']);
    expect(startTime).toBeLessThanOrEqual(Date.now());
  });

  it('stops growing once the application is ready', async () => {
    const context = await start([Shop, Late], { args: ['--vernal.main.record-startup'] });
    context.getBean(Late);
    const beans = context.getBean(StartupTimeline).steps.filter(({ name }) => name === 'bean');
    expect(beans.map(({ tags }) => tags.bean)).toContain('Shop');
    expect(beans.map(({ tags }) => tags.bean)).not.toContain('Late');
    expect(beans.every(({ start, end }) => end! >= start)).toBe(true);
  });
});
