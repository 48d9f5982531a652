import { type BeanReplacement, Component, type Token } from '@vernal/boot';
import { Controller, Get, type HttpRequest, UseGuards } from '@vernal/starter-rest';
import { z } from 'zod';
import { logged, serveRest, stacks } from './serve.js';

@Component()
class SignedIn {
  canActivate({ query }: HttpRequest) {
    return !query.anonymous;
  }
}

@Controller('/notes')
@UseGuards(SignedIn)
class Notes {
  @Get('/:id', { params: z.object({ id: z.coerce.number() }) })
  find({ params }: { params: { id: number } }): unknown {
    return ['real', params.id];
  }
  @Get() list() {
    return [];
  }
}

const find = ({ params }: { params: { id: number } }) => ['fake', params.id];

class Subclass extends Notes {
  override find(request: { params: { id: number } }) {
    return find(request);
  }
}

class Unrelated {
  find = find;
}

describe.each(stacks)('on %s', (stack) => {
  const serveWith = (token: Token, replacement: BeanReplacement) =>
    serveRest(stack, [Notes, SignedIn], { prepare: ({ beanFactory }) => beanFactory.override(token, replacement) });

  test.each([
    ['a subclass', { useClass: Subclass }],
    ['an unrelated class', { useClass: Unrelated }],
    ['a plain object', { useValue: { find } }],
    ['an instance', { useValue: new Subclass() }],
  ])('a controller that is overridden by %s keeps its routes, schemas and guards', async (_, replacement) => {
    const api = await serveWith(Notes, replacement);
    expect((await api.get('/notes/1')).body).toEqual(['fake', 1]);
    expect((await api.get('/notes/x')).status).toBe(400);
    expect((await api.get('/notes/1?anonymous=1')).status).toBe(403);
  });

  test('a route whose method the fake lacks says so', async () => {
    const api = await serveWith(Notes, { useValue: { find } });
    expect((await api.get('/notes')).status).toBe(500);
    expect(logged(api, 'error')).toEqual(['Notes (overridden) has no method list.']);
  });

  test('a guard can be overridden', async () => {
    const api = await serveWith(SignedIn, { useValue: { canActivate: () => true } });
    expect((await api.get('/notes/1?anonymous=1')).body).toEqual(['real', 1]);
  });
});
