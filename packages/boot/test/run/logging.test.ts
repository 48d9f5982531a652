import {
  Application,
  type BootstrapOptions,
  ApplicationRun,
  bootstrap,
  Component,
  Logger,
  LoggingSystem,
  type BootstrapContext,
} from '@vernal/boot';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder } from '../../../../test/support/project.js';
import { closedAfterwards, type Factories, isolated, manifestOf } from './support.js';

@Application()
class Shop {}

let printed: string;
beforeEach(() => {
  printed = '';
  for (const stream of [process.stdout, process.stderr]) {
    jest.spyOn(stream, 'write').mockImplementation((text, done) => {
      printed += text;
      if (typeof done === 'function') done();
      return true;
    });
  }
});

const JSON_LINES = '--logging.structured.format.console=json';
const lines = () =>
  printed
    .split('\n')
    .slice(0, -1)
    .map((line) => line.replace(/^\d{4}-\S+Z +/, ''));

/** Starts with the console logging system, and gives the function that makes loggers. */
async function start(
  args: string[] = [],
  { factories = {}, ...options }: BootstrapOptions & { factories?: Factories } = {},
) {
  const modules = { vernalIndex: 1, modules: [], manifests: [manifestOf(factories)] } as const;
  const defaultProperties = { 'vernal.main.log-startup-info': false, 'vernal.output.ansi.enabled': 'never' };
  const context = await closedAfterwards(bootstrap(Shop, isolated({ args, modules, defaultProperties, ...options })));
  return (name: string) => context.getBean(ApplicationRun).getLogger(name);
}

describe('a logger', () => {
  it('is named after the class that receives it', async () => {
    @Component()
    class Till {
      constructor(logger: Logger) {
        logger.warn('Open', { number: 3, note: 'two words' });
      }
    }
    await start([], { initializers: [(context) => context.register(Till)] });
    expect(lines()).toEqual(['WARN Till: Open number=3 note="two words"']);
  });

  it('takes the level of its longest prefix', async () => {
    const args = ['--logging.level.root=warn', '--logging.level.shop=DEBUG', '--logging.level.shop.till=off'];
    const logger = await start(args, { env: { LOGGING_LEVEL_ORDERSERVICE: 'trace' } });
    const least = (name: string) =>
      (['trace', 'debug', 'info', 'warn', 'error'] as const).find((it) => logger(name).isEnabled(it));
    expect(['shopping', 'shop.cart', 'shop.till.one', 'OrderService'].map(least)).toEqual([
      'warn',
      'debug',
      undefined,
      'trace',
    ]);
  });

  it('takes its level from a variable that parts the words of its name', async () => {
    const logger = await start([], { env: { LOGGING_LEVEL_ORDER_SERVICE: 'debug' } });
    expect(['OrderService', 'Order'].map((name) => logger(name).isEnabled('debug'))).toEqual([true, false]);
  });

  it('shows what a map or a set holds', async () => {
    const stock = new Map<string, unknown>([
      ['tea', new Set([1, 2])],
      ['password', 'hunter2'],
    ]);
    (await start([]))('Shop').info('Counted', { stock: stock.set('self', stock) });
    expect(printed).toContain('stock={"tea":[1,2],"password":"******","self":"[circular]"}');
  });

  it("is turned up by --debug only if it is Vernal's, and not by another library's DEBUG", async () => {
    const [debug, other] = [await start(['--debug']), await start([], { env: { DEBUG: 'express:*' } })];
    const loggers = [debug('vernal.boot'), debug('Shop'), other('vernal.boot')];
    expect(loggers.map((each) => each.isEnabled('debug'))).toEqual([true, false, false]);
  });

  it('holds early lines, and replays them as the configuration says', async () => {
    class Early {
      initialize(registry: BootstrapContext) {
        const logger = registry.get(ApplicationRun).getLogger('early');
        logger.trace('dropped');
        logger.debug('kept');
        expect(printed).toBe('');
      }
    }
    const cwd = createFolder({ 'application.properties': 'logging.level.early=debug' });
    await start([JSON_LINES], { cwd, factories: { BootstrapRegistryInitializer: [Early] } });
    expect(lines().map((line) => JSON.parse(line))).toMatchObject([
      { level: 'debug', logger: 'early', message: 'kept' },
    ]);
  });

  it.each([[[]], [[JSON_LINES]]])('lets no value forge a line with %j', async (args) => {
    const logger = (await start(args))('Shop');
    const text = fc.string({ unit: fc.constantFrom('\n', '\r', '\x1b', '\x85', '\u2028', '"', ' ', 'a') });
    const property = fc.property(text, text, text, (message, key, value) => {
      printed = '';
      logger.info(message, { [key]: value, report: value, error: new Error(value) });
      expect(printed.split(/[\n\r\x85\u2028]/).filter((line) => !line.startsWith('  |'))).toHaveLength(2);
      expect(printed).not.toContain('\x1b');
    });
    fc.assert(property, { seed: 5, numRuns: 100 });
  });

  it.each([[[]], [[JSON_LINES]]])('masks secrets and takes any value with %j', async (args) => {
    const logger = (await start(args))('Shop');
    const loop: Record<string, unknown> = { big: 1n, password: 'hunter2', url: 'postgres://me:hunter2@db' };
    loop.self = loop;
    logger.info('Odd', { loop, apiKey: 'hunter2', url: loop.url });
    logger.error('Failed', new Error('outer', { cause: new AggregateError([new Error(`refused ${loop.url}`)]) }));
    logger.error('Thrown', Object('plain text'));
    expect(printed).toMatch(/\[circular].*outer.*refused postgres:\/\/me:\*+@db.*plain text/s);
    expect(printed).not.toContain('hunter2');
  });
});

