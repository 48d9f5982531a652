import { join } from 'node:path';
import { Pool, PostgresAutoConfiguration, PostgresConnectionError } from '@vernal/starter-postgres';
import { createCertificate } from '../../../test/support/certificates.js';
import { failureOf, startWith } from '../../../test/support/data.js';
import { createFolder } from '../../../test/support/project.js';
import { type PostgresServer, startPostgres } from '../../../test/support/servers.js';

const tls = createCertificate('db');
let server: PostgresServer;
beforeAll(async () => {
  server = await startPostgres({ tls });
});

async function isEncrypted(url: string) {
  const pool = (await startWith([PostgresAutoConfiguration], { DATABASE_URL: url })).getBean(Pool);
  return (await pool.query('SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()')).rows[0].ssl;
}

test('refuses a certificate that it cannot verify', async () => {
  const error = await failureOf(isEncrypted(`${server.url}?sslmode=verify-full`), PostgresConnectionError);

  expect(error.reason).toBe('tls');
});

test('trusts the authority that sslrootcert names', async () => {
  const authority = join(createFolder({ 'ca.pem': tls.cert }), 'ca.pem');

  expect(await isEncrypted(`${server.url}?sslmode=verify-full&sslrootcert=${authority}`)).toBe(true);
});

test.each([
  ['sslmode=require', true],
  ['ssl=false', false],
])('does what %s means in a JDBC URL', async (parameter, expected) => {
  const { host, port, database, username, password } = server;
  const url = `jdbc:postgresql://${host}:${port}/${database}?user=${username}&password=${password}&${parameter}`;

  expect(await isEncrypted(url)).toBe(expected);
});
