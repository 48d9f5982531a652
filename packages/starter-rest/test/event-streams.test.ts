import { once } from 'node:events';
import { Controller, Get, type HttpRequest, HttpResponse } from '@vernal/starter-rest';
import { eventually } from '../../../test/support/data.js';
import { request } from '../../../test/support/web.js';
import { type Api, gate, logged, serveRest, stacks } from './serve.js';

let released = gate();

@Controller('/events')
class Events {
  @Get('/few')
  few() {
    const events = [
      { data: { n: 1 }, id: 1, retry: 500 },
      { data: 'a\r\n\r\nevent: forged', event: 'b\ndata: forged' },
    ];
    return new HttpResponse({ events });
  }

  @Get('/endless')
  endless({ signal }: HttpRequest) {
    async function* events() {
      try {
        yield { data: 'first' };
        await once(new EventTarget(), 'never', { signal });
      } finally {
        released.open();
      }
    }
    return new HttpResponse({ events: events() });
  }

  @Get('/failing')
  failing() {
    async function* events() {
      yield { data: 'first' };
      await released.opened;
      throw new Error('the source broke');
    }
    return new HttpResponse({ events: events() });
  }
}

describe.each(stacks)('server-sent events on %s', (stack) => {
  let api: Api;
  beforeAll(async () => void (api = await serveRest(stack, [Events])));
  beforeEach(() => {
    released = gate();
    api.log.length = 0;
  });

  const listen = async (path: string) => {
    const client = await api.open(request(path));
    await client.receive('data: first');
    return client;
  };

  test('a line break in an event cannot start another field', async () => {
    const { headers, body } = await api.get('/events/few');
    expect(headers.get('content-type')).toBe('text/event-stream');
    expect(body).toBe(
      ':\n\nid: 1\nretry: 500\ndata: {"n":1}\n\nevent: b data: forged\ndata: a\ndata: \ndata: event: forged\n\n',
    );
  });

  test('the source is released when the client leaves, and that is no error', async () => {
    (await listen('/events/endless')).socket.destroy();
    await released.opened;
    await api.get('/events/few');
    expect([...logged(api, 'error'), ...logged(api, 'warn')]).toEqual([]);
  });

  test('a source that fails is logged as an error, and breaks the connection', async () => {
    const { closed } = await listen('/events/failing');
    released.open();
    expect(await closed).not.toMatch(/\r\n0\r\n\r\n$/);
    await eventually(() => expect(api.log).not.toEqual([]));
    expect(logged(api, 'error')).toEqual(['the source broke']);
  });

  test('a stream ends properly when the application stops', async () => {
    const { closed } = await listen('/events/endless');
    await Promise.all([api.context.close(), released.opened]);
    expect(await closed).toMatch(/\r\n0\r\n\r\n$/);
    expect(logged(api, 'warn')).toEqual([]);
  });
});
