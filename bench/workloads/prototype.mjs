import { treeGraph, valuesOf } from '../harness/graph.mjs';
import { hotLoop } from '../harness/hot-loop.mjs';
import { graphProgram } from '../harness/program.mjs';
import { amount, fastestOf, figuresOf, ratioCheck } from '../harness/report.mjs';
import { awilix, byHand, inversify, inversifyJit, midway, tsed, tsyringe, vernal } from '../harness/subjects.mjs';

// NestJS is absent because it gives a transient provider only through a promise.
const PEERS = [tsyringe, awilix, inversify, tsed, midway];
const BATCH = 1000;

const construct = ({ name, needs }) => `new ${name}(${needs.map(construct).join(', ')})`;

const treeByHand = {
  ...byHand,
  start: (graph) =>
    `const [${graph.map(({ name }) => name)}] = classes; const make = () => ${construct(graph.at(-1))};`,
  get: () => 'make()',
};

export default {
  name: 'prototype',
  title: 'Making a tree of 10 new objects',
  rounds: 7,

  programs() {
    const graph = treeGraph();
    const root = graph.length - 1;
    // Each tree is kept until the next is made, or the compiler could leave out making it.
    const after = `
      const kept = { tree: get(${root}) };
      tally.built = 0;
      ${hotLoop(BATCH, `sum += (kept.tree = get(${root})).value;`)}
      report({ value: sum / (batches * ${BATCH}), built: tally.built / (batches * ${BATCH}) }, time);`;
    return [treeByHand, vernal, ...PEERS, inversifyJit].map((subject) => ({
      ...graphProgram(subject, graph, { isShared: false, after }),
      expected: { value: valuesOf(graph)[root], built: graph.length },
    }));
  },

  report(medians) {
    const options = { ...fastestOf(medians, PEERS), limit: 1 / 3, unit: 'ns' };
    return {
      figures: figuresOf(medians, 'time', ({ time }) => amount(time, 'ns')),
      checks: [ratioCheck('A prototype tree of 10 objects', medians.get(vernal.name).time, options)],
    };
  },
};
