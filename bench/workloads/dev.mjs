import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { json } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { root } from '../../scripts/workspaces.mjs';
import { median, plainEnvironment } from '../harness/measure.mjs';
import { ratioCheck } from '../harness/report.mjs';
import { serviceFiles, serviceSource } from '../harness/service.mjs';

/** Outside bench/dist, so that the service finds the workspace's packages and no copies of them. */
const cwd = join(root, 'bench', 'dev', 'dist');
/** The least time between two saves of a developer, in milliseconds. */
const PAUSE = 2500;

function write(path, text) {
  mkdirSync(dirname(join(cwd, path)), { recursive: true });
  writeFileSync(join(cwd, path), text);
}

/** `answer(version)` waits until the process next listens, and checks what it then answers. */
function launch(...args) {
  const child = spawn(process.execPath, args, { cwd, env: plainEnvironment(), stdio: ['ignore', 'pipe', 'ignore'] });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const exited = once(child, 'exit');
  return {
    async answer(version) {
      let url;
      while (!url) {
        const { value, done } = await lines.next();
        if (done) throw new Error(`node ${args.join(' ')} ended in ${cwd}.`);
        url = /Listening on (\S+)/.exec(value)?.[1];
      }
      const [response] = await once(get(`${url}/feature0/1`, { agent: false }), 'response');
      const body = await json(response);
      if (body.version !== version) throw new Error(`Version ${version} answered ${JSON.stringify(body)}.`);
    },
    stop: () => (child.kill(), exited),
  };
}

async function time(action) {
  const started = performance.now();
  await action();
  return performance.now() - started;
}

async function timeColdStart() {
  let service;
  try {
    return await time(() => (service = launch('dist/main.js')).answer(0));
  } finally {
    await service.stop();
  }
}

export default {
  name: 'dev',
  rounds: 11,

  async measure(rounds, onProgress) {
    onProgress('compiling');
    rmSync(cwd, { recursive: true, force: true });
    for (const [path, text] of Object.entries(serviceFiles())) write(path, text);
    execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], { cwd });

    const samples = { cold: [], saved: [] };
    const dev = launch(join(root, 'packages/cli/dist/vernal.js'), 'dev', 'src/main.ts');
    try {
      await dev.answer(0);
      // The first round fills the file cache, and is not counted.
      for (let round = 0; round <= rounds; round++) {
        onProgress(round === 0 ? 'warming up' : `round ${round} of ${rounds}`);
        await setTimeout(PAUSE);
        samples.cold.push(await timeColdStart());
        const save = () => write('src/feature0/service.ts', serviceSource(0, round + 1));
        samples.saved.push(await time(() => (save(), dev.answer(round + 1))));
      }
    } finally {
      await dev.stop();
    }
    rmSync(cwd, { recursive: true });
    return { cold: median(samples.cold.slice(1)), saved: median(samples.saved.slice(1)) };
  },

  report({ cold, saved }) {
    const options = { base: cold, of: 'a cold start after `tsc`', limit: 1.5, unit: 'ms' };
    return { checks: [ratioCheck('`vernal dev`, 150 files, from save to first answer', saved, options)] };
  },
};
