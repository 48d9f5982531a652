// A real Prometheus scrapes examples/conduit, with the settings and the query of docs/deploying.md.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { eventually } from '../../../test/support/data.js';
import { createFolder, repository, startProcess } from '../../../test/support/project.js';
import { startPostgres, startPrometheus } from '../../../test/support/servers.js';
import { clientOf, LOOPBACK } from '../../../test/support/web.js';

jest.setTimeout(240_000);

const page = readFileSync(join(repository, 'docs/deploying.md'), 'utf8');
const block = (opening: string) => page.split(`${opening}\n`)[1]!.split('```')[0]!;

test('Prometheus scrapes the requests that were made, and promtool finds no problem', async () => {
  const postgres = await startPostgres();
  const folder = createFolder({
    'management.yml': block('title="management.yml"'),
  });
  const args = [`--vernal.config.import=file:${folder}/management.yml`, '--management.server.port=0'];
  const conduit = startProcess(process.execPath, ['--import', '@vernal/compiler/register', 'src/main.ts', ...args], {
    cwd: join(repository, 'examples/conduit'),
    env: { ...LOOPBACK, DATABASE_URL: postgres.url },
  });
  const clientAfter = async (pattern: RegExp) => clientOf(Number((await conduit.waitFor(pattern))[1]));
  const management = await clientAfter(/management endpoints on \S+:(\d+)/);
  const api = await clientAfter(/Listening on \S+:(\d+)/);
  await conduit.waitFor(/Started Conduit/);

  const [{ job_name, metrics_path }] = parse(block('title="prometheus.yml"')).scrape_configs;
  const static_configs = [{ targets: [`127.0.0.1:${management.port}`] }];
  const prometheus = await startPrometheus([{ job_name, metrics_path, static_configs }]);
  const valuesOf = async (query: string, ...names: string[]) =>
    (await prometheus.query(query))
      .map(({ labels, value }) => [...names.map((name) => labels[name]), value].join(' '))
      .sort();

  await api.post('/api/users', { user: { username: 'ada', email: 'ada@example.com', password: 'tulips' } });
  for (const path of ['/api/profiles/ada', '/api/profiles/ada?x=1', '/api/profiles/bob', '/a', '/b'])
    await api.get(path);
  await eventually(async () => {
    expect(
      await valuesOf('http_server_requests_seconds_count{application="conduit"}', 'method', 'uri', 'status'),
    ).toEqual([
      'GET /api/profiles/:username 200 2',
      'GET /api/profiles/:username 404 1',
      'GET NOT_FOUND 404 2',
      'POST /api/users 201 1',
    ]);
  });
  expect(await valuesOf('hikaricp_connections_max', 'pool')).toEqual(['pool 10']);
  expect(await valuesOf('sum(db_queries_seconds_count{operation="INSERT"}) > bool 0')).toEqual(['1']);
  expect(await valuesOf('application_ready_time_seconds > bool 0')).toEqual(['1']);
  await eventually(async () => {
    await api.get('/api/tags');
    const percentiles = await prometheus.query(block('```promql'));
    expect(percentiles.find(({ labels }) => labels.uri === '/api/tags')?.value).toBeGreaterThan(0);
  });

  await prometheus.promtool(['check', 'metrics'], (await management.get(metrics_path)).body);
  await expect(prometheus.promtool(['check', 'metrics'], '# TYPE a counter\na 1\n')).rejects.toThrow('_total');
  conduit.child.kill('SIGTERM');
  expect(await conduit.exited).toMatchObject({ code: 0, stderr: '' });
});
