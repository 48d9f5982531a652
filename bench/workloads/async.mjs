import { amount, figuresOf, ratioCheck } from '../harness/report.mjs';
import { byHand, nest, tsed, vernal } from '../harness/subjects.mjs';

const IDS = Array.from({ length: 20 }, (_, id) => id);
const each = (write, separator = '\n') => IDS.map(write).join(separator);

/** The subjects that await async beans as they start. `declare` is not timed, and `start` is. */
const SUBJECTS = [
  {
    name: byHand.name,
    start: `const pools = await Promise.all([${each((id) => `open(Pool${id})`, ', ')}]);`,
    get: (id) => `pools[${id}]`,
  },
  {
    name: vernal.name,
    declare: `import { ApplicationContext, Bean, Configuration } from '@vernal/core';
      @Configuration()
      class Pools { ${each((id) => `@Bean(Pool${id}) pool${id}(): Promise<Pool${id}> { return open(Pool${id}); }`)} }`,
    start: 'const context = new ApplicationContext().register(Pools); await context.refresh();',
    get: (id) => `context.getBean(Pool${id})`,
  },
  {
    name: tsed.name,
    // It awaits async factories one after another, but `$onInit` hooks together.
    declare: `import { Injectable, injector } from '@tsed/di';
      ${each((id) => `@Injectable() class Holder${id} { async $onInit() { this.pool = await open(Pool${id}); } }`)}`,
    start: 'await injector().load();',
    get: (id) => `injector().get(Holder${id}).pool`,
  },
  {
    name: nest.name,
    declare: `import 'reflect-metadata'; ${nest.imports}
      @Module({ providers: [${each((id) => `{ provide: Pool${id}, useFactory: () => open(Pool${id}) }`, ', ')}] })
      class AppModule {}`,
    start: 'const app = await NestFactory.createApplicationContext(AppModule, { logger: false });',
    get: (id) => `app.get(Pool${id})`,
  },
];

export default {
  name: 'async',
  title: '20 independent beans that each wait 50 ms, from making the container to ready',
  rounds: 11,

  programs: () =>
    SUBJECTS.map(({ name, declare = '', start, get }) => ({
      name,
      expected: { ids: IDS, built: IDS.length },
      files: {
        'src/main.ts': `import { report, tally } from './report.js';
          ${each((id) => `class Pool${id} { readonly id = ${id}; }`)}
          async function open<T>(type: new () => T): Promise<T> {
            await new Promise((resolve) => setTimeout(resolve, 50));
            tally.built++;
            return new type();
          }
          ${declare}
          const started = performance.now();
          ${start}
          const time = performance.now() - started;
          report({ ids: [${each((id) => `${get(id)}.id`, ', ')}], ...tally }, time);`,
      },
    })),

  report(medians) {
    const options = { base: medians.get(byHand.name).time, of: 'by hand', limit: 1.15, unit: 'ms' };
    return {
      figures: figuresOf(medians, 'time', ({ time }) => amount(time, 'ms')),
      checks: [ratioCheck('20 beans that each wait 50 ms', medians.get(vernal.name).time, options)],
    };
  },
};
