import { PostgresAutoConfiguration, PostgresConnectionError } from '@vernal/starter-postgres';
import { failureOf, projectWith, startWith } from '../../../test/support/data.js';
import { startProxy } from '../../../test/support/proxy.js';
import { freePort, type PostgresServer, startPostgres } from '../../../test/support/servers.js';

let server: PostgresServer;
beforeAll(async () => {
  server = await startPostgres();
});

async function reportFor(url: string, ...args: string[]) {
  const project = projectWith(['postgres'], { 'application.yml': `spring:\n  datasource:\n    url: ${url}\n` });
  const { code, stdout, stderr } = await project.run({ args });
  expect(code).toBe(1);
  expect(stdout + stderr).not.toContain(server.password);
  expect(stderr).toContain('application.yml:3:10');
  return stderr;
}

test('explains a server that cannot be reached', async () => {
  const port = await freePort();

  const report = await reportFor(server.url.replace(`:${server.port}/`, `:${port}/`));

  expect(report).toContain(`PostgreSQL at 127.0.0.1:${port} cannot be reached (ECONNREFUSED).`);
  expect(report).toContain('Start the server, or correct the host and port in spring.datasource.url.');
});

test('explains a wrong password, and shows it not even with --debug', async () => {
  const report = await reportFor(server.url.replace(server.password, `${server.password}x`), '--debug');

  expect(report).toContain('refused the login: password authentication failed for user "vernal".');
});

test('explains a missing password', async () => {
  const report = await reportFor(server.url.replace(`:${server.password}`, ''));

  expect(report).toContain('wants a password for the user "vernal", and none is set.');
});

test('explains a database that does not exist', async () => {
  const report = await reportFor(server.url.replace(/postgres$/, 'shop'));

  expect(report).toContain('has no database "shop".');
  expect(report).toContain('createdb shop');
});

test('explains a server without TLS', async () => {
  expect(await reportFor(`${server.url}?sslmode=verify-full`)).toContain('could not be reached over TLS');
});

test('gives up on a server that accepts and then says nothing', async () => {
  const proxy = await startProxy(server);
  proxy.freeze();

  const report = await reportFor(proxy.url, '--vernal.datasource.hikari.connection-timeout=200ms');

  expect(report).toContain('did not answer in time.');
});

test('holds the facts as fields', async () => {
  const start = startWith([PostgresAutoConfiguration], { DATABASE_URL: `${server.url}?options=-c%20nonsense=1` });

  expect(await failureOf(start, PostgresConnectionError)).toMatchObject({
    code: 'POSTGRES_CONNECTION',
    reason: 'rejected',
    address: `${server.host}:${server.port}`,
    user: server.username,
    database: server.database,
    key: 'DATABASE_URL',
  });
});

test('says which setting a missing pool waits for', async () => {
  const { stderr } = await projectWith(['postgres'], {
    'src/orders.ts': `
      import { Repository } from '@vernal/boot';
      import { Pool } from '@vernal/starter-postgres';
      @Repository() export class Orders { constructor(pool: Pool) {} }`,
  }).run();

  expect(stderr).toContain('neither vernal.datasource.url nor DATABASE_URL is set');
});