describe.each([[[]], [[JSON_LINES]]])('with %j the log', (args) => {
  it.each([
    { headers: { cookie: 'sid=hunter2' } },
    { headers: { 'set-cookie': ['sid=hunter2; Path=/'] } },
    { 'Set-Cookie': ['sid=hunter2'] },
    { cookies: { sid: 'hunter2', nested: { id: 'hunter2' } } },
    { rawHeaders: ['Host', 'shop', 'Cookie', 'sid=hunter2', 'Authorization', 'hunter2'] },
    { request: 'GET / HTTP/1.1\r\nCookie: a=b; sid=hunter2\r\nAuthorization: Bearer hunter2\r\n' },
    { passwords: ['hunter2'] },
  ])('masks %j', async (fields) => {
    (await start(args))('Shop').info('Seen', { ...fields, after: ['visible'] });
    expect(printed).toMatch(/\*{6}.*visible/);
    expect(printed).not.toContain('hunter2');
  });

  it("masks an error's message where a line repeats it, and leaves other messages readable", async () => {
    const logger = (await start(args))('Shop');
    const error = new Error('GET http://me:hunter2@db/?token=hunter2 failed');
    logger.error(error.message, { err: error });
    logger.warn('Lost http://me:hunter2@db/');
    logger.warn('No entry for key=7 at http://shop:80/users/a@b.example');
    expect(printed).not.toContain('hunter2');
    expect(printed).toContain('key=7 at http://shop:80/users/a@b.example');
  });
});

