import { Observed } from '@vernal/autoconfigure';
import { Component } from '@vernal/boot';
import * as express from '@vernal/starter-express';
import * as fastify from '@vernal/starter-fastify';
import { eventually } from '../support/data.js';
import { gate, serve } from '../support/in-process-web.js';
import { Recorder } from '../support/observations.js';
import { stacks } from '../support/web.js';

@Component()
class Notes {
  readonly held = gate();
  readonly released = gate();

  @Observed()
  async find(id: string): Promise<string> {
    await new Promise(setImmediate);
    if (id === 'broken') throw new RangeError('broken');
    if (id === 'refused') throw Object.assign(new TypeError('refused'), { statusCode: 403 });
    if (id === 'held') this.held.open();
    return id === 'held' ? this.released.opened.then(() => id) : id;
  }
}

@fastify.Routes('/notes', { inject: [Notes] })
class OnFastify {
  constructor(private readonly notes: Notes) {}

  register(app: fastify.FastifyInstance) {
    app.post<{ Params: { id: string } }>('/:id', ({ params }) => this.notes.find(params.id));
  }
}

@express.Routes('/notes', { inject: [Notes] })
class OnExpress {
  constructor(private readonly notes: Notes) {}

  register(router: express.Router) {
    router.post('/:id', async ({ params }, response) => void response.send(await this.notes.find(params.id)));
  }
}

describe.each(stacks)('on %s', (stack) => {
  let app: Awaited<ReturnType<typeof serve>>;
  beforeAll(async () => {
    const settings = { 'vernal.lifecycle.grace-period': 1, 'server.aborted-request-timeout': 1 };
    app = await serve(stack, [Recorder, Notes, stack === 'fastify' ? OnFastify : OnExpress], { settings });
  });

  async function observed(request: () => Promise<unknown>) {
    const all = () => app.context.getBean(Recorder).all('http.server.requests');
    const before = all().length;
    await request();
    await eventually(() => expect(all()).toHaveLength(before + 1));
    return all().at(-1);
  }

  test('a request is reported by its route, with its headers, around its handler', async () => {
    expect(await observed(() => app.post('/notes/7?token=secret', {}))).toMatchObject({
      spanName: 'POST /notes/:id',
      labels: { method: 'POST', uri: '/notes/:id', status: '200', outcome: 'SUCCESS', exception: 'none' },
      attributes: { 'url.path': '/notes/7', 'http.route': '/notes/:id', 'server.port': app.port },
      carrier: { 'content-type': 'application/json' },
    });
    expect(app.context.getBean(Recorder).all('method.observed')).toMatchObject([{ parent: 'POST' }]);
  });

  test.each([
    ['/notes/broken', { uri: '/notes/:id', status: '500', outcome: 'SERVER_ERROR', exception: 'RangeError' }, true],
    ['/notes/refused', { uri: '/notes/:id', status: '403', outcome: 'CLIENT_ERROR', exception: 'TypeError' }, false],
    ['/nothing/here', { uri: 'NOT_FOUND', status: '404', outcome: 'CLIENT_ERROR' }, false],
  ])('POST %s has the labels %j', async (path, labels, hasFailed) => {
    expect(await observed(() => app.post(path, {}))).toMatchObject({ labels, hasFailed });
  });

  test('a provided route has its pattern, and an unusual method is not a label', async () => {
    expect((await observed(() => app.get('/actuator/health/liveness')))!.labels.uri).toBe('/actuator/health/*');
    expect((await observed(() => app.get('/', { method: 'PURGE' })))!.labels.method).toBe('_OTHER');
  });

  test('a path that the router cannot decode is reported', async () => {
    const { labels } = (await observed(() => app.post('/notes/%zz', {})))!;
    expect(labels).toMatchObject({ method: 'POST', status: '400', outcome: 'CLIENT_ERROR' });
    expect(labels.uri).not.toContain('zz');
  });

  test('a request whose client leaves has no status', async () => {
    const leaving = new AbortController();
    void app.context.getBean(Notes).held.opened.then(() => leaving.abort());
    const request = () => app.get('/notes/held', { method: 'POST', signal: leaving.signal }).catch(() => {});
    expect((await observed(request))!.labels).toMatchObject({ uri: '/notes/:id', status: 'UNKNOWN' });
    app.context.getBean(Notes).released.open();
  });
});
