import { randomGraph, singletonResult } from '../harness/graph.mjs';
import { hotLoop } from '../harness/hot-loop.mjs';
import { graphProgram } from '../harness/program.mjs';
import { amount, fastestOf, figuresOf, ratioCheck } from '../harness/report.mjs';
import { awilix, inversify, midway, nest, tsed, tsyringe, vernal } from '../harness/subjects.mjs';

const PEERS = [tsyringe, awilix, inversify, tsed, midway, nest];
const CYCLES = 10;

export default {
  name: 'lookup',
  title: 'Looking up a singleton, cycling through 200 classes',
  rounds: 7,

  programs() {
    const graph = randomGraph(200);
    // Reading a field of 200 classes of object would cost more than the lookup, so the loop compares identities.
    const after = `
      const first = classes.map((_, index) => get(index));
      ${hotLoop(CYCLES * graph.length, `const index = turn % ${graph.length}; if (get(index) === first[index]) sum++;`)}
      const values = first.reduce((total, { value }) => total + value, 0);
      report({ sum: values, ...tally, samePerBatch: sum / batches }, time);`;
    const expected = { ...singletonResult(graph), samePerBatch: CYCLES * graph.length };
    return [vernal, ...PEERS].map((subject) => ({ ...graphProgram(subject, graph, { after }), expected }));
  },

  report(medians) {
    const options = { ...fastestOf(medians, PEERS), limit: 1.1, unit: 'ns' };
    return {
      figures: figuresOf(medians, 'time', ({ time }) => amount(time, 'ns')),
      checks: [ratioCheck('`getBean` of a singleton', medians.get(vernal.name).time, options)],
    };
  },
};
