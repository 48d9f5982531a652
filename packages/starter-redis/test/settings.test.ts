import { inspect } from 'node:util';
import { InvalidPropertyError } from '@vernal/boot';
import { RedisAutoConfiguration, RedisClientCustomizer } from '@vernal/starter-redis';
import type { RedisClientOptions } from 'redis';
import { beanOf, failureOf, startWith } from '../../../test/support/data.js';

class Captured extends Error {
  constructor(readonly options: RedisClientOptions) {
    super();
  }
}

/** Stops the start once the options are known, so that nothing here connects anywhere. */
const capture = beanOf(RedisClientCustomizer, () => ({
  customize(options) {
    throw new Captured(options);
  },
}));

const start = (settings: Record<string, string>) => startWith([RedisAutoConfiguration, capture], settings);

test.each<[Record<string, string>, object]>([
  [{}, { socket: { host: 'localhost', port: 6379, tls: false }, database: 0 }],
  [
    { REDIS_URL: 'rediss://ada:s%2Fe@cache:7000/2', 'spring.data.redis.host': 'other' },
    { socket: { host: 'cache', port: 7000, tls: true }, username: 'ada', password: 's/e', database: 2 },
  ],
  [{ REDIS_URL: 'unix:///run/redis.sock?db=1' }, { socket: { path: '/run/redis.sock' }, database: 1 }],
  [{ REDIS_URL: 'redis://variable', 'vernal.data.redis.url': 'redis://key' }, { socket: { host: 'key' } }],
  [{ REDIS_URL: 'redis://variable', 'vernal.data.redis.url': '' }, { socket: { host: 'variable' } }],
  [
    { REDIS_URL: 'redis://cache', SPRING_DATA_REDIS_PASSWORD: 'pw', SPRING_DATA_REDIS_SSL_ENABLED: 'true' },
    { socket: { host: 'cache', tls: true }, password: 'pw' },
  ],
  [
    { 'spring.data.redis.timeout': '2s', 'spring.data.redis.connect-timeout': '300' },
    { socket: { connectTimeout: 300 }, commandOptions: { timeout: 2000 } },
  ],
  [{ REDIS_URL: 'redis://cache?ssl=true' }, { socket: { tls: true } }],
  [{ REDIS_URL: 'redis://cache/1?a=b&TLS' }, { socket: { tls: true } }],
  [{ REDIS_URL: 'redis://cache?sslmode=verify-full' }, { socket: { tls: true } }],
  [{ REDIS_URL: 'redis://cache?ssl=false&ssl_cert_reqs=required' }, { socket: { tls: false } }],
  [{ REDIS_URL: 'rediss://cache?ssl=false&ssl_cert_reqs=none' }, { socket: { tls: true } }],
  [{ VERNAL_DATA_REDIS_TLS_ENABLED: 'yes' }, { socket: { tls: true } }],
  [{ 'spring.data.redis.ssl.enabled': 'true', 'spring.data.redis.ssl.bundle': 'own' }, { socket: { tls: true } }],
])('reads %j', async (settings, expected) => {
  expect((await failureOf(start(settings), Captured)).options).toMatchObject(expected);
});

test.each([
  ['spring.data.redis.port', '70000'],
  ['spring.data.redis.database', '-1'],
  ['spring.data.redis.timeout', '0'],
  ['spring.data.redis.cluster.nodes', 'one:7000,two:7000'],
  ['spring.data.redis.sentinel.nodes[0]', 'one:26379'],
  ['REDIS_URL', ':hunter2@cache'],
  ['REDIS_URL', 'http://:hunter2@cache'],
  ['REDIS_URL', 'redis://:hunter2@cache:port'],
  ['REDIS_URL', 'redis://:hunter2@cache/first'],
  ['REDIS_URL', 'redis://:hunter2%@cache'],
  ['REDIS_URL', 'redis://hunter2:12#3@cache'],
  ['REDIS_URL', 'redis+tls://:hunter2@cache'],
  ['REDIS_URL', 'redis://:hunter2@cache?ssl_cert_reqs=required'],
  ['REDIS_URL', 'redis://:hunter2@cache?sslmode=prefer'],
  ['REDIS_URL', 'redis://:hunter2@cache?verifyPeer=FULL'],
  ['spring.data.redis.ssl', 'true'],
  ['spring.data.redis.ssl.bundle', 'own'],
  ['SPRING_DATA_REDIS_SSL_BUNDLE', 'own'],
  ['vernal.data.redis.tls.ca', 'ca.pem'],
])('refuses %s=%s', async (key, value) => {
  const error = await failureOf(start({ [key]: value }), InvalidPropertyError);

  expect(error.key).toBe(key);
  expect(inspect(error, { depth: 9 })).not.toContain('hunter2');
});
