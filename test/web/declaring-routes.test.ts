import { ConditionalOnWebApplication } from '@vernal/autoconfigure';
import { type ApplicationContext, Bean, Component, Configuration, Order } from '@vernal/boot';
import { ExpressMiddleware, type Response, Routes, type Router } from '@vernal/starter-express';
import { type FastifyInstance, FastifyPlugin } from '@vernal/starter-fastify';
import { serve } from '../support/in-process-web.js';

@Routes('/base')
class Base {
  name = 'base';
  register(router: Router) {
    router.get('/', (_request, response) => response.send(this.name));
  }
}

const warningsOf = ({ warnings }: ApplicationContext) => warnings.all.map(({ code, label }) => `${code} ${label}`);

describe('@Routes', () => {
  test('leaves the prototype as it was written', () => {
    expect(Reflect.ownKeys(Base.prototype)).toEqual(['constructor', 'register']);
  });

  test('a subclass inherits the prefix or gives its own, and @Order decides between them', async () => {
    @Component()
    @Order(-1)
    class Inheriting extends Base {
      override name = 'inheriting';
    }
    @Routes('/own')
    class Own extends Base {
      override name = 'own';
    }
    const app = await serve('express', [Base, Inheriting, Own]);
    expect([(await app.get('/base')).body, (await app.get('/own')).body]).toEqual(['inheriting', 'own']);
  });

  test("one of the other stack is named, until it has that stack's condition", async () => {
    @Routes()
    @ConditionalOnWebApplication('express')
    class Conditional extends Base {}
    const { context } = await serve('fastify', [Base, Conditional]);
    expect(warningsOf(context)).toEqual(['OTHER_WEB_STACK Base']);
  });

  test("a test's fake is mounted at the prefix of the class that it replaces", async () => {
    const useValue = { register: (router: Router) => router.get('/', (_request, response) => response.send('fake')) };
    const app = await serve('express', [Base], {
      prepare: (it) => it.beanFactory.override<unknown>(Base, { useValue }),
    });
    expect((await app.get('/base')).body).toBe('fake');
  });
});

describe('a bean that lacks the mark', () => {
  class Login {
    use(_request: unknown, response: Response, next: () => void) {
      response.set('x-applied', 'yes');
      next();
    }
  }
  class Hooks {
    register(app: FastifyInstance) {
      app.addHook('onRequest', async (_request, reply) => void reply.header('x-applied', 'yes'));
    }
  }
  class Pages {
    register(router: Router) {
      router.get('/page', (_request, response) => response.send('page'));
    }
  }

  test('is named if it looks like routes, a plugin or middleware', async () => {
    @Component()
    class A extends Login {}
    @Component()
    class B extends Hooks {}
    @Component()
    class C extends Pages {}
    @Configuration()
    class D {
      @Bean(Base) base() {
        return new Base();
      }
    }
    const { context } = await serve('express', [A, B, C, D]);
    expect(warningsOf(context)).toEqual(['A', 'B', 'C', 'D.base'].map((label) => `UNMARKED_ROUTES ${label}`));
  });

  test('is applied once the advice is followed', async () => {
    @Component({ provides: [ExpressMiddleware] })
    class A extends Login {}
    @Component({ provides: [FastifyPlugin] })
    class B extends Hooks {}
    for (const app of [await serve('express', [A]), await serve('fastify', [B])]) {
      expect((await app.get('/actuator/health')).headers.get('x-applied')).toBe('yes');
      expect(warningsOf(app.context)).toEqual([]);
    }
  });

  test('is not named if another bean applies it, or if its method only has the same name', async () => {
    @Component()
    class Part extends Pages {}
    @Routes()
    class Whole {
      constructor(private readonly part: Part) {}
      register(router: Router) {
        this.part.register(router);
      }
    }
    @Component()
    class Users {
      readonly known = new Map<string, unknown>();
      register(user: Map<string, string>) {
        this.known.delete(user.get('name')!);
      }
      use(coupon: string, order: string, user: string) {
        return [coupon, order, user];
      }
    }
    expect(warningsOf((await serve('express', [Part, Whole, Users])).context)).toEqual([]);
  });
});
