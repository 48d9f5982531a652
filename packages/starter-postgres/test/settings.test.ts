import { InvalidPropertyError } from '@vernal/boot';
import { PoolCustomizer, PostgresAutoConfiguration } from '@vernal/starter-postgres';
import fc from 'fast-check';
import type { PoolConfig } from 'pg';
import { inspect } from 'node:util';
import { beanOf, failureOf, startWith } from '../../../test/support/data.js';

class Captured extends Error {
  constructor(readonly config: PoolConfig) {
    super();
  }
}

/** Stops the start once the options are known, so that nothing here connects anywhere. */
const capture = beanOf(PoolCustomizer, () => ({
  customize(config) {
    throw new Captured(config);
  },
}));

const start = (settings: Record<string, string | number>) => startWith([PostgresAutoConfiguration, capture], settings);
const configOf = async (settings: Record<string, string | number>) =>
  (await failureOf(start(settings), Captured)).config;

test.each<[string, object]>([
  ['postgres://ada:s%2Fe@db:6543/shop', { user: 'ada', password: 's/e', host: 'db', port: 6543, database: 'shop' }],
  ['postgresql://[::1]:6543/shop?user=me@corp', { host: '::1', user: 'me@corp' }],
  ['postgres://ada:a@b,c@db/shop', { password: 'a@b,c', host: 'db' }],
  ['postgres:///shop?host=/run/postgresql', { host: '/run/postgresql', database: 'shop' }],
  ['postgres://db/shop?sslmode=verify-full', { ssl: {} }],
  ['jdbc:postgresql://db:6543/shop?user=ada&password=p%26w', { host: 'db', port: 6543, user: 'ada', password: 'p&w' }],
  ['jdbc:postgresql:shop', { database: 'shop' }],
  ['jdbc:postgresql://db/shop?ssl=true', { ssl: true }],
  ['jdbc:postgresql://db/shop?sslmode=require', { ssl: { rejectUnauthorized: false } }],
  ['jdbc:postgresql://db/shop?sslmode=disable', { ssl: false }],
  ['jdbc:postgresql://db/shop?currentSchema=a,b', { options: '-c search_path=a,b' }],
  [
    'jdbc:postgresql://db/shop?ApplicationName=till&connectTimeout=3&socketTimeout=4',
    { application_name: 'till', connectionTimeoutMillis: 3000, query_timeout: 4000 },
  ],
])('reads %s', async (url, expected) => {
  expect(await configOf({ DATABASE_URL: url })).toMatchObject(expected);
});

test('does not take ssl=false for a request for TLS', async () => {
  expect((await configOf({ DATABASE_URL: 'jdbc:postgresql://db/shop?ssl=false' })).ssl).toBeFalsy();
});

test('prefers vernal.datasource.url to DATABASE_URL, unless it is empty', async () => {
  const DATABASE_URL = 'postgres://variable/shop';

  expect((await configOf({ DATABASE_URL, 'vernal.datasource.url': 'postgres://key/shop' })).host).toBe('key');
  expect((await configOf({ DATABASE_URL, 'vernal.datasource.url': '' })).host).toBe('variable');
});

test('fills in what the URL leaves out from the properties', async () => {
  const login = { SPRING_DATASOURCE_USERNAME: 'grace', SPRING_DATASOURCE_PASSWORD: 'hopper' };

  expect(await configOf({ ...login, SPRING_DATASOURCE_URL: 'postgres://ada@db/shop' })).toMatchObject({
    user: 'ada',
    password: 'hopper',
  });
});

test("reads a Spring Boot service's pool settings", async () => {
  const config = await configOf({
    DATABASE_URL: 'postgres://db/shop',
    'spring.datasource.hikari.maximumPoolSize': 3,
    'spring.datasource.hikari.minimum-idle': 1,
    'spring.datasource.hikari.connection-timeout': 2500,
    'spring.datasource.hikari.idle-timeout': '1m',
    'spring.datasource.hikari.max-lifetime': 1_800_000,
  });

  expect(config).toMatchObject({
    max: 3,
    min: 1,
    connectionTimeoutMillis: 2500,
    idleTimeoutMillis: 60_000,
    maxLifetimeSeconds: 1800,
  });
});

test.each([
  ['hikari.maximum-pool-size', '0'],
  ['hikari.maximum-pool-size', '2.5'],
  ['hikari.connection-timeout', '-1s'],
  ['query-timeout', '30d'],
])('refuses %s=%s', async (name, value) => {
  const key = `vernal.datasource.${name}`;

  const error = await failureOf(start({ DATABASE_URL: 'postgres://db/shop', [key]: value }), InvalidPropertyError);

  expect(error).toMatchObject({ key, value });
});

test.each([
  ['ada:hunter2@db/shop', 'must start with postgres://'],
  ['mysql://ada:hunter2@db/shop', 'must start with postgres://'],
  ['postgres://ada:hunter2@db:port/shop', 'is not a valid URL'],
  ['postgres://ada:12/hunter2@db/shop', 'is not a valid URL'],
  ['postgres://ada:12#hunter2@db/shop', 'is not a valid URL'],
  ['postgres://ada:12?hunter2@db/shop', 'is not a valid URL'],
  ['postgres://ada:12/hunter2==@db/shop', 'is not a valid URL'],
  ['postgres://ada:hunter2%ff@db/shop', 'is not a valid URL'],
  ['jdbc:postgresql://one:1,two:2/shop?password=hunter2', 'lists several hosts'],
  ['jdbc:postgresql://db/shop?password=hunter2&connectTimeout=soon', 'connectTimeout'],
  ['postgres://ada:hunter2@db/shop?sslrootcert=missing.pem', 'missing.pem'],
])('refuses %s without quoting it', async (url, complaint) => {
  const error = await failureOf(start({ DATABASE_URL: url }), InvalidPropertyError);

  expect(error.key).toBe('DATABASE_URL');
  expect(error.message).toContain(complaint);
  expect(inspect(error, { depth: 9 })).not.toContain('hunter2');
});

test('passes any percent-encoded password on as it is', async () => {
  await fc.assert(
    fc.asyncProperty(fc.string({ minLength: 1, unit: 'grapheme' }), fc.boolean(), async (password, isJdbc) => {
      const encoded = encodeURIComponent(password);
      const url = isJdbc ? `jdbc:postgresql://db/shop?password=${encoded}` : `postgres://ada:${encoded}@db/shop`;
      expect(await configOf({ DATABASE_URL: url })).toMatchObject({ password, host: 'db', database: 'shop' });
    }),
    { seed: 6, numRuns: 40 },
  );
});
