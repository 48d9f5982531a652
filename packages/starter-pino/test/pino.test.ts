import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createProject } from '../../../test/support/project.js';
import { createService, stacks } from '../../../test/support/web.js';

const MAIN = `
  import { Application, bootstrap, Inject, Logger, PreDestroy, Value } from '@vernal/boot';
  import { PinoLogger } from '@vernal/starter-pino';

  @Application({ scan: false })
  class Shop {
    constructor(private readonly logger: Logger, @Inject(PinoLogger) pino, @Value('\${size:1}') size: number) {
      const order = { id: 7n, user: { email: 'a@example.com', password: 'hunter2' } };
      logger.debug('Counting');
      logger.info('Sold 100%s', { order, level: 'top' });
      logger.error('No database', new Error('Failed', { cause: new Error('postgres://app:hunter2@db/shop') }));
      pino.debug('Raw detail');
      pino.warn({ err: new RangeError('Too far') }, 'Raw');
    }
    @PreDestroy() close() { this.logger.info('Closed'); }
  }
  const context = await bootstrap(Shop);
  const { logger } = context.getBean(Shop);
  process.on('exit', () => logger.info('Gone'));`;

const TRANSPORT = `
  import { appendFileSync } from 'node:fs';
  import { Writable } from 'node:stream';
  export default () => new Writable({ write: (chunk, _, done) => done(appendFileSync('sent.log', chunk)) });`;

const dependencies = { '@vernal/starter-pino': '*' };
const project = createProject(
  {
    'src/main.ts': MAIN,
    'node_modules/to-file/index.mjs': TRANSPORT,
    'node_modules/to-file/package.json': '{ "main": "index.mjs" }',
  },
  { manifest: { dependencies } },
);

/** Throws for a line that is not JSON, such as a banner's. */
const linesOf = (text: string) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
const find = (text: string, message: string) => linesOf(text).find((it) => (it.msg ?? it.message) === message);
const read = (file: string) => readFileSync(join(project.directory, file), 'utf8');

test("every line is pino's JSON, with secrets masked", async () => {
  const { code, stdout, stderr } = await project.run({ args: ['--vernal.application.name=shop'] });
  expect(find(stdout, 'Sold 100%s')).toEqual({
    level: 30,
    time: expect.any(Number),
    pid: expect.any(Number),
    hostname: expect.any(String),
    service: 'shop',
    name: 'Shop',
    order: { id: '7', user: { email: 'a@example.com', password: '******' } },
    _level: 'top',
    msg: 'Sold 100%s',
  });
  const err = { type: 'Error', message: 'Failed', stack: expect.stringContaining('Caused by: Error: postgres://app:') };
  expect(find(stdout, 'No database')).toMatchObject({ level: 50, err });
  expect(find(stdout, 'Raw')).toMatchObject({ level: 40, err: { type: 'RangeError', message: 'Too far' } });
  expect(stdout).not.toMatch(/hunter2|Counting|Raw detail/);
  expect([code, stderr]).toEqual([0, '']);
});

test("a logger's own level wins over the root's, which is also that of pino itself", async () => {
  const { stdout } = await project.run({ args: ['--logging.level.root=error', '--logging.level.shop=debug'] });
  expect(find(stdout, 'Counting')).toMatchObject({ level: 20 });
  expect(find(stdout, 'Raw')).toBeUndefined();
});

test('the file gets the same lines, to the very last, and listed paths are redacted', async () => {
  const { stdout } = await project.run({
    args: ['--logging.file.name=logs/a.log', '--logging.pino.redact=*.user.email'],
  });
  expect(read('logs/a.log')).toBe(stdout);
  expect(find(stdout, 'Gone')).toBeDefined();
  expect(find(stdout, 'Sold 100%s').order.user.email).toBe('[Redacted]');
});

test.each([
  ['ecs', { 'log.level': 'ERROR', 'log.logger': 'Shop', error: { message: 'Failed' } }],
  [
    'logstash',
    { level: 'ERROR', logger_name: 'Shop', '@version': '1', stack_trace: expect.stringContaining('Failed') },
  ],
])('the format can be %s', async (format, fields) => {
  const { stdout } = await project.run({ args: [`--logging.structured.format.console=${format}`] });
  expect(find(stdout, 'No database')).toMatchObject({ '@timestamp': expect.stringMatching(/^\d{4}-.*Z$/), ...fields });
});

test("a transport of the application's gets every line up to the close, and the process ends", async () => {
  const { code, stdout } = await project.run({ args: ['--logging.pino.transport=to-file'] });
  expect(linesOf(read('sent.log')).at(-1).msg).toBe('Closed');
  expect(linesOf(stdout).map(({ msg }) => msg)).toEqual(['Gone']);
  expect(code).toBe(0);
});

