import { randomGraph, singletonResult } from '../harness/graph.mjs';
import { ADD_UP, graphProgram } from '../harness/program.mjs';
import { ratioCheck } from '../harness/report.mjs';
import { vernal } from '../harness/subjects.mjs';

export default {
  name: 'scale',
  title: '1,000 and 10,000 beans, from register() to ready',
  rounds: 11,

  programs: () =>
    [1000, 10_000].map(randomGraph).map((graph) => ({
      ...graphProgram(vernal, graph, {
        before: 'const started = performance.now();',
        after: `const time = performance.now() - started; ${ADD_UP} report({ sum, ...tally }, time);`,
      }),
      name: `${graph.length} beans`,
      expected: singletonResult(graph),
    })),

  report(medians) {
    const [small, large] = [...medians.values()].map(({ time }) => time);
    const options = { base: small, of: '1,000 beans', limit: 11, unit: 'ms' };
    return { checks: [ratioCheck('10,000 beans, `register` to ready', large, options)] };
  },
};
