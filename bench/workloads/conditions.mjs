import { amount } from '../harness/report.mjs';
import { QUIET, vernalBoot } from '../harness/subjects.mjs';

const IDS = Array.from({ length: 200 }, (_, id) => id);
const LIMIT = 10;

const STARTER = {
  'node_modules/starter/package.json': JSON.stringify({
    name: 'starter',
    type: 'module',
    exports: './index.js',
    vernal: { factories: { AutoConfiguration: IDS.map((id) => `./index.js#Feature${id}AutoConfiguration`) } },
  }),
  'node_modules/starter/index.ts': `
    import { AutoConfiguration, ConditionalOnMissingBean, ConditionalOnProperty } from '@vernal/autoconfigure';
    import { Bean } from '@vernal/boot';
    ${IDS.map(
      (id) => `
      export class Feature${id} {}
      @AutoConfiguration()
      @ConditionalOnProperty('feature${id}.enabled')
      export class Feature${id}AutoConfiguration {
        @Bean() @ConditionalOnMissingBean() feature${id}(): Feature${id} { return new Feature${id}(); }
      }`,
    ).join('')}`,
};

// Both programs load the starter's file before the clock starts. Only one declares it, and so has it considered.
const MAIN = `import { Application, bootstrap } from '@vernal/boot';
  import 'starter';
  import { report } from './report.js';
  @Application({ scan: false })
  class App {}
  const started = performance.now();
  const context = await bootstrap(App, { ${QUIET} });
  const time = performance.now() - started;
  const { switchedOff } = await context.plan();
  const features = new Set(JSON.stringify(switchedOff).match(/Feature\\d+AutoConfiguration/g));
  report({ switchedOff: features.size }, time);`;

export default {
  name: 'conditions',
  title: 'bootstrap() with and without 200 auto-configurations that are switched off',
  rounds: 21,

  programs: () =>
    Object.entries({ Without: {}, With: { starter: '*' } }).map(([name, more]) => ({
      name,
      manifest: { dependencies: { ...vernalBoot.manifest.dependencies, ...more } },
      files: { ...STARTER, 'src/main.ts': MAIN },
      expected: { switchedOff: more.starter ? IDS.length : 0 },
    })),

  report(medians) {
    const [base, time] = [medians.get('Without').time, medians.get('With').time];
    const check = {
      what: '200 switched-off auto-configurations',
      measured: `${amount(time, 'ms')} against ${amount(base, 'ms')}`,
      result: `${amount(time - base, 'ms')} more`,
      target: `≤ ${LIMIT} ms`,
      isMet: time - base <= LIMIT,
    };
    return { checks: [check] };
  },
};