describe('the output', () => {
  it.each([
    ['json', { level: 'info', logger: 'Till', service: 'shop' }],
    ['ecs', { log: { level: 'INFO', logger: 'Till' }, service: { name: 'shop' } }],
    ['logstash', { level: 'INFO', logger_name: 'Till', '@version': '1' }],
  ])('can be %s, with no banner', async (format, fields) => {
    const args = [`--logging.structured.format.console=${format}`, '--vernal.application.name=shop'];
    (await start(args, { banner: undefined }))('Till').info('Open', { message: 'mine', id: 1 });
    expect(JSON.parse(printed)).toMatchObject({ ...fields, message: 'Open', _message: 'mine', id: 1 });
  });

  it('goes to a file as well, in its own format and without colour', async () => {
    const cwd = createFolder();
    const args = [
      '--logging.file.name=logs/shop.log',
      '--logging.structured.format.file=json',
      '--vernal.output.ansi.enabled=always',
    ];
    (await start(args, { cwd }))('Till').info('Open');
    expect(JSON.parse(readFileSync(join(cwd, 'logs/shop.log'), 'utf8'))).toMatchObject({ message: 'Open' });
    expect(printed).toContain('\x1b[32m');
  });

  it.each([
    [true, {}, true],
    [true, { NO_COLOR: '1' }, false],
    [undefined, {}, false],
  ])('with isTTY %s and %j has colour: %s', async (isTTY, env, expected) => {
    const before = process.stdout.isTTY;
    Object.assign(process.stdout, { isTTY });
    const starting = start(['--vernal.output.ansi.enabled=detect'], { env });
    (await starting.finally(() => (process.stdout.isTTY = before)))('Till').info('Open');
    expect(printed.includes('\x1b[')).toBe(expected);
  });

  it.each(['--logging.level.root=loud', '--logging.file.name=taken/shop.log'])(
    'stays JSON to report %s',
    async (arg) => {
      await expect(start([JSON_LINES, arg], { cwd: createFolder({ taken: '' }) })).rejects.toThrow(
        arg.slice(2, arg.indexOf('=')),
      );
      expect(JSON.parse(printed)).toMatchObject({ level: 'error', report: expect.stringContaining('logging.') });
    },
  );

  it('falls back to the console when a logging system never starts', async () => {
    class Stuck extends LoggingSystem {
      initialize = () => new Promise<void>(() => {});
      write() {}
      flush() {}
    }
    await expect(
      start(['--vernal.main.startup-timeout=1ms'], { factories: { LoggingSystem: [Stuck] } }),
    ).rejects.toThrow('took over');
    expect(printed).toContain('Shop failed to start');
  });

  it('warns of any unknown key below logging', async () => {
    await start([], { cwd: createFolder({ 'application.properties': 'logging.pattern.console=%m' }) });
    expect(printed).toContain('logging.pattern.console matches no field');
  });
});

describe('the banner', () => {
  it('is one line by default', async () => {
    await start([], { banner: undefined });
    expect(printed).toMatch(/^:: Vernal :: \d+\.\d+\.\d+\n$/);
  });

  it('comes from banner.txt before the option, with its placeholders filled', async () => {
    const cwd = createFolder({
      'banner.txt':
        '${AnsiColor.RED}${application.title} ${application.formatted-version} ${a:b} ${nothing} ${db.password}\n',
    });
    await start(['--db.password=hunter2'], { cwd, banner: 'unused' });
    expect(printed).toMatch(/^\S+ \(v[\d.]+\) b \$\{nothing\} \*+\n$/);
  });

  it.each([
    [{ 'banner.txt': Buffer.from('\uFEFFCafé\r\n', 'utf16le') }, 'Café\n'],
    [{ 'banner.txt': Buffer.from('Café', 'latin1') }, 'Café\n'],
    [{ 'banner.txt/mounted': '' }, 'given\n'],
  ])('is read in any encoding that config files may have, and only from a file (%#)', async (files, expected) => {
    await start([], { cwd: createFolder(files), banner: 'given' });
    expect(printed).toBe(expected);
  });

  it('can be a function, go to the log, or be off', async () => {
    await start(['--vernal.main.banner-mode=log', '--a=one'], {
      banner: (environment) => `${environment.getProperty('a')}\ntwo`,
    });
    await start(['--vernal.main.banner-mode=off'], { banner: 'three' });
    expect(lines()).toEqual(['INFO vernal.boot: one', 'INFO vernal.boot: two']);
  });

  it('must exist where a setting names it', async () => {
    await expect(start(['--vernal.banner.location=none.txt'], { banner: true })).rejects.toThrow(
      'vernal.banner.location must name a file',
    );
  });
});
