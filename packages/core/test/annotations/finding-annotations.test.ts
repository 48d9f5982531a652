import {
  annotation,
  Bean,
  type BeanFactory,
  Component,
  Configuration,
  InvalidAnnotationError,
  token,
  UsageError,
} from '@vernal/core';
import { contextOf, problemsOf, start } from '../support/context.js';

const Job = annotation<{ every?: number }>('Job', { repeatable: true });

const summary = (uses) => uses.map(({ definition, method, options }) => [definition.label, method, options]);

test('gives each use in source order, without building a bean', async () => {
  const built = jest.fn();
  @Component({ lazy: true })
  @Job({ every: 9 })
  class Reports {
    constructor() {
      built();
    }
    @Job({ every: 1 }) @Job({ every: 2 }) daily() {}
    @Job weekly() {}
    @Job() monthly() {}
    other() {}
  }
  const context = await start([Reports]);

  expect(summary(context.findAnnotated(Job))).toEqual([
    ['Reports', 'daily', { every: 1 }],
    ['Reports', 'daily', { every: 2 }],
    ['Reports', 'weekly', {}],
    ['Reports', 'monthly', {}],
    ['Reports', undefined, { every: 9 }],
  ]);
  expect(built).not.toHaveBeenCalled();
});

test('a subclass inherits uses, and replaces those that it repeats', async () => {
  @Job({ every: 1 })
  class Base {
    @Job({ every: 2 }) kept() {}
    @Job({ every: 3 }) @Job({ every: 4 }) replaced() {}
  }
  @Component()
  class Derived extends Base {
    override kept() {}
    @Job({ every: 5 }) override replaced() {}
  }

  expect(summary((await start([Derived])).findAnnotated(Job))).toEqual([
    ['Derived', 'kept', { every: 2 }],
    ['Derived', undefined, { every: 1 }],
    ['Derived', 'replaced', { every: 5 }],
  ]);
});

test.each([[0], [false], [''], [null], [() => 1]])('keeps %p as the options', async (options) => {
  const Tagged = annotation<unknown>('Tagged');
  @Component()
  @Tagged(options)
  class Thing {}

  expect((await start([Thing])).findAnnotated(Tagged)[0].options).toBe(options);
});

test('toOptions takes any arguments, a class or two strings too', async () => {
  const Handles = annotation('Handles', { toOptions: (...args: unknown[]) => args });
  @Component()
  @Handles(RangeError)
  class Errors {
    @Handles('a', 'b', 3) one() {}
    @Handles(TypeError, 'b') two() {}
    @Handles three() {}
  }

  expect((await start([Errors])).findAnnotated(Handles).map(({ options }) => options)).toEqual([
    ['a', 'b', 3],
    [TypeError, 'b'],
    [],
    [RangeError],
  ]);
});

test('says whether a method is async, where that can be known', async () => {
  @Component()
  class Kinds {
    @Job async keyword() {}
    @Job typed(): Promise<void> {
      return Promise.resolve();
    }
    @Job sync(): number {
      return 1;
    }
    @Job async *generator() {}
    @Job untyped() {}
  }

  const uses = (await start([Kinds])).findAnnotated(Job);
  expect(uses.map(({ isAsync }) => isAsync)).toEqual([true, true, false, false, undefined]);
});

test('follows the class of what a factory returns, and counts an object with two names once', async () => {
  const [TASK, ALIAS] = [token('Task'), token('Alias')];
  class Cleanup {
    @Job run() {}
  }
  @Configuration()
  class Tasks {
    @Bean(TASK) task() {
      return new Cleanup();
    }
    @Bean(ALIAS, { inject: [TASK] }) alias(task): Cleanup {
      return task;
    }
  }

  expect(summary((await start([Tasks])).findAnnotated(Job))).toEqual([['Tasks.task', 'run', {}]]);
});

test('a bean that a test has replaced has no uses', async () => {
  @Component()
  class Reports {
    @Job daily() {}
  }
  const context = contextOf([Reports]);
  context.beanFactory.override(Reports, { useValue: { daily() {} } });
  await context.refresh();

  expect(context.findAnnotated(Job)).toEqual([]);
});

test("a post-processor finds the uses, and its problems join the container's own", async () => {
  @Component()
  class Reports {
    @Job({ every: -1 }) daily() {}
  }
  @Component({ inject: [token('Missing')] })
  class Broken {}
  @Component()
  class JobChecker {
    postProcessBeanFactory(beanFactory: BeanFactory) {
      for (const use of beanFactory.findAnnotated(Job)) {
        beanFactory.addProblem(new InvalidAnnotationError(use, `${use.options.every} is negative.`));
      }
    }
  }

  const messages = (await problemsOf([Reports, Broken, JobChecker])).map(({ message }) => message);
  expect(messages).toEqual([
    expect.stringMatching(/^@Job on Reports\.daily \(.*finding-annotations\.test\.ts.*\): -1 is negative\.$/),
    expect.stringContaining('Missing'),
  ]);
});

test('refuses what annotation() has not made', async () => {
  const context = await start([]);

  expect(() => context.findAnnotated(Component as never)).toThrow(UsageError);
  expect(() => context.findAnnotated(undefined as never)).toThrow(/import cycle/);
  expect(() => annotation('Job', { on: 'methods' as never })).toThrow(/"on" of @Job/);
});
