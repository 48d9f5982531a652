import { transformSync } from '@swc/core';
import * as vernal from '@vernal/core';
import fc from 'fast-check';
import { contextOf } from '../support/context.js';

const ANNOTATIONS = ['X', 'Y', 'Z'];
/** `first` and `third` are sync. */
const METHODS = ['first', 'second', 'third', 'fourth'];
const isAsync = (method: string) => METHODS.indexOf(method) % 2 === 1;

const marks = fc.shuffledSubarray(ANNOTATIONS);
const level = fc.record({
  marks,
  methods: fc.dictionary(fc.constantFrom(...METHODS), fc.record({ marks, callsSuper: fc.boolean() })),
});
const scenario = fc.record({
  levels: fc.array(level, { minLength: 1, maxLength: 4 }),
  extraInterceptors: fc.array(fc.constantFrom(...ANNOTATIONS), { maxLength: 3 }),
  orders: fc.array(fc.option(fc.integer({ min: -2, max: 2 })), { minLength: 6, maxLength: 6 }),
  scope: fc.constantFrom('singleton', 'prototype', 'request'),
});

/** A chain of classes, each extending the one before. Every use has its place as its option. */
function sourceOf(levels) {
  const decorate = (names, place) => names.map((name) => `@${name}({ place: '${place}' })`).join(' ');
  const classes = levels.map(({ marks, methods }, depth) => {
    const members = Object.entries<{ marks; callsSuper }>(methods).map(([name, { marks, callsSuper }]) => {
      const body = `${callsSuper ? `super.${name}?.([]);` : ''} trail.push('body ${depth}'); return trail;`;
      return `${decorate(marks, `method ${depth}`)} ${isAsync(name) ? 'async' : ''} ${name}(trail) { ${body} }`;
    });
    return `${decorate(marks, `class ${depth}`)} class C${depth} extends C${depth ? depth - 1 : ''} { ${members.join('\n')} }`;
  });
  return `class C {} ${classes.join('\n')} result.type = C${levels.length - 1};`;
}

/** The nearest use on the method, or else the nearest on a class. */
function expectedPlace(levels, method, name) {
  const onMethod = levels.findLastIndex(({ methods }) => methods[method]?.marks.includes(name));
  const onClass = levels.findLastIndex(({ marks }) => marks.includes(name));
  return onMethod >= 0 ? `method ${onMethod}` : onClass >= 0 ? `class ${onClass}` : undefined;
}

describe.each([
  ['legacy', { legacyDecorator: true, decoratorMetadata: true }],
  ['standard', { decoratorVersion: '2023-11' }],
])('under %s decorators', (_, transform) => {
  test('every call passes through exactly the expected chain', () =>
    fc.assert(
      fc.asyncProperty(scenario, async ({ levels, extraInterceptors, orders, scope }) => {
        const annotations = ANNOTATIONS.map((name) => vernal.annotation<{ place }>(name, { intercepted: true }));
        const jsc = { target: 'es2023', parser: { syntax: 'typescript', decorators: true }, transform };
        const { code } = transformSync(sourceOf(levels), { swcrc: false, jsc } as never);
        const result = { type: undefined };
        new Function('result', ...ANNOTATIONS, code)(result, ...annotations);

        const interceptors = [...ANNOTATIONS, ...extraInterceptors].map((name, id) => {
          @vernal.Interceptor(annotations[ANNOTATIONS.indexOf(name)])
          class Recording {
            intercept({ args, options, proceed }) {
              return proceed([[...args[0], `${id} ${options.place}`]]);
            }
          }
          if (orders[id] !== null) vernal.Order(orders[id])(Recording);
          return { type: Recording, name, id, order: orders[id] ?? 99 };
        });
        vernal.Component({ scope })(result.type);
        const context = contextOf([result.type, ...interceptors.map(({ type }) => type)]);
        await context.refresh();

        await context.runInScope('request', async () => {
          const bean = context.getBean(result.type);
          for (const method of METHODS) {
            const depth = levels.findLastIndex(({ methods }) => Object.hasOwn(methods, method));
            if (depth < 0) continue;
            const chain = interceptors
              .toSorted((a, b) => a.order - b.order)
              .filter(({ name }) => expectedPlace(levels, method, name))
              .map(({ name, id }) => `${id} ${expectedPlace(levels, method, name)}`);
            const returned = bean[method]([]);
            expect(returned instanceof Promise).toBe(isAsync(method));
            expect(await returned).toEqual([...chain, `body ${depth}`]);
          }
        });
        await context.close();
      }),
      { seed: 20261224, numRuns: 150 },
    ));
});
