import { Component, LogContext, Logger } from '@vernal/boot';
import * as express from '@vernal/starter-express';
import * as fastify from '@vernal/starter-fastify';
import { eventually } from '../support/data.js';
import { gate, serve } from '../support/in-process-web.js';
import { stacks } from '../support/web.js';

const UUID = /^[\da-f]{8}-[\da-f-]{27}$/;

/** Holds one request until another resumes it, with that one's user in the log context. */
@Component({ inject: [Logger, LogContext] })
class Work {
  held = gate();
  #resume = () => {};

  constructor(
    private readonly logger: Logger,
    private readonly logContext: LogContext,
  ) {}

  before(url: string, next: () => void) {
    if (url.endsWith('/held')) {
      this.#resume = next;
      return this.held.open();
    }
    if (url.endsWith('/resume')) this.logContext.run({ user: 'other' }, this.#resume);
    this.logContext.run({ user: 'own' }, next);
  }

  async handle(url: string) {
    await new Promise(setImmediate);
    if (url.endsWith('/fail')) throw new Error('failed');
    this.logger.info(url);
    return 'done';
  }
}

@fastify.Routes('', { inject: [Work] })
class OnFastify {
  constructor(private readonly work: Work) {}
  register(app: fastify.FastifyInstance) {
    app.addHook('onRequest', ({ url }, _reply, done) => this.work.before(url, done));
    app.get('/work/:name', ({ url }) => this.work.handle(url));
    app.get('/id', ({ id, log }) => (log.info('from Fastify'), id));
  }
}

@express.Routes('', { inject: [Work] })
class OnExpress {
  constructor(private readonly work: Work) {}
  register(router: express.Router) {
    router.use(({ url }, _response, next) => this.work.before(url, next));
    router.get('/work/:name', async ({ url }, response) => response.send(await this.work.handle(url)));
    router.get('/id', ({ headers }, response) => response.send(headers['x-request-id']));
  }
}

describe.each(stacks)('request ids on %s', (stack) => {
  const classes = [Work, stack === 'fastify' ? OnFastify : OnExpress];
  let app: Awaited<ReturnType<typeof serve>>;
  beforeAll(async () => {
    const settings = { 'server.request-id.enabled': true, 'server.accesslog.enabled': true };
    app = await serve(stack, classes, { settings, starters: ['rest'] });
  });
  const get = (path: string, id?: string) => app.get(path, { headers: id === undefined ? {} : { 'x-request-id': id } });
  const linesOf = (id: string | null) =>
    app.log.filter((it) => Object(it.details).requestId === id).map((it) => it.message);

  test("a client's id is answered, and is on the lines of its handler, its error and the access log", async () => {
    const responses = await Promise.all([get('/work/a', 'one'), get('/work/fail', 'two')]);
    expect(responses.map(({ headers }) => headers.get('x-request-id'))).toEqual(['one', 'two']);
    await eventually(() => expect(linesOf('one')).toEqual(['/work/a', 'Request ended']));
    await eventually(() => expect(linesOf('two')).toEqual(['failed', 'Request ended']));
  });

  test.each([undefined, '', 'two words', '"level":"error"', 'x'.repeat(129)])(
    '%j is replaced by a new id',
    async (id) => {
      const { headers, body } = await get('/id', id);
      expect(body).toMatch(UUID);
      expect(headers.get('x-request-id')).toBe(body);
      if (stack === 'fastify') expect(linesOf(body)).toContain('from Fastify');
    },
  );

  test.each(['/missing', '/%zz'])('%s, which has no route, gets one too', async (path) => {
    expect((await get(path)).headers.get('x-request-id')).toMatch(UUID);
  });

  test("a hook's fields reach its handler, and not a request that it resumes", async () => {
    const held = get('/work/held', 'held');
    await app.context.getBean(Work).held.opened;
    await Promise.all([held, get('/work/resume', 'resume')]);
    const fieldsOf = (message: string) => app.log.find((it) => it.message === message)!.details;
    expect(fieldsOf('/work/held')).toEqual({ requestId: 'held' });
    expect(fieldsOf('/work/resume')).toEqual({ requestId: 'resume', user: 'own' });
  });

  test('they are off by default', async () => {
    const { headers } = await (await serve(stack, classes)).get('/work/a', { headers: { 'x-request-id': 'one' } });
    expect(headers.get('x-request-id')).toBeNull();
  });
});
