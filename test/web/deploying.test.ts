import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parse, parseAllDocuments } from 'yaml';
import { createFolder, repository } from '../support/project.js';
import { startPostgres } from '../support/servers.js';
import { createService } from '../support/web.js';

const page = readFileSync(join(repository, 'docs/deploying.md'), 'utf8');
const block = (title: string) => page.split(`title="${title}"\n`)[1]!.split('```')[0]!;
const settings = block('application-production.yml');
const deployment = parseAllDocuments(block('notes.yaml'))[0]!.toJS().spec;
const pod = deployment.template.spec;
const [container] = pod.containers;

const SOURCE = `
  import { Pool } from 'pg';
  import { released, route, Routes } from './stack.js';
  @Routes() export class Notes {
    constructor(private readonly pool: Pool) {}
    register(app) {
      const user = async () => (await this.pool.query('select current_user as name')).rows[0];
      route(app, 'GET', '/user', user);
      route(app, 'GET', '/slow', async () => { console.log('began'); await released; return user(); });
    }
  }`;

/** A folder as the kubelet lays it out: each key is a link, through `..data`, into a dated folder. */
function mountSecret(entries: Record<string, string>) {
  const dated = '..2026_01_01';
  const directory = createFolder(
    Object.fromEntries(Object.entries(entries).map(([key, it]) => [`${dated}/${key}`, it])),
  );
  symlinkSync(dated, join(directory, '..data'));
  for (const key of Object.keys(entries)) symlinkSync(`..data/${key}`, join(directory, key));
  return directory;
}

test("the page's replicas read their secret, pass their probes, and one stops while the others serve", async () => {
  const { host, port, username, password, database } = await startPostgres();
  const env = {
    ...Object.fromEntries(container.env.map(({ name, value }: Record<string, string>) => [name, value])),
    SECRETS_DIR: mountSecret({ 'vernal.datasource.username': username, 'vernal.datasource.password': `${password}\n` }),
    DATABASE_HOST: `${host}:${port}`,
    DATABASE_NAME: database,
  };
  const files = { 'application-production.yml': settings };
  const service = createService('fastify', SOURCE, { files, starters: ['postgres'], libraries: ['pg'] });
  const replicas = await Promise.all(Array.from({ length: deployment.replicas }, () => service.start([], env)));
  for (const replica of replicas) {
    for (const probe of [container.startupProbe, container.livenessProbe, container.readinessProbe]) {
      expect(await replica.get(probe.httpGet.path)).toMatchObject({ status: 200, body: { status: 'UP' } });
    }
  }

  const [leaving, ...staying] = replicas;
  const answer = leaving!.get('/slow');
  await leaving!.waitFor(/began/);
  const exited = leaving!.stop();
  await leaving!.refusing();
  for (const replica of staying) expect((await replica.get('/user')).body).toEqual({ name: username });
  leaving!.release();
  expect((await answer).body).toEqual({ name: username });

  for (const { code, stdout } of await Promise.all([exited, ...staying.map((replica) => replica.stop())])) {
    expect(stdout).not.toContain(password);
    expect(stdout).not.toContain('WARN');
    expect(code).toBe(0);
  }
});

test('the secret is mounted where the settings look, and the grace period covers the sleep and the drain', () => {
  expect(settings).toContain(`\${SECRETS_DIR:${container.volumeMounts[0].mountPath}}`);
  const drain = Number(/^(\d+)s$/.exec(parse(settings).vernal.lifecycle['timeout-per-shutdown-phase'])![1]);
  expect(pod.terminationGracePeriodSeconds).toBeGreaterThan(
    Number(container.lifecycle.preStop.exec.command[1]) + drain,
  );
});

test('the whole stop is limited to less than the grace period, and to more than a hanging server costs', () => {
  const { lifecycle } = parse(settings).vernal;
  const [phase, whole] = [lifecycle['timeout-per-shutdown-phase'], lifecycle['shutdown-timeout']].map(parseFloat);
  expect(whole).toBeGreaterThan(phase + 10);
  expect(Number(container.lifecycle.preStop.exec.command[1]) + whole).toBeLessThan(pod.terminationGracePeriodSeconds);
});
