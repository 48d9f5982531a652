import {
  Bean,
  Component,
  type Condition,
  Conditional,
  type ConditionContext,
  Configuration,
  type Importable,
  Profile,
  token,
  type Token,
  Value,
} from '@vernal/core';
import { contextOf, problemOf, start } from './support/context.js';

function onBean(key: Token, isWanted: boolean) {
  return Conditional({
    watches: () => [key],
    matches({ findBeans }) {
      const isThere = findBeans(key).length > 0;
      return { matched: isThere === isWanted, reason: isThere ? 'there is one' : 'there is none' };
    },
  });
}
const With = (key: Token) => onBean(key, true);
const Without = (key: Token) => onBean(key, false);

/** Imports classes as auto-configurations are imported: after the application's own, and in this order. */
const deferred = (...classes: Importable[]) => ({ deferred: true, selectImports: () => classes });

/** The names of the beans that are on, having checked that the reverse order of registration gives the same. */
async function namesOn(...classes: Importable[]) {
  const contexts = [await start(classes), await start(classes.toReversed())];
  const [names, reversed] = contexts.map(({ beanFactory }) => beanFactory.getBeanDefinitionNames().slice(2).sort());
  expect(reversed).toEqual(names);
  return names;
}

abstract class Cache {}
const [A, B] = [token('A'), token('B')];

describe('@Profile', () => {
  @Profile('prod & !eu', 'staging')
  class Cloud {}
  @Profile('default')
  class Local {}

  it.each([
    ['', ['local']],
    ['prod', ['cloud']],
    ['prod,eu', []],
    ['eu,staging', ['cloud']],
  ])('with the profiles "%s" leaves %j, and no entry in the record', async (active, expected) => {
    const { beanFactory } = await start([Cloud, Local], { settings: { 'vernal.profiles.active': active } });

    expect(beanFactory.getBeanDefinitionNames().slice(2)).toEqual(expected);
    expect(beanFactory.conditionEvaluations).toEqual([]);
  });
});

describe('@Conditional', () => {
  it('takes a function, an object or a class, stops at the first miss, and records each reason', async () => {
    class IsEnabled implements Condition {
      matches({ environment }: ConditionContext) {
        return environment.getProperty('enabled', Boolean) ?? false;
      }
    }
    const unasked = jest.fn();
    @Conditional(IsEnabled)
    @Conditional({ matches: ({ target }) => ({ matched: true, reason: `it is ${target.label}` }) })
    @Conditional(function isFriday() {
      return false;
    })
    @Conditional(() => unasked())
    class Job {}
    const context = await start([Job], { settings: { enabled: true } });

    expect(context.containsBean(Job)).toBe(false);
    expect(unasked).not.toHaveBeenCalled();
    expect(context.beanFactory.conditionEvaluations[0]!.outcomes.map(({ reason }) => reason)).toEqual([
      'the condition IsEnabled matched',
      'it is Job',
      'the condition isFriday did not match',
    ]);
  });

  it('switches off all that a class declares and imports, none of which is checked, unless another imports it', async () => {
    class Shared {}
    class Own {
      constructor(_unknown: object) {}
    }
    @Conditional(() => false)
    @Configuration({ imports: [Own, Shared] })
    class Off {
      @Bean(A)
      a(@Value('${not.set}') _setting: string) {}
    }
    @Configuration({ imports: [Shared] })
    class On {}

    expect(await namesOn(Off, On)).toEqual(['on', 'shared']);
  });

  it('is quoted where the bean that it removed is missed', async () => {
    @Conditional(() => ({ matched: false, reason: 'the property cache.url is not set' }))
    @Configuration()
    class Caching {
      @Bean(Cache)
      cache() {
        return {};
      }
    }
    @Component()
    class Shop {
      constructor(_cache: Cache) {}
    }
    const quote = 'Caching would provide it, but the property cache.url is not set.';
    const context = await start([Caching]);

    expect((await problemOf([Shop, Caching])).message).toContain(quote);
    expect(() => context.getBean(Cache)).toThrow(quote);
  });

  it.each([
    ['must be synchronous', async () => true],
    ['which its watches() does not list', ({ findBeans }: ConditionContext) => findBeans(Cache)],
    ['Invalid URL', () => new URL('')],
  ])('that misbehaves is an error that names its place: %s', async (problem, condition) => {
    @Conditional(condition as never)
    class Job {}
    const starting = start([Job]);

    await expect(starting).rejects.toThrow(/^Job .*has a condition that failed/);
    await expect(starting).rejects.toThrow(problem);
  });
});

