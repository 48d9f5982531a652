import { Component } from '@vernal/boot';
import * as onExpress from '@vernal/starter-express';
import * as onFastify from '@vernal/starter-fastify';
import express from 'express';
import { serve } from '../support/in-process-web.js';

@Component({ scope: 'request' })
class Caller {
  name = '';
}

/** Holds the first request's callback until a second request arrives, which then calls both in its own scope. */
function createRendezvous() {
  let waiting: (() => void) | undefined;
  return (resume: () => void) => {
    const first = waiting;
    waiting = first ? undefined : resume;
    if (!first) return;
    first();
    resume();
  };
}

const meet = createRendezvous();
const ask = (server, path: string) =>
  Promise.all(['ann', 'bob'].map(async (name) => (await server.get(`${path}?name=${name}`)).body));

describe('on Fastify, a request that another one resumes keeps its own beans', () => {
  @onFastify.Routes()
  class Pages {
    constructor(private readonly caller: Caller) {}

    register(app) {
      const name = () => [this.caller.name];
      const wait = (_request, _reply, done) => meet(done);
      app.addHook('onRequest', async ({ query }) => void (this.caller.name = query.name));
      app.get('/handler', { preHandler: wait }, name);
      app.get('/hook', { onRequest: [wait, (_, reply) => void reply.send(name())] }, () => []);
      app.get('/on-send', { onSend: async () => JSON.stringify(name()) }, (_, reply) => meet(() => reply.send([])));
      app.register(async (inner) => {
        inner.setErrorHandler(name);
        inner.get('/error', (_, reply) => meet(() => reply.send(new Error())));
      });
      app.register(async (inner) => {
        inner.addHook('preSerialization', async () => name());
        inner.get('/plugin-hook', (_, reply) => meet(() => reply.send([])));
      });
      app.setNotFoundHandler({ preHandler: wait }, name);
    }
  }

  let server;
  beforeAll(async () => void (server = await serve('fastify', [Caller, Pages])));

  test.each(['/handler', '/hook', '/on-send', '/error', '/plugin-hook', '/missing'])('in %s', async (path) => {
    expect(await ask(server, path)).toEqual([['ann'], ['bob']]);
  });
});

describe('on Express, a request that another one resumes keeps its own beans', () => {
  @onExpress.Routes()
  class Pages {
    constructor(private readonly caller: Caller) {}

    register(router) {
      const name = (_request, response) => response.json([this.caller.name]);
      const wait = (_request, _response, next) => meet(next);
      router.use(({ query }, _response, next) => ((this.caller.name = query.name), next()));
      router.get('/handler', wait, name);
      router.use('/middleware', wait, name);
      router.use('/mounted', express().use('/app', express().get('/', wait, name)));
      router
        .use('/param', wait)
        .get('/param/:id', name)
        .param('id', (request, response) => name(request, response));
      router.get('/error', (_request, _response, next) => meet(() => next(new Error())));
      router.use((_error, request, response, _next) => name(request, response));
    }
  }

  let server;
  beforeAll(async () => void (server = await serve('express', [Caller, Pages])));

  test.each(['/handler', '/middleware', '/mounted/app', '/param/1', '/error'])('in %s', async (path) => {
    expect(await ask(server, path)).toEqual([['ann'], ['bob']]);
  });
});
