import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { projectWith } from '../../../test/support/data.js';
import { startProxy } from '../../../test/support/proxy.js';
import { freePort, startRedis, type TestServer } from '../../../test/support/servers.js';

let server: TestServer;
beforeAll(async () => {
  server = await startRedis();
});

async function reportFor(url: string, ...args: string[]) {
  const { code, stdout, stderr } = await projectWith(['redis']).run({ args, env: { REDIS_URL: url } });
  expect(code).toBe(1);
  expect(stdout + stderr).not.toContain(server.password);
  return stderr;
}

test('explains a server that cannot be reached, and does not retry', async () => {
  const port = await freePort();

  const report = await reportFor(`redis://:${server.password}@127.0.0.1:${port}`);

  expect(report).toContain(`Redis at 127.0.0.1:${port} cannot be reached (ECONNREFUSED).`);
  expect(report).toContain('Start the server, or correct its address in REDIS_URL.');
});

test('explains a wrong password, and shows it not even with --debug', async () => {
  const report = await reportFor(server.url.replace('@', 'x@'), '--debug');

  expect(report).toContain('refused the password of the user "default".');
});

test('explains a missing password', async () => {
  expect(await reportFor(`redis://${server.host}:${server.port}`)).toContain('wants a password, and none is set.');
});

test('explains a database that does not exist', async () => {
  expect(await reportFor(`${server.url}/99`)).toContain('DB index is out of range');
});

test('gives up on a server that accepts and then says nothing', async () => {
  const proxy = await startProxy(server);
  proxy.freeze();

  expect(await reportFor(proxy.url, '--vernal.data.redis.connect-timeout=200ms')).toContain('did not answer in time.');
});

test('keeps the password out of the report when an old server quotes the login', async () => {
  const reply = `-ERR unknown command 'HELLO', with args beginning with: '3' 'AUTH' 'default' '${server.password}'\r\n`;
  const old = createServer((socket) => socket.on('error', () => {}).once('data', () => socket.write(reply)));
  await once(old.listen(0, '127.0.0.1'), 'listening');
  const url = `redis://:${server.password}@127.0.0.1:${(old.address() as AddressInfo).port}`;

  const report = await reportFor(url, '--debug').finally(() => old.close());

  expect(report).toContain("refused the connection: ERR unknown command 'HELLO'.");
});