describe('a condition on beans', () => {
  @Without(Cache)
  class Default extends Cache {}
  @Without(Cache)
  class Rival extends Cache {}

  it('sees what is registered later, what a deferred import supplies, and what other conditions allow', async () => {
    @With(Cache)
    @Component({ provides: [A] })
    class Warmer {}
    @With(A)
    class Metrics {}

    expect(await namesOn(Metrics, Warmer, deferred(Default))).toEqual(['default', 'metrics', 'warmer']);
    expect(await namesOn(Metrics, Warmer)).toEqual([]);
  });

  it("sees registered instances and a parent's beans", async () => {
    const parent = contextOf([Default]).registerInstance(Cache, {});
    await parent.refresh();

    expect(parent.containsBean(Default)).toBe(false);
    expect((await start([Default], { parent })).containsBean(Default)).toBe(false);
  });

  it('ignores its own definition, and all that it declares or imports', async () => {
    class Imported extends Cache {}
    @Without(Cache)
    @Configuration({ imports: [Imported] })
    class Caching extends Cache {
      @Bean(Cache)
      declared() {
        return {};
      }
    }

    expect(await namesOn(Caching)).toEqual(['caching', 'declared', 'imported']);
  });

  it("among rival defaults lets the application's win, then the earliest import, then the first declared", async () => {
    class Caches {
      @Bean(Cache)
      @Without(Cache)
      first() {
        return {};
      }
      @Bean(Cache)
      @Without(Cache)
      second() {
        return {};
      }
    }

    expect(await namesOn(deferred(Default), Rival)).toEqual(['rival']);
    expect(await namesOn(deferred(Default, Rival))).toEqual(['default']);
    expect(await namesOn(deferred(Rival, Default))).toEqual(['rival']);
    expect(await namesOn(Caches)).toEqual(['caches', 'first']);
  });

  it('is an error for rivals in two application classes, unless a third settles it', async () => {
    class Chosen extends Cache {}

    expect(await problemOf([Default, Rival])).toMatchObject({
      code: 'RIVAL_DEFAULTS',
      rivals: [{ label: 'Default' }, { label: 'Rival' }],
    });
    expect(await namesOn(Default, Rival, Chosen)).toEqual(['chosen']);
  });

  @With(B)
  @Component({ provides: [A] })
  class NeedsB {}

  it('leaves off beans that only require each other', async () => {
    @With(A)
    @Component({ provides: [B] })
    class NeedsA {}
    @Component({ provides: [A] })
    class Seed {}

    expect(await namesOn(NeedsA, NeedsB)).toEqual([]);
    expect(await namesOn(NeedsA, NeedsB, Seed)).toEqual(['needsA', 'needsB', 'seed']);
  });

  it('is an error that shows the loop where conditions contradict each other', async () => {
    @Without(A)
    @Component({ provides: [B] })
    class ShunsA {}
    const problem = await problemOf([NeedsB, ShunsA]);

    expect(problem).toMatchObject({ code: 'CONDITION_LOOP' });
    expect(problem.message).toMatch(/ShunsA .* -> NeedsB .* -> ShunsA\./);
  });
});

describe('a large cycle of conditions', () => {
  const [MEMBER, HUB] = [token('member'), token('hub')];
  const classes = (count: number, ...conditions: ReturnType<typeof Conditional>[]) =>
    Array.from({ length: count }, () => {
      class Member {}
      for (const decorate of [Component({ provides: [MEMBER] }), ...conditions]) decorate(Member);
      return Member;
    });

  it('is resolved when its members do not depend on each other', async () => {
    @Component({ provides: [HUB] })
    @Conditional({ watches: () => [MEMBER], matches: () => true })
    class Hub {}
    const always = Conditional({ watches: () => [HUB], matches: () => true });

    expect((await start([Hub, ...classes(40, always)])).getBeans(MEMBER)).toHaveLength(40);
  });

  it('is an error when it has too many combinations to check', async () => {
    const atMostTwenty = Conditional({
      watches: () => [MEMBER],
      matches: ({ findBeans }) => findBeans(MEMBER).length < 20,
    });

    expect(await problemOf(classes(40, atMostTwenty))).toMatchObject({ code: 'CONDITION_LIMIT' });
  });
});
