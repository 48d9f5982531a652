import { join } from 'node:path';
import { type Class, InvalidPropertyError } from '@vernal/boot';
import { Pool, PoolCustomizer, PostgresAutoConfiguration, PostgresConnectionError } from '@vernal/starter-postgres';
import { createCertificate } from '../../../test/support/certificates.js';
import { beanOf, failureOf, startWith } from '../../../test/support/data.js';
import { createFolder } from '../../../test/support/project.js';
import { type PostgresServer, startPostgres } from '../../../test/support/servers.js';

const tls = createCertificate('db');
let server: PostgresServer;
beforeAll(async () => {
  server = await startPostgres({ tls });
});

async function isEncrypted(url: string, settings = {}, ...imports: Class[]) {
  const pool = (await startWith([PostgresAutoConfiguration, ...imports], { DATABASE_URL: url, ...settings })).getBean(
    Pool,
  );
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

test('encrypts with ssl=no-verify', async () => {
  expect(await isEncrypted(`${server.url}?ssl=no-verify`)).toBe(true);
});

test.each(['ssl', 'ssl=TRUE', 'ssl=require', 'ssl=on', 'sslmode=REQUIRE'])('tries TLS with %s', async (parameter) => {
  for (const url of [server.url, server.url.replace('postgres:', 'jdbc:postgresql:')]) {
    expect((await failureOf(isEncrypted(`${url}?${parameter}`), PostgresConnectionError)).reason).toBe('tls');
  }
});

test.each([
  'sslMode=require',
  'ssl-mode=REQUIRED',
  'useSSL=true',
  'requiressl=1',
  'tls=true',
  'sslaccept=strict',
  'ssl=true&sslmode=disable',
  'ssl=true&ssl=false',
  'application_name=shop?sslmode=require',
  'application_name=shop&amp;sslmode=require',
])('refuses %s, which the driver would ignore', async (parameters) => {
  const error = await failureOf(isEncrypted(`${server.url}?${parameters}`), InvalidPropertyError);

  expect(error.key).toBe('DATABASE_URL');
  expect(error.message).not.toContain(server.password);
});

test.each([
  ['vernal.datasource.ssl', 'true'],
  ['vernal.datasource.sslmode', 'require'],
  ['spring.datasource.hikari.data-source-properties.sslmode', 'require'],
  ['SPRING_DATASOURCE_SSL_ENABLED', 'true'],
  ['PGSSLMODE', 'REQUIRE'],
])('refuses the setting %s=%s, unless the URL or a customizer decides', async (key, value) => {
  const settings = { [key]: value };
  const customizer = beanOf(PoolCustomizer, () => ({ customize: (config) => (config.ssl = { ca: tls.cert }) }));

  expect((await failureOf(isEncrypted(server.url, settings), InvalidPropertyError)).key).toBe(key);
  expect(await isEncrypted(`${server.url}?sslmode=disable`, settings)).toBe(false);
  expect(await isEncrypted(server.url, settings, customizer)).toBe(true);
});
