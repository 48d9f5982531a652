// Throughput beside the bare framework:
//   node bench/web/run.mjs [--rounds=160] [--duration=100] [--stack=fastify] [--suite=controllers] [--json]
// The controllers suite needs NestJS, which `npm ci` in bench/ installs.
// The cases take turns in short rounds, and each ratio is the median over the rounds, so drift hits all of them alike.
// Two processes of one server can differ by a tenth, so the servers are replaced as the rounds go, and a control shows
// what is left of that.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { load } from './load.mjs';
import { DRAFT } from './notes.mjs';

const POSTED = { path: '/notes', payload: JSON.stringify(DRAFT), body: JSON.stringify({ id: 1, ...DRAFT }) };

/** The first case of a suite is its baseline. A case with a `rival` has to be faster than that one. */
const SUITES = {
  routes: [
    { name: 'bare framework', entry: 'bare.mjs', path: '/plain' },
    { name: 'bare framework again, as a control', entry: 'bare.mjs', path: '/plain' },
    { name: 'plain route', entry: 'app/main.mjs', variant: 'plain', path: '/plain', target: 0.95 },
    { name: 'plain route beside a request-scoped bean', entry: 'app/main.mjs', variant: 'scoped', path: '/plain' },
    {
      name: 'route with a request-scoped bean',
      entry: 'app/main.mjs',
      variant: 'scoped',
      path: '/scoped',
      target: 0.8,
    },
  ],
  controllers: [
    { name: 'bare framework, validated body', entry: 'bare.mjs', variant: 'validated', ...POSTED },
    { name: 'NestJS controller, validated body', entry: 'nest.mjs', ...POSTED },
    { name: 'controller, validated body', entry: 'controller/main.mjs', ...POSTED, target: 0.9, rival: 'nest.mjs' },
  ],
  metrics: [
    {
      name: 'plain route without metrics',
      entry: 'app/main.mjs',
      variant: 'plain',
      path: '/plain',
      shortName: 'no metrics',
    },
    { name: 'plain route with metrics', entry: 'app/main.mjs', variant: 'metrics', path: '/plain', target: 0.9 },
  ],
};

const { values: options } = parseArgs({
  options: {
    rounds: { type: 'string', default: '160' },
    duration: { type: 'string', default: '100' },
    connections: { type: 'string', default: '50' },
    stack: { type: 'string', multiple: true, default: ['fastify', 'express'] },
    suite: { type: 'string', multiple: true, default: Object.keys(SUITES) },
    json: { type: 'boolean', default: false },
  },
});

const ROUNDS_PER_PROCESS = 20;
const WARM_UP = 2000;

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

async function start(stack, { entry, variant = '', path, payload, body = '{"hello":"world"}' }) {
  const child = fork(new URL(entry, import.meta.url), [stack, variant], {
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const ended = once(child, 'exit').then(([code]) => Promise.reject(new Error(`${entry} ended with code ${code}`)));
  const message = async () => (await Promise.race([once(child, 'message'), ended]))[0];
  const { port } = await message();
  const cpuSeconds = async () => {
    child.send('cpu');
    const { user, system } = await message();
    return (user + system) / 1e6;
  };

  return {
    stop: () => child.disconnect(),
    async measure(duration) {
      const [cpu, started] = [await cpuSeconds(), performance.now()];
      const connections = Number(options.connections);
      const answered = await load({ port, path, payload, body, connections, duration });
      const seconds = (performance.now() - started) / 1000;
      return { perSecond: answered / seconds, perCpuSecond: answered / ((await cpuSeconds()) - cpu) };
    },
  };
}

async function compare(stack, cases) {
  const [rounds, duration] = [Number(options.rounds), Number(options.duration)];
  const all = cases.map(() => []);
  for (let round = 0; round < rounds;) {
    const servers = await Promise.all(cases.map((each) => start(stack, each)));
    for (const server of servers) await server.measure(WARM_UP);
    for (const last = Math.min(rounds, round + ROUNDS_PER_PROCESS); round < last; round++) {
      const turns = [...servers.entries()];
      for (const [index, server] of round % 2 ? turns.reverse() : turns)
        all[index].push(await server.measure(duration));
    }
    for (const server of servers) server.stop();
  }

  return all.map((samples, index) => {
    const ratio = (key, other = all[0]) => median(samples.map((sample, round) => sample[key] / other[round][key]));
    const { name, target, rival } = cases[index];
    const rivalRatio = rival && ratio('perSecond', all[cases.findIndex(({ entry }) => entry === rival)]);
    const [requestsPerSecond, baseline] = [samples, all[0]].map((each) =>
      Math.round(median(each.map((it) => it.perSecond))),
    );
    return {
      stack,
      name,
      requestsPerSecond,
      baseline,
      baselineName: cases[0].shortName ?? 'bare',
      ratio: ratio('perSecond'),
      cpuRatio: ratio('perCpuSecond'),
      target,
      rivalRatio,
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