test('a customizer in the manifest is awaited, and changes the options', async () => {
  const { stdout } = await createProject(
    {
      'src/main.ts': MAIN,
      'src/tags.ts': `export class Tags {
        async customize(options) {
          await new Promise((resolve) => setImmediate(resolve));
          options.mixin = () => ({ zone: 1 });
        }
      }`,
    },
    { manifest: { dependencies, vernal: { factories: { PinoCustomizer: ['./dist/tags.js#Tags'] } } } },
  ).run();
  expect([...new Set(linesOf(stdout).map(({ zone }) => zone))]).toEqual([1]);
});

describe('lines that a bean logs, and lines that a library writes to pino directly,', () => {
  const main = `
    import { Application, ApplicationRun, bootstrap, LogContext, LogLevels } from '@vernal/boot';
    import { PinoLogger } from '@vernal/starter-pino';
    @Application({ scan: false }) class Shop {}
    const context = await bootstrap(Shop);
    const [logger, pino] = [context.getBean(ApplicationRun).getLogger('Till'), context.getBean(PinoLogger)];
    context.getBean(LogContext).run({ userId: 7, apiToken: 'hunter2' }, () => {
      logger.info('Bean', { headers: { cookie: 'sid=hunter2' } });
      pino.child({ library: 'mail' }).info('Library');
    });
    const error = Object.assign(new Error('Refused by http://me:hunter2@db'), { status: 502 });
    logger.error(error.message, error);
    pino.error(error);
    pino.debug('Hidden');
    context.getBean(LogLevels).set('root', 'debug');
    logger.debug('Bean detail');
    pino.debug('Library detail');`;
  let stdout: string;
  beforeAll(async () => {
    ({ stdout } = await createProject({ 'src/main.ts': main }, { manifest: { dependencies } }).run());
  });

  test('get the fields of the log context', () => {
    expect([find(stdout, 'Bean'), find(stdout, 'Library')]).toMatchObject([{ userId: 7 }, { userId: 7 }]);
  });

  test('have cookies and error messages masked', () => {
    expect(stdout).not.toContain('hunter2');
    expect(linesOf(stdout).filter(({ level }) => level === 50)).toMatchObject([
      { msg: 'Refused by http://me:******@db' },
      { msg: 'Refused by http://me:******@db', err: { type: 'Error', status: 502 } },
    ]);
  });

  test('follow a change of level', () => {
    expect(stdout.match(/Hidden|\w+ detail/g)).toEqual(['Bean detail', 'Library detail']);
  });
});

test('on a terminal a failed start is plain text, and the file still gets its line', async () => {
  const nodeArgs = ['--import', 'data:text/javascript,process.stdout.isTTY=process.stderr.isTTY=true'];
  const { stdout, stderr } = await project.run({ nodeArgs, args: ['--size=big', '--logging.file.name=failed.log'] });
  expect(stderr).toMatch(/^Shop failed to start: 1 problem\n\n1\. .*size must be a number/);
  expect(stdout).not.toContain('failed to start');
  expect(linesOf(read('failed.log')).at(-1).report).toContain('size must be a number');
});

test('a failed start is one JSON line', async () => {
  const { code, stdout, stderr } = await project.run({ args: ['--size=big'] });
  expect(linesOf(stdout).at(-1)).toMatchObject({ level: 50, report: expect.stringContaining('size must be a number') });
  expect([code, stderr]).toEqual([1, '']);
});

test.each([
  [['--logging.pino.transport=missing'], 'stderr', 'missing'],
  // The console was asked for JSON, so the report is a line of the log.
  [
    ['--logging.structured.format.console=ecs', '--logging.structured.format.file=json'],
    'stdout',
    'pino writes one format',
  ],
] as const)('%j fails the start', async (args, stream, message) => {
  const { code, ...output } = await project.run({ args: [...args] });
  expect(output[stream]).toContain(message);
  expect(code).toBe(1);
});

test.each(stacks)('%s logs through it', async (stack) => {
  const source = `
    import { route, Routes } from './stack.js';
    @Routes() export class Pages { register(app) { route(app, 'GET', '/', () => { throw new Error('Broken'); }); } }`;
  const server = await createService(stack, source, { starters: ['pino'] }).start();
  await server.get('/?token=1');
  const { stdout } = await server.stop();
  expect(find(stdout.replace(/ready on.*\n/, ''), 'Broken')).toMatchObject({
    level: 50,
    req: { method: 'GET', url: '/' },
    res: { statusCode: 500 },
    err: { message: 'Broken' },
  });
});
