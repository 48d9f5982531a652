import { join } from 'node:path';
import { eventually } from '../../../test/support/data.js';
import { createFolder, repository, startProcess } from '../../../test/support/project.js';
import { freePort } from '../../../test/support/servers.js';

/** Runs the built service from the top folder, as `npm start` does. */
async function serve(...args: string[]) {
  const port = await freePort();
  const command = ['examples/notes/dist/main.js', '--server.address=127.0.0.1', `--server.port=${port}`, ...args];
  const { child, exited } = startProcess(process.execPath, command, { cwd: repository });
  const url = `http://127.0.0.1:${port}`;
  await eventually(async () => expect((await fetch(`${url}/actuator/health/readiness`)).status).toBe(200));
  return { notes: `${url}/notes`, stop: () => (child.kill('SIGTERM'), exited) };
}

test('stops cleanly on SIGTERM, and still has its notes after a restart', async () => {
  const file = `--vernal.sqlite.path=${join(createFolder(), 'notes.db')}`;
  const first = await serve(file);
  await fetch(first.notes, { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"text":"Sow"}' });
  const { code, stdout, stderr } = await first.stop();

  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).not.toMatch(/WARN|ERROR/);

  const second = await serve(file);
  expect(await (await fetch(second.notes)).json()).toEqual([{ id: 1, text: 'Sow' }]);
});

test('logs nothing but JSON in production', async () => {
  const service = await serve('--vernal.profiles.active=production', '--vernal.sqlite.path=:memory:');

  const { stdout } = await service.stop();

  for (const line of stdout.trimEnd().split('\n')) expect(JSON.parse(line)).toHaveProperty('message');
});

test('is what npm start runs, and gets its arguments and its signals', async () => {
  const port = await freePort();
  const args = ['--server.address=127.0.0.1', `--server.port=${port}`, '--vernal.sqlite.path=:memory:'];
  // Without the script that builds first, which would replace files under the other tests.
  const options = ['--ignore-scripts', '--no-update-notifier'];
  const npm = startProcess('npm', ['start', ...options, '--', ...args], { cwd: repository });
  await npm.waitFor(/Started Notes/);
  expect((await fetch(`http://127.0.0.1:${port}/notes`)).status).toBe(200);

  npm.child.kill('SIGTERM');

  expect((await npm.exited).code).toBe(0);
});
