import { Component } from '@vernal/boot';
import {
  Controller,
  ExceptionHandler,
  Get,
  GlobalGuard,
  HttpError,
  type HttpRequest,
  HttpResponse,
  Post,
  RequestValidationError,
  SkipGlobalGuards,
  UseGuards,
} from '@vernal/starter-rest';
import { z } from 'zod';
import { type Api, logged, serveRest, stacks } from './serve.js';

const record = (request: HttpRequest, name: string) => {
  request.principal = [...((request.principal as string[]) ?? []), name];
  return request.query.refuse !== name;
};

@Component()
class Named {
  canActivate = (request: HttpRequest) => record(request, 'named');
}

@Component()
class Global extends GlobalGuard {
  canActivate(request: HttpRequest) {
    return record(request, 'global');
  }
}

@Component({ scope: 'request' })
class OnClass {
  async canActivate(request: HttpRequest) {
    return record(request, 'class');
  }
}

@Component()
class OnMethod {
  canActivate(request: HttpRequest) {
    if (request.query.throw) throw new HttpError(401, 'Sign in.', { headers: { 'www-authenticate': 'Bearer' } });
    if (request.query.verdict) return JSON.parse(request.query.verdict as string);
    return record(request, 'method');
  }
}

@Controller('/guarded')
@UseGuards(OnClass)
class Guarded {
  @Get() @UseGuards(OnMethod) get({ principal }: HttpRequest) {
    return principal;
  }
  @Get('/open') @SkipGlobalGuards open({ principal }: HttpRequest) {
    return principal;
  }
  @Post('/', { body: z.object({ a: z.string() }) }) post() {}
}

class DomainError extends Error {}
class Taken extends DomainError {}
class SlugTaken extends Taken {}
class Mishandled extends Error {}

const ERRORS: Record<string, () => unknown> = {
  domain: () => new DomainError('domain'),
  taken: () => new Taken('taken'),
  slug: () => new SlugTaken('slug'),
  mishandled: () => new Mishandled('first'),
  http: () => new HttpError(409, 'It exists.', { type: '/problems/exists', extensions: { id: 1, status: 200 } }),
  unexpected: () => new TypeError('password is hunter2'),
  upstream: () => Object.assign(new Error('the other server said no'), { status: 401 }),
  nothing: () => undefined,
};

abstract class Failing {
  @Get('/:name') async fail({ params }: HttpRequest) {
    throw ERRORS[params.name!]!();
  }
  @Post('/', { body: z.string() }) post() {}
}

@Controller('/plain')
class Plain extends Failing {}

@Controller('/own')
class Own extends Failing {
  @ExceptionHandler(Taken) taken() {
    return new HttpResponse({ status: 409, body: 'own taken' });
  }
  @ExceptionHandler(RequestValidationError)
  invalid({ errors }: RequestValidationError) {
    return new HttpResponse({ status: 422, body: errors.length });
  }
}

@Component()
class Advice {
  @ExceptionHandler(DomainError) domain(error: DomainError, { path }: HttpRequest) {
    return new HttpError(422, `${error.message} at ${path}`);
  }
  @ExceptionHandler(Taken) taken() {
    return new HttpResponse({ status: 409, body: 'shared taken' });
  }
  @ExceptionHandler(SlugTaken) async slug() {
    return new HttpResponse({ status: 409, body: 'shared slug' });
  }
  @ExceptionHandler(Mishandled) mishandle(): never {
    throw new Error('second');
  }
}

describe.each(stacks)('on %s', (stack) => {
  let api: Api;
  beforeAll(async () => {
    const classes = [Named, Global, OnClass, OnMethod, Guarded, Plain, Own, Advice];
    api = await serveRest(stack, classes, { settings: { 'vernal.rest.guards': 'named' } });
  });
  beforeEach(() => void (api.log.length = 0));

  describe('guards', () => {
    test('run from the global ones to those on the method, and pass the principal on', async () => {
      expect((await api.get('/guarded')).body).toEqual(['named', 'global', 'class', 'method']);
      expect((await api.get('/guarded/open')).body).toEqual(['class']);
    });

    test.each(['named', 'global', 'class', 'method'])('false from the %s guard is 403', async (name) => {
      expect(await api.get(`/guarded?refuse=${name}`)).toMatchObject({ status: 403, body: { title: 'Forbidden' } });
    });

    test('only true lets a request pass', async () => {
      expect((await api.get('/guarded?verdict=null')).status).toBe(403);
      expect((await api.get('/guarded?verdict="false"')).status).toBe(500);
      expect(logged(api, 'error')).toEqual(['OnMethod.canActivate must return true or false.']);
    });

    test('may throw another status', async () => {
      const { status, headers } = await api.get('/guarded?throw=1');
      expect([status, headers.get('www-authenticate')]).toEqual([401, 'Bearer']);
    });

    test('run before validation', async () => {
      expect((await api.post('/guarded?refuse=class', {})).status).toBe(403);
      expect((await api.post('/guarded', {})).status).toBe(400);
    });

    test('leave the health routes alone', async () => {
      expect((await api.get('/actuator/health?refuse=global')).status).toBe(200);
    });
  });

  describe('errors', () => {
    test('an HttpError is its problem document, and is not logged', async () => {
      const problem = {
        type: '/problems/exists',
        title: 'Conflict',
        status: 409,
        detail: 'It exists.',
        instance: '/plain/http',
        id: 1,
      };
      expect((await api.get('/plain/http?token=1')).body).toEqual(problem);
      expect(logged(api, 'error')).toEqual([]);
    });

    test.each([
      ['unexpected', 'password is hunter2'],
      ['upstream', 'the other server said no'],
      ['nothing', 'The request failed'],
    ])('the error "%s" is a 500 that is logged once and tells the client nothing', async (name, message) => {
      const { body } = await api.get(`/plain/${name}`);
      expect(body).toEqual({
        type: 'about:blank',
        title: 'Internal Server Error',
        status: 500,
        instance: `/plain/${name}`,
      });
      expect(logged(api, 'error')).toEqual([message]);
    });

    test("the handler for the nearest class wins, and for one class the controller's own", async () => {
      expect((await api.get('/own/taken')).body).toBe('own taken');
      expect((await api.get('/plain/taken')).body).toBe('shared taken');
      expect((await api.get('/own/slug')).body).toBe('shared slug');
      expect((await api.get('/own/domain')).body).toMatchObject({ status: 422, detail: 'domain at /own/domain' });
    });

    test('a handler can give validation errors another format', async () => {
      expect(await api.post('/own', 1)).toMatchObject({ status: 422, body: 1 });
      expect((await api.post('/plain', 1)).status).toBe(400);
    });

    test('when a handler fails, both errors are logged', async () => {
      expect((await api.get('/plain/mishandled')).status).toBe(500);
      expect(logged(api, 'error')).toEqual(['first', 'second']);
    });
  });
});
