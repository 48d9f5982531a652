import { HttpRequestObserver, RouteProvider } from '@vernal/autoconfigure/web';
import { Component, PreDestroy } from '@vernal/boot';
import * as express from '@vernal/starter-express';
import * as fastify from '@vernal/starter-fastify';
import { setTimeout as sleep } from 'node:timers/promises';
import { gate, serve } from '../support/in-process-web.js';
import { request, type Stack, stacks } from '../support/web.js';

const PATIENT = { 'vernal.lifecycle.timeout-per-shutdown-phase': '10m', 'vernal.lifecycle.grace-period': '10m' };

/** Starts an application whose routes call `work` in different ways. `work` lasts until the test releases it. */
async function start(stack: Stack, settings: object = PATIENT, extra = []) {
  const events: string[] = [];
  const [began, released] = [gate(), gate()];
  const work = async () => {
    began.open();
    await released.opened;
    events.push('work');
  };

  @Component()
  class Pool {
    @PreDestroy() close() {
      events.push('destroyed');
    }
  }

  @Component()
  class Provided extends RouteProvider {
    routes() {
      const handle = () => work().then(() => ({ status: 204, headers: {} }));
      return [{ method: 'GET', path: '/provided', name: 'provided', handle }];
    }
  }

  @fastify.Routes()
  class OnFastify {
    register(app) {
      app.get('/async', () => work());
      app.get('/callback', (_, reply) => void work().then(() => reply.send()));
      app.get('/hook', { onRequest: () => work() }, async () => void events.push(await sleep(20, 'handler')));
      app.get('/stream', async (_, reply) => (reply.raw.write('first'), work()));
      app.get('/poll', async (_, reply) => (began.open(), reply));
    }
  }

  @express.Routes()
  class OnExpress {
    register(router) {
      router.get('/async', () => work());
      router.get('/callback', (_, response) => void work().then(() => response.end()));
      const hook = (_request, _response, next) => work().then(next);
      router.get('/hook', hook, async () => void events.push(await sleep(20, 'handler')));
      router.get('/stream', async (_, response) => (response.write('first'), work()));
      router.get('/poll', () => began.open());
    }
  }

  const routes = stack === 'fastify' ? OnFastify : OnExpress;
  const server = await serve(stack, [Pool, Provided, routes, ...extra], { settings });
  return {
    ...server,
    events,
    release: released.open,
    async abandon(text: string) {
      const client = await server.open(text);
      await began.opened;
      client.socket.destroy();
    },
  };
}

describe.each(stacks)('%s, when the client has left', (stack) => {
  @Component()
  class Observer extends HttpRequestObserver {
    observe() {
      return { run: (work) => work() };
    }
  }

  test.each([
    ['an async handler', request('/async'), ['work']],
    ['a handler that answers from a callback', request('/callback'), ['work']],
    ['a hook, and the handler after it', request('/hook'), ['work', 'handler']],
    ['a handler that has begun to stream', request('/stream'), ['work']],
    ['a provided route', request('/provided'), ['work']],
    ['pipelined requests', request('/async') + request('/hook'), ['work', 'work', 'handler']],
  ])('closing waits for %s', async (_, text, expected) => {
    for (const extra of [[], [Observer]]) {
      const server = await start(stack, PATIENT, extra);
      await server.abandon(text);
      const closed = server.context.close();
      await server.refusing();
      await sleep(60);
      server.release();
      await closed;
      expect(server.events).toEqual([...expected, 'destroyed']);
      expect(server.context.shutdownProblems).toEqual([]);
    }
  });

  test('a handler that overruns is named, without its query', async () => {
    const server = await start(stack, { 'vernal.lifecycle.timeout-per-shutdown-phase': '500ms' });
    await server.abandon(request('/async?token=hunter2'));
    await server.context.close();
    expect(server.context.shutdownProblems.map(String)).toEqual([
      expect.stringMatching(/the handler of GET \/async did not finish/i),
    ]);
    server.release();
  });

  test('a long poll that is never answered is no overrun', async () => {
    const settings = { ...PATIENT, 'vernal.lifecycle.grace-period': '10ms', 'server.aborted-request-timeout': '10ms' };
    const server = await start(stack, settings);
    await server.abandon(request('/poll'));
    await server.context.close();
    expect(server.context.shutdownProblems).toEqual([]);
  });

  test('server.shutdown=immediate waits for nothing', async () => {
    const server = await start(stack, { ...PATIENT, 'server.shutdown': 'immediate' });
    await server.abandon(request('/async'));
    await server.context.close();
    expect(server.events).toEqual(['destroyed']);
  });
});
