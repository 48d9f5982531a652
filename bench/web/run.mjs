// Throughput beside the bare framework:
//   node bench/web/run.mjs [--rounds=80] [--duration=50] [--stack=fastify] [--suite=controllers] [--json]
// The controllers suite needs NestJS, which `npm ci` in bench/ installs.
// The cases take turns in short rounds, and each ratio is the median over the rounds, so drift hits all of them alike.
// Two processes of one server can differ by a tenth, so the servers are replaced as the rounds go, and a control shows
// what is left of that.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { median, plainEnvironment } from '../harness/measure.mjs';
import { SUITES } from './cases.mjs';
import { openClients } from './load.mjs';

const { values: options } = parseArgs({
  options: {
    rounds: { type: 'string', default: '80' },
    duration: { type: 'string', default: '50' },
    connections: { type: 'string', default: '50' },
    stack: { type: 'string', multiple: true, default: ['fastify', 'express'] },
    suite: { type: 'string', multiple: true, default: Object.keys(SUITES) },
    json: { type: 'boolean', default: false },
  },
});

const ROUNDS_PER_PROCESS = 20;
const WARM_UP = 1500;

async function start(stack, { entry, variant = '', path, payload, body }) {
  const child = fork(new URL(entry, import.meta.url), [stack, variant], {
    env: plainEnvironment(),
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const ended = once(child, 'exit').then(([code]) => Promise.reject(new Error(`${entry} ended with code ${code}`)));
  const message = async () => (await Promise.race([once(child, 'message'), ended]))[0];
  const { port } = await message();
  const clients = await openClients({ port, path, payload, body, connections: Number(options.connections) });
  const cpuSeconds = async () => {
    child.send('cpu');
    const { user, system } = await message();
    return (user + system) / 1e6;
  };

  return {
    stop() {
      clients.close();
      child.disconnect();
    },
    async measure(duration) {
      const [cpu, started] = [await cpuSeconds(), performance.now()];
      const answered = await clients.load(() => performance.now() - started >= duration);
      const seconds = (performance.now() - started) / 1000;
      return { perSecond: answered / seconds, perCpuSecond: answered / ((await cpuSeconds()) - cpu) };
    },
  };
}

/** A map from each case to its samples, one for each round. */
async function sample(stack, cases) {
  const [rounds, duration] = [Number(options.rounds), Number(options.duration)];
  const samples = new Map(cases.map((each) => [each, []]));
  for (let round = 0; round < rounds;) {
    const turns = await Promise.all(cases.map(async (each) => [each, await start(stack, each)]));
    for (const [, server] of turns) await server.measure(WARM_UP);
    for (const last = Math.min(rounds, round + ROUNDS_PER_PROCESS); round < last; round++) {
      for (const [each, server] of turns.reverse()) samples.get(each).push(await server.measure(duration));
    }
    for (const [, server] of turns) server.stop();
  }
  return samples;
}

async function compare(stack, cases) {
  const samples = await sample(stack, cases);
  const throughputOf = (each) => Math.round(median(samples.get(each).map(({ perSecond }) => perSecond)));

  return cases.map((each) => {
    const { name, baseline = each, targets, rival } = each;
    const ratio = (key, other) =>
      median(samples.get(each).map((it, round) => it[key] / samples.get(other)[round][key]));
    return {
      stack,
      name,
      requestsPerSecond: throughputOf(each),
      baseline: throughputOf(baseline),
      baselineName: baseline.shortName,
      ratio: ratio('perSecond', baseline),
      cpuRatio: ratio('perCpuSecond', baseline),
      target: targets?.[stack],
      rivalRatio: rival && ratio('perSecond', rival),
    };
  });
}

const results = [];
for (const stack of options.stack) {
  for (const suite of options.suite) results.push(...(await compare(stack, SUITES[suite])));
}

const percent = (ratio) => (ratio === undefined ? '' : `${(ratio * 100).toFixed(1)}%`);
if (options.json) console.log(JSON.stringify(results, null, 2));
else {
  console.table(
    results.map(({ stack, name, requestsPerSecond, ratio, cpuRatio, target, rivalRatio }) => ({
      stack,
      case: name,
      'requests/s': requestsPerSecond,
      'of baseline': percent(ratio),
      'of baseline, per CPU second': percent(cpuRatio),
      target: percent(target),
      'of NestJS': percent(rivalRatio),
    })),
  );
}
if (results.some(({ ratio, target, rivalRatio }) => ratio < target || rivalRatio <= 1)) process.exitCode = 1;
