// Runs examples/conduit in each of the ways that its README gives. Its own tests are written for Vitest.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from 'pg';
import { createFolder, repository, startProcess } from './support/project.js';
import { freePort, type PostgresServer, startPostgres } from './support/servers.js';

const cwd = join(repository, 'examples/conduit');
const vernal = join(repository, 'packages/cli/dist/vernal.js');
jest.setTimeout(240_000);

let postgres: PostgresServer;
beforeAll(async () => {
  postgres = await startPostgres();
});

/** Starts the service on an empty database, registers a user, stops it, and gives what it printed. */
async function registerThrough(database: string, command: string, args: string[], folder: string) {
  const client = new Client(postgres.url);
  await client.connect();
  await client.query(`CREATE DATABASE ${database}`).finally(() => client.end());
  const port = await freePort();
  const env = { DATABASE_URL: postgres.url.replace(/\w+$/, database) };
  const service = startProcess(command, [...args, '--server.address=127.0.0.1', `--server.port=${port}`], {
    cwd: folder,
    env,
  });
  await service.waitFor(/Started Conduit/);

  const response = await fetch(`http://127.0.0.1:${port}/api/users`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ user: { username: 'ada', email: 'ada@example.com', password: 'tulips' } }),
  });
  const docs = await fetch(`http://127.0.0.1:${port}/docs`);
  await Promise.all([response.text(), docs.text()]);
  service.child.kill('SIGTERM');
  const { code, stdout, stderr } = await service.exited;

  expect({ statuses: [response.status, docs.status], code, stderr }).toEqual({
    statuses: [201, 200],
    code: 0,
    stderr: '',
  });
  expect(stdout.match(/WARN.*/g)).toEqual([expect.stringContaining('CONDUIT_TOKEN_SECRET is not set')]);
}

test('passes its own tests', async () => {
  const args = [join(repository, 'node_modules/vitest/vitest.mjs'), 'run', '--no-isolate', '--maxWorkers=1'];
  const env = { DATABASE_URL: postgres.url, NO_COLOR: '1' };

  const { code, stdout, stderr } = await startProcess(process.execPath, args, { cwd, env }).exited;

  expect({ code, stdout, stderr }).toEqual({
    code: 0,
    stdout: expect.stringMatching(/Test Files +3 passed/),
    stderr: '',
  });
});

test('runs from its sources with npm start', () =>
  registerThrough('sources', 'npm', ['start', '--no-update-notifier', '--'], cwd));

test('runs as a build that was copied to an empty folder', async () => {
  const [out, copy] = [join(createFolder(), 'dist'), createFolder()];
  const build = await startProcess(process.execPath, [vernal, 'build', 'src/main.ts', '--out', out], { cwd }).exited;
  expect(build).toMatchObject({ code: 0 });
  cpSync(out, copy, { recursive: true });

  await registerThrough('build', process.execPath, ['main.js'], copy);
});

test('has no inject list and no token', () => {
  const files = readdirSync(join(cwd, 'src'), { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.ts'),
  );
  const wired = files.filter((file) =>
    /\binject:|@Inject|\btoken[<(]/.test(readFileSync(join(cwd, 'src', file), 'utf8')),
  );

  expect(files).toContain('main.ts');
  expect(wired).toEqual([]);
});
