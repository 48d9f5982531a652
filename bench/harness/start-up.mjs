import { randomGraph, singletonResult } from './graph.mjs';
import { built, bundled } from './packaging.mjs';
import { ADD_UP, graphProgram } from './program.mjs';
import { amount, figuresOf, ratioCheck } from './report.mjs';
import { byHand, nest, tsyringe, vernal, vernalBoot } from './subjects.mjs';

/** The workload that times a whole process, for an application of one module `type`. */
export const startUp = ({ name, type, label, targets, others }) => ({
  name,
  title: `A whole process that starts 1,000 singletons and looks each up, as ${label}`,
  rounds: 15,

  programs() {
    const graph = randomGraph(1000);
    const programOf = (subject) => ({
      ...graphProgram(subject, graph, { type, after: `${ADD_UP} report({ sum, ...tally });` }),
      expected: singletonResult(graph),
    });
    const plain = [byHand, vernal, vernalBoot, tsyringe, nest, ...others].map(programOf);
    return [...plain, built(programOf(vernalBoot)), bundled(programOf(tsyringe))];
  },

  report(medians) {
    const check = (what, subject, key, peer, limit) =>
      ratioCheck(`${what}, ${label}`, medians.get(subject.name)[key], {
        base: medians.get(peer.name)[key],
        of: peer.name,
        limit,
        unit: key === 'wall' ? 'ms' : 'MB',
      });
    return {
      figures: figuresOf(medians, 'wall', ({ wall, memory }) => `${amount(wall, 'ms')}, ${amount(memory, 'MB')}`),
      checks: [
        check('1,000 singletons, `bootstrap()`, built', built(vernalBoot), 'wall', tsyringe, 1),
        check('1,000 singletons, `bootstrap()`', vernalBoot, 'wall', tsyringe, targets.bootstrap),
        check('1,000 singletons, `bootstrap()`', vernalBoot, 'wall', nest, 1 / 3),
        check('1,000 singletons, core alone', vernal, 'wall', tsyringe, targets.core),
        check('Peak memory, `bootstrap()`', vernalBoot, 'memory', tsyringe, 1.15),
      ],
    };
  },
});
