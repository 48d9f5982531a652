import { built, bundled } from '../harness/packaging.mjs';
import { amount, figuresOf, ratioCheck } from '../harness/report.mjs';
import { timeToFirstAnswer } from '../harness/server-process.mjs';
import { nestService, serviceByHand, vernalService } from '../harness/service.mjs';

const [bundledByHand, builtService] = [bundled(serviceByHand), built(vernalService)];

export default {
  name: 'service',
  title: 'A service of 150 files on Fastify, from spawning the process to its first answer',
  rounds: 11,

  programs: () => [serviceByHand, bundledByHand, nestService, vernalService, builtService],

  sample: async ({ directory, main }) => ({ wall: await timeToFirstAnswer(directory, main) }),

  report(medians) {
    const check = (what, subject, peer, of, limit) =>
      ratioCheck(what, medians.get(subject.name).wall, { base: medians.get(peer.name).wall, of, limit, unit: 'ms' });
    return {
      figures: figuresOf(medians, 'wall', ({ wall }) => amount(wall, 'ms')),
      checks: [
        check('The service, built', builtService, serviceByHand, 'by hand', 0.65),
        check('The service, built', builtService, bundledByHand, 'by hand, bundled', 1),
        check('The service, built', builtService, nestService, 'NestJS', 0.3),
        check('The service, not built', vernalService, serviceByHand, 'by hand', 1.2),
      ],
    };
  },
};
