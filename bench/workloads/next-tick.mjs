import { amount, figuresOf, ratioCheck } from '../harness/report.mjs';

const TICKS = 100_000;
const BOOTSTRAP = `
  import { Application, bootstrap } from '@vernal/boot';
  @Application({ scan: false }) class App {}
  await bootstrap(App, { args: ['--logging.level.root=off', '--vernal.main.banner-mode=off'] });`;
/** V8 forgets a hidden class once it has been unused for several collections. */
const COLLECT = `
  process.getBuiltinModule('v8').setFlagsFromString('--expose-gc');
  const collect = process.getBuiltinModule('vm').runInNewContext('gc');
  for (let count = 0; count < 3; count++) collect();`;

const UNDISTURBED = 'Node.js alone, with no collection';
const VERNAL = 'Vernal';

function program(name, start, pause) {
  const main = `
    import { report } from './report.js';
    ${start}
    let ticks = 0;
    async function tick(count: number): Promise<void> {
      const last = ticks + count;
      await new Promise<void>((resolve) => {
        const next = () => (++ticks < last ? process.nextTick(next) : resolve());
        process.nextTick(next);
      });
      await new Promise((resolve) => setImmediate(resolve));
    }
    await tick(100);
    ${pause}
    await tick(${5 * TICKS});
    const before = process.cpuUsage();
    await tick(${10 * TICKS});
    const { user, system } = process.cpuUsage(before);
    report({ ticks }, (1000 * (user + system)) / ${10 * TICKS});`;
  return { name, files: { 'src/main.ts': main }, expected: { ticks: 100 + 15 * TICKS } };
}

export default {
  name: 'next-tick',
  title: 'CPU time of `process.nextTick`, of which a request needs several, after full garbage collections',
  rounds: 5,

  programs: () => [
    program(UNDISTURBED, '', ''),
    program('Node.js alone', '', COLLECT),
    program(VERNAL, BOOTSTRAP, COLLECT),
  ],

  report(medians) {
    const options = { base: medians.get(UNDISTURBED).time, of: 'its cost with no collection', limit: 1.5, unit: 'ns' };
    return {
      figures: figuresOf(medians, 'time', ({ time }) => amount(time, 'ns')),
      checks: [
        ratioCheck('`process.nextTick` after `bootstrap()` and a collection', medians.get(VERNAL).time, options),
      ],
    };
  },
};
