import {
  RedisAutoConfiguration,
  RedisClient,
  RedisClientCustomizer,
  RedisConnectionError,
} from '@vernal/starter-redis';
import { createCertificate } from '../../../test/support/certificates.js';
import { beanOf, failureOf, startWith } from '../../../test/support/data.js';
import { startRedis, type TestServer } from '../../../test/support/servers.js';

const tls = createCertificate('cache');
let server: TestServer;
beforeAll(async () => {
  server = await startRedis({ tls });
});

test('refuses a certificate that it cannot verify', async () => {
  const error = await failureOf(startWith([RedisAutoConfiguration], { REDIS_URL: server.url }), RedisConnectionError);

  expect(error).toMatchObject({ code: 'REDIS_CONNECTION', reason: 'tls', address: `${server.host}:${server.port}` });
});

test('trusts the authority that a customizer names', async () => {
  const trust = beanOf(RedisClientCustomizer, () => ({
    customize: ({ socket }) => void Object.assign(socket!, { ca: tls.cert }),
  }));
  const context = await startWith([RedisAutoConfiguration, trust], { REDIS_URL: server.url });

  expect(await context.getBean(RedisClient).ping()).toBe('PONG');
});
