import { randomGraph, singletonResult } from '../harness/graph.mjs';
import { ADD_UP, graphProgram } from '../harness/program.mjs';
import { amount, figuresOf, ratioCheck } from '../harness/report.mjs';
import { tsyringe, vernal, vernalBoot } from '../harness/subjects.mjs';

const nameOf = (subject, size) => `${subject.name}, ${size.toLocaleString('en')}`;

function programOf(subject, size) {
  const graph = randomGraph(size);
  const program = graphProgram(subject, graph, {
    type: 'commonjs',
    before: 'const started = performance.now();',
    after: `const time = performance.now() - started; ${ADD_UP} report({ sum, ...tally }, time);`,
  });
  return { ...program, name: nameOf(subject, size), expected: singletonResult(graph) };
}

export default {
  name: 'scale',
  title: 'A whole process that starts many singletons and looks each up, as CommonJS',
  rounds: 7,

  programs: () => [programOf(vernal, 1000), ...[vernal, vernalBoot, tsyringe].map((each) => programOf(each, 10_000))],

  report(medians) {
    const of = (subject, size = 10_000) => medians.get(nameOf(subject, size));
    const growth = { base: of(vernal, 1000).time, of: '1,000 beans', limit: 11, unit: 'ms' };
    const peer = { base: of(tsyringe).wall, of: tsyringe.name, limit: 1.5, unit: 'ms' };
    return {
      figures: figuresOf(medians, 'wall', ({ wall }) => amount(wall, 'ms')),
      checks: [
        ratioCheck('10,000 beans, `register` to ready', of(vernal).time, growth),
        ratioCheck('10,000 singletons, `bootstrap()`, CommonJS', of(vernalBoot).wall, peer),
      ],
    };
  },
};
