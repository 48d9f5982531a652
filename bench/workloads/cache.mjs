import { amount, figuresOf, ratioCheck } from '../harness/report.mjs';
import { QUIET } from '../harness/subjects.mjs';

const KEYS = 1000;
const [BY_HAND, VERNAL] = ['lru-cache in an async method', '@Cacheable'];

const LOAD = 'tally.built++; return { id, name: `Product ${id}`, tags: ["new"], addedAt: new Date(0) };';

/** Awaits hits for 0.2 s to warm up and then for 0.3 s, and reports the mean nanoseconds of one. */
const LOOP = `
  const ids = Array.from({ length: ${KEYS} }, (_, index) => 'product-' + index);
  let [same, batches] = [0, 0];
  async function batch(): Promise<void> {
    for (const id of ids) if ((await catalog.find(id)).id === id) same++;
  }
  async function timeFor(duration: number): Promise<number> {
    const [started, before] = [performance.now(), batches];
    for (; performance.now() - started < duration; batches++) await batch();
    return (1e6 * (performance.now() - started)) / ((batches - before) * ${KEYS});
  }
  await timeFor(200);
  const time = await timeFor(300);
  report({ ...tally, samePerBatch: same / batches }, time);`;

export default {
  name: 'cache',
  title: `A hit in memory on an async method with one argument, cycling through ${KEYS} keys`,
  rounds: 7,

  programs() {
    const byHand = `
      import { LRUCache } from 'lru-cache';
      class Catalog {
        cache = new LRUCache({ max: 10_000 });
        async find(id: string) {
          let product = this.cache.get(id);
          if (product === undefined) this.cache.set(id, (product = await this.load(id)));
          return product;
        }
        async load(id: string) { ${LOAD} }
      }
      const catalog = new Catalog();`;
    const vernal = `
      import { Application, bootstrap } from '@vernal/boot';
      import { Cacheable } from '@vernal/starter-cache';
      @Application()
      class Catalog {
        @Cacheable('products') async find(id: string) { ${LOAD} }
      }
      const catalog = (await bootstrap(Catalog, { ${QUIET} })).getBean(Catalog);`;
    const program = (name, source, manifest) => ({
      name,
      manifest,
      files: { 'src/main.ts': `import { report, tally } from './report.js'; ${source} ${LOOP}` },
      expected: { built: KEYS, samePerBatch: KEYS },
    });
    const dependencies = { '@vernal/boot': '*', '@vernal/starter-cache': '*' };
    return [program(BY_HAND, byHand), program(VERNAL, vernal, { dependencies })];
  },

  report(medians) {
    const options = { base: medians.get(BY_HAND).time, of: 'by hand', limit: 2, unit: 'ns' };
    return {
      figures: figuresOf(medians, 'time', ({ time }) => amount(time, 'ns')),
      checks: [ratioCheck('A `@Cacheable` hit', medians.get(VERNAL).time, options)],
    };
  },
};
