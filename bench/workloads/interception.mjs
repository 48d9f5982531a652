import { hotLoop } from '../harness/hot-loop.mjs';
import { amount, figuresOf, ratioCheck } from '../harness/report.mjs';

const BATCH = 1000;
/** V8 inlines the calls of a single method, and cannot once one call site serves many. */
const CLASS_COUNTS = [1, 8];
const [PLAIN, UNANNOTATED, WRAPPED, INTERCEPTED] = [
  'An object made with `new`',
  'A bean with no annotation',
  'A hand-written wrapper',
  'A pass-through interceptor',
];

/** A method decorator as people write one by hand. */
const WRAPPER = `
  function Wrapped(_target: object, _name: string, descriptor: PropertyDescriptor) {
    const method = descriptor.value;
    descriptor.value = function (...args: unknown[]) { return method.apply(this, args); };
  }`;

const labelled = (name, classes) => `${name}, ${classes} ${classes === 1 ? 'class' : 'classes'}`;

function program(name, classes, decorator, make) {
  const names = Array.from({ length: classes }, (_, index) => `Counter${index}`);
  const main = `
    import { annotation, ApplicationContext, Component, Interceptor } from '@vernal/core';
    import { report } from './report.js';
    ${WRAPPER}
    const Passed = annotation('Passed', { intercepted: true });
    @Interceptor(Passed) class Passing { intercept(call: any) { return call.proceed(); } }
    @Component() class Annotated { @Passed() run() {} }
    ${names.map((each) => `@Component() class ${each} { step = 1; ${decorator} next(from: number) { return from + this.step; } }`).join('\n')}
    const context = new ApplicationContext().register(Passing, Annotated, ${names});
    await context.refresh();
    const counters = [${names}].map((type) => ${make});
    ${hotLoop(BATCH, `sum = counters[turn % ${classes}].next(sum);`)}
    report({ perBatch: sum / batches }, time);`;
  return { name: labelled(name, classes), files: { 'src/main.ts': main }, expected: { perBatch: BATCH } };
}

export default {
  name: 'interception',
  title: 'Calling a sync method',
  rounds: 7,

  programs: () =>
    CLASS_COUNTS.flatMap((classes) => [
      program(PLAIN, classes, '', 'new type()'),
      program(UNANNOTATED, classes, '', 'context.getBean(type)'),
      program(WRAPPED, classes, '@Wrapped', 'new type()'),
      program(INTERCEPTED, classes, '@Passed()', 'context.getBean(type)'),
    ]),

  report(medians) {
    const checks = CLASS_COUNTS.flatMap((classes) => {
      const timeOf = (name) => medians.get(labelled(name, classes)).time;
      const check = (name, base, of, limit) =>
        ratioCheck(labelled(name, classes), timeOf(name), { base: timeOf(base), of, limit, unit: 'ns' });
      return [check(INTERCEPTED, WRAPPED, 'a wrapper', 3), check(UNANNOTATED, PLAIN, 'a plain object', 1.05)];
    });
    return { figures: figuresOf(medians, 'time', ({ time }) => amount(time, 'ns')), checks };
  },
};
