import {
  annotation,
  Bean,
  CircularDependencyError,
  Component,
  Configuration,
  Inject,
  Interceptor,
  InvalidAnnotationError,
  provider,
  token,
} from '@vernal/core';
import { createProject } from '../../../../test/support/project.js';
import { failureOf, problemOf, problemsOf, start } from '../support/context.js';

const Audited = annotation('Audited', { intercepted: true });

@Interceptor(Audited)
class Auditing {
  intercept(call) {
    return call.proceed();
  }
}

const reasonsOf = async (classes, options?) =>
  (await problemsOf(classes, options)).map((each: InvalidAnnotationError) => `${each.bean.label}: ${each.reason}`);

test('every use in a wrong place is in one report', async () => {
  const OnClass = annotation('OnClass', { on: 'class' });
  const OnMethod = annotation('OnMethod', { on: 'method' });
  @Component()
  @OnMethod
  class Wrong {
    @Audited arrow = () => {};
    @Audited get size() {
      return 0;
    }
    @Audited @Audited twice() {}
    @OnClass misplaced() {}
    @Audited @Bean(Date) date() {
      return new Date();
    }
    @Audited static make() {}
  }

  expect((await reasonsOf([Wrong, Auditing])).sort()).toEqual([
    expect.stringMatching(/^Wrong\.arrow: .*Write it as a method/),
    expect.stringMatching(/^Wrong\.date: A @Bean method is not intercepted/),
    expect.stringMatching(/^Wrong\.make: .*static/),
    expect.stringMatching(/^Wrong\.misplaced: It belongs on a class/),
    expect.stringMatching(/^Wrong\.size: .*accessor/),
    expect.stringMatching(/^Wrong\.twice: It is written twice/),
    expect.stringMatching(/^Wrong: It belongs on a method/),
  ]);
});

test('a missing interceptor is reported once for a use on a class, and for a lazy bean too', async () => {
  @Component({ lazy: true })
  @Audited
  class Orders {
    place() {}
    cancel() {}
  }

  expect(await reasonsOf([Orders])).toEqual([expect.stringMatching(/^Orders: No bean intercepts it/)]);
});

test('a class that only a factory knows is checked when it is built', async () => {
  class Hidden {
    @Audited place() {}
  }
  @Configuration()
  class Shop {
    @Bean(token('Orders')) orders() {
      return new Hidden();
    }
  }

  expect((await failureOf(start([Shop]))).message).toMatch(/Hidden\.place.*No bean intercepts it/);
});

test('an async interceptor is refused for a method whose type is sync', async () => {
  @Component()
  class Orders {
    @Audited count(): number {
      return 1;
    }
  }
  @Interceptor(Audited)
  class Awaiting {
    async intercept() {}
  }

  expect((await problemOf([Orders, Awaiting])).message).toContain('Awaiting.intercept is async');
});

test('an interceptor needs its method, and an annotation that is intercepted', async () => {
  @Component()
  class Orders {
    @Audited place() {}
  }
  @Interceptor(Audited)
  class Misspelt {
    intersept() {}
  }

  expect((await problemOf([Orders, Misspelt])).message).toContain('Misspelt needs a method intercept(call)');
  expect(() => Interceptor(annotation('Plain'))(Auditing)).toThrow('{ intercepted: true }');
});

test('a frozen bean is refused', async () => {
  @Component()
  class Frozen {
    constructor() {
      Object.freeze(this);
    }
    @Audited place() {}
  }

  expect((await failureOf(start([Frozen, Auditing]))).message).toContain('frozen');
});

test("an annotation's check sees settings and beans, and may return or throw", async () => {
  const Limit = annotation<{ max: string }>('Limit', {
    check: ({ options }, { environment, findBeans }) => {
      if (findBeans(Auditing).length === 0) return 'It needs Auditing.';
      return Number(environment.resolveValue(options.max)) > 0 ? undefined : 'max must be positive.';
    },
  });
  @Component()
  class Orders {
    @Limit({ max: '${good}' }) fine() {}
    @Limit({ max: '${bad}' }) wrong() {}
    @Limit({ max: '${absent}' }) unset() {}
  }

  expect(await reasonsOf([Orders, Auditing], { settings: { good: 1, bad: 0 } })).toEqual([
    'Orders.wrong: max must be positive.',
    expect.stringMatching(/^Orders\.unset: .*absent/),
  ]);
  expect(await reasonsOf([Orders])).toContain('Orders.fine: It needs Auditing.');
});

describe('a cycle between a bean and its interceptor', () => {
  @Component()
  class Journal {
    @Audited write() {
      return 'written';
    }
  }

  test.each([false, true])('is reported, with circular references allowed: %p', async (allowCircularReferences) => {
    @Interceptor(Audited)
    class Journaling extends Auditing {
      @Inject(Journal) journal;
    }
    const problem = await problemOf([Journal, Journaling], { allowCircularReferences });

    expect(problem).toBeInstanceOf(CircularDependencyError);
    expect(problem.message).toMatch(/Journal.*interceptor[^]*provider\(\)/);
  });

  test('ends with the fix that the report gives', async () => {
    @Interceptor(Audited)
    class Journaling extends Auditing {
      @Inject(provider(Journal)) journal;
    }

    expect((await start([Journal, Journaling])).getBean(Journal).write()).toBe('written');
  });
});

test.each(['legacy', 'standard'] as const)(
  "the report gives the user's lines under %s decorators",
  async (decorators) => {
    const main = [
      "import { annotation, Application, bootstrap } from '@vernal/boot';",
      "const Audited = annotation('Audited', { intercepted: true });",
      '@Application({ scan: false })',
      'class App {',
      '  @Audited place() {}',
      '  @Audited cancel = () => {};',
      decorators === 'standard' ? '  @Audited #hidden() {}' : '  @Audited static hidden() {}',
      '}',
      'await bootstrap(App);',
    ];
    const { code, stderr } = await createProject({ 'src/main.ts': main.join('\n') }, { decorators }).run();

    expect(code).toBe(1);
    expect(stderr).toContain('3 problems');
    expect(stderr).toMatch(/@Audited on App\.place: No bean intercepts it.*\n +src\/main\.ts:5\n/);
    expect(stderr).toMatch(/@Audited on App\.cancel: .*field.*\n +src\/main\.ts:6\n/);
    expect(stderr).toMatch(/@Audited on App\.#?hidden: .*(#private|static).*\n +src\/main\.ts:7\n/);
  },
);

test('a scanned class with an annotation must be a bean, or what a @Bean method returns', async () => {
  const imports = `import { Application, Bean, bootstrap, token } from '@vernal/boot'; import { Job } from './job.js';`;
  const { code, stderr } = await createProject({
    'src/job.ts': `import { annotation } from '@vernal/boot'; export const Job = annotation('Job');`,
    'src/forgotten.ts': `${imports}\nexport class Forgotten {\n@Job run() {} }`,
    'src/made.ts': `${imports} export class Made { @Job run() {} }`,
    'src/main.ts': `${imports} import { Made } from './made.js';
      @Application() class App { @Bean(token('Task')) task() { return new Made(); } }
      await bootstrap(App);`,
  }).run();

  expect(code).toBe(1);
  expect(stderr).toMatch(/1 problem\n\n1\. Forgotten\.run has @Job, .* is not a bean.*\n +src\/forgotten\.ts:3\n/);
});
