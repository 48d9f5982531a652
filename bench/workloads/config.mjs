import { ratioCheck } from '../harness/report.mjs';
import { QUIET, vernalBoot } from '../harness/subjects.mjs';

const range = (size) => Array.from({ length: size }, (_, index) => index);

const FORMATS = {
  yml: (size) =>
    `shop:\n  prices:\n${range(size)
      .map((index) => `    item-${index}: ${index}\n`)
      .join('')}`,
  properties: (size) =>
    range(size)
      .map((index) => `shop.prices.item-${index}=${index}\n`)
      .join(''),
};

// A first start with 10 keys loads the code, whose fixed cost would hide how the rest grows.
const MAIN = `import { Application, bootstrap, ConfigurationProperties, mapOf, Property } from '@vernal/boot';
  import { report } from './report.js';
  @ConfigurationProperties('shop')
  class Shop { @Property(mapOf(Number)) prices: Record<string, number> = {}; }
  @Application({ scan: false, imports: [Shop] })
  class App {}
  const start = (name: string) => bootstrap(App, { ${QUIET}, args: ['--vernal.config.name=' + name] });
  await (await start('small')).close();
  const started = performance.now();
  const context = await start('large');
  const time = performance.now() - started;
  const prices = Object.values(context.getBean(Shop).prices);
  report({ keys: prices.length, sum: prices.reduce((sum, price) => sum + price) }, time);`;

export default {
  name: 'config',
  title: 'Loading and binding 1,000 and 10,000 keys',
  rounds: 11,

  programs: () =>
    Object.entries(FORMATS).flatMap(([format, write]) =>
      [1000, 10_000].map((size) => ({
        name: `${size} ${format}`,
        manifest: vernalBoot.manifest,
        files: { 'src/main.ts': MAIN, [`small.${format}`]: write(10), [`large.${format}`]: write(size) },
        expected: { keys: size, sum: (size * (size - 1)) / 2 },
      })),
    ),

  report: (medians) => ({
    checks: Object.keys(FORMATS).map((format) =>
      ratioCheck(`10,000 keys in a \`.${format}\` file`, medians.get(`10000 ${format}`).time, {
        base: medians.get(`1000 ${format}`).time,
        of: '1,000 keys',
        limit: 12,
        unit: 'ms',
      }),
    ),
  }),
};
