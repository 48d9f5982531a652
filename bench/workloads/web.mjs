import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { amount } from '../harness/report.mjs';

const percent = (ratio) => `${Number((100 * ratio).toFixed(1))}%`;

export default {
  name: 'web',
  title: 'Requests a second, beside the bare framework',
  rounds: 80,

  /** Servers stay up while they are measured, so this workload has a runner of its own. */
  measure(rounds, onProgress) {
    onProgress(`${rounds} rounds for each stack, about ${Math.ceil(0.9 * rounds + 32 * Math.ceil(rounds / 20))} s`);
    const args = [fileURLToPath(new URL('../web/run.mjs', import.meta.url)), '--json', `--rounds=${rounds}`];
    const { stdout } = spawnSync(process.execPath, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
    if (!stdout) throw new Error('The web benchmark failed.');
    return JSON.parse(stdout);
  },

  report: (cases) => ({
    figures: cases.map(({ stack, name, requestsPerSecond, baselineName, ratio, cpuRatio }) => [
      `${stack}, ${name}`,
      `${amount(requestsPerSecond, 'a second')}, ${percent(ratio)} of ${baselineName}, ${percent(cpuRatio)} for each CPU second`,
    ]),
    checks: cases.filter(({ target }) => target !== undefined).flatMap(checksOf),
  }),
};

function checksOf({ stack, name, requestsPerSecond, baseline, baselineName, ratio, target, rivalRatio }) {
  const what = `${stack}, ${name}`;
  const measured = amount(requestsPerSecond, 'requests/s');
  const ofBaseline = {
    what,
    measured: `${measured} against ${baseline.toLocaleString('en')}`,
    result: `${percent(ratio)} of ${baselineName}`,
    target: `≥ ${percent(target)}`,
    isMet: ratio >= target,
  };
  if (rivalRatio === undefined) return ofBaseline;
  const result = `${percent(rivalRatio)} of NestJS`;
  return [ofBaseline, { what: `${what}, beside NestJS`, measured, result, target: '> 100%', isMet: rivalRatio > 1 }];
}
