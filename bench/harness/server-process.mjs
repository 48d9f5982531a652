import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { get } from 'node:http';
import { createInterface } from 'node:readline';
import { json } from 'node:stream/consumers';
import { isDeepStrictEqual } from 'node:util';
import { plainEnvironment } from './measure.mjs';

/** Starts the service. `answer(version)` waits until it next listens, and checks what it then answers. */
export function launch(cwd, ...args) {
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
      if (!isDeepStrictEqual(body, { name: 'first of 0', version }))
        throw new Error(`Version ${version} in ${cwd} answered ${JSON.stringify(body)}.`);
    },
    stop: () => (child.kill(), exited),
  };
}

/** The milliseconds from spawning the service to its first answer. */
export async function timeToFirstAnswer(cwd, main) {
  const started = performance.now();
  const service = launch(cwd, main);
  try {
    await service.answer(0);
    return performance.now() - started;
  } finally {
    await service.stop();
  }
}
