import { connect, type ConnectionOptions } from 'node:tls';
import { createCertificate } from '../support/certificates.js';
import { converse, createService, request, stacks } from '../support/web.js';

const [own, client] = [createCertificate('server'), createCertificate('client')];
const PASSWORD = 'open-sesame-42';
const files = {
  'tls/cert.pem': own.cert,
  'tls/key.pem': own.key,
  'tls/encrypted.pem': own.encryptedKey(PASSWORD),
  'tls/store.p12': own.keyStore(PASSWORD),
  'tls/client.pem': client.cert,
  'tls/client-key.pem': client.key,
  'tls/empty.pem': '',
};

const SOURCE = `
  import { released, route, Routes } from './stack.js';
  @Routes() export class Pages {
    register(app) {
      route(app, 'GET', '/', ({ req }) => [req.socket.getProtocol?.() ?? 'plain']);
      route(app, 'GET', '/slow', async () => { console.log('began'); await released; return ['slow']; });
    }
  }`;

const ssl = (settings: Record<string, string>) =>
  Object.entries(settings).map(([key, it]) => `--server.ssl.${key}=${it}`);
const PEM = { certificate: 'classpath:tls/cert.pem', 'certificate-private-key': 'tls/key.pem' };
const open = (port: number, text: string, options: ConnectionOptions = {}) =>
  converse(connect({ host: '127.0.0.1', port, ca: own.cert, ...options }), text);
const ask = async (port: number, options?: ConnectionOptions) =>
  (await open(port, 'GET / HTTP/1.1\r\nHost: test\r\nConnection: close\r\n\r\n', options)).closed;

describe.each(stacks)('%s', (stack) => {
  const service = createService(stack, SOURCE, { files });

  test('serves HTTPS, and drains it', async () => {
    const server = await service.start([...ssl(PEM), '--vernal.lifecycle.timeout-per-shutdown-phase=10m']);
    expect(server.output.stdout).toContain(`Listening on https://127.0.0.1:${server.port}`);
    const [idle, slow] = [await open(server.port, request('/')), await open(server.port, request('/slow'))];
    const noHandshake = await server.open();
    await Promise.all([idle.receive('TLSv1.3'), server.waitFor(/began/), ask(server.port)]);
    const exited = server.stop();
    await Promise.all([idle.closed, noHandshake.closed]);
    server.release();
    expect(await slow.closed).toMatch(/connection: close[^]*\["slow"\]$/i);
    expect((await exited).code).toBe(0);
  });

  test('client-auth=need lets in only clients with a trusted certificate', async () => {
    const server = await service.start(ssl({ ...PEM, 'client-auth': 'need', 'trust-certificate': 'tls/client.pem' }));
    expect(await ask(server.port, { cert: client.cert, key: client.key })).toContain('200 OK');
    expect(await ask(server.port, { cert: own.cert, key: own.key })).toBe('');
    expect(await ask(server.port)).toBe('');
    await server.stop();
  });
});

describe('the settings', () => {
  const service = createService('fastify', SOURCE, { files });

  test.each([
    ['a key store', { 'key-store': 'tls/store.p12', 'key-store-password': PASSWORD }, 'TLSv1.3'],
    [
      'an encrypted key',
      { ...PEM, 'certificate-private-key': 'tls/encrypted.pem', 'key-password': PASSWORD },
      'TLSv1.3',
    ],
    ['PEM text', { certificate: own.cert, 'certificate-private-key': own.key }, 'TLSv1.3'],
    ['one protocol', { ...PEM, 'enabled-protocols': 'TLSv1.2' }, 'TLSv1.2'],
  ])('take %s', async (_, settings, protocol) => {
    const server = await service.start(ssl(settings));
    expect(await ask(server.port)).toContain(`["${protocol}"]`);
    await server.stop();
  });

  test('are not read when TLS is switched off', async () => {
    const server = await service.start(ssl({ certificate: 'missing.pem', enabled: 'false' }));
    expect((await server.get('/')).body).toEqual(['plain']);
    await server.stop();
  });

  test("fail the start if the application's own server would ignore them", async () => {
    const source = `
      import { Bean, Configuration } from '@vernal/boot';
      import { FastifyApp } from '@vernal/starter-fastify';
      import fastify from 'fastify';
      @Configuration() export class Own { @Bean(FastifyApp) app() { return fastify(); } }`;
    const { code, stderr } = await createService('fastify', source, { files, libraries: ['fastify'] }).launch(ssl(PEM))
      .exited;
    expect(stderr).toContain('would serve plain HTTP');
    expect(code).toBe(1);
  });

  const bareKey = own.key.replace(/-----.*-----|\n/g, '');
  test.each([
    [{ enabled: 'true' }, /server\.ssl\.certificate is not set, and TLS needs it/],
    [
      { ...PEM, certificate: 'tls/gone.pem' },
      /gone\.pem, which does not exist[^]*argument --server\.ssl\.certificate\n/,
    ],
    [{ ...PEM, 'certificate-private-key': 'tls/gone.key' }, /gone\.key, which does not exist/],
    [{ 'key-store': 'classpath:gone.p12' }, /gone\.p12, which does not exist/],
    [{ ...PEM, certificate: 'tls' }, /which is a folder/],
    [{ ...PEM, certificate: 'tls/empty.pem' }, /which is empty/],
    [{ ...PEM, certificate: 'tls/key.pem' }, /key\.pem, which is not a PEM certificate/],
    [{ ...PEM, 'certificate-private-key': 'tls/client-key.pem' }, /is not the key of server\.ssl\.certificate/],
    [{ ...PEM, 'certificate-private-key': bareKey }, /is neither a location nor PEM text/],
    [{ ...PEM, 'certificate-private-key': 'tls/encrypted.pem' }, /does not open with server\.ssl\.key-password/],
    [{ 'key-store': 'tls/store.p12', 'key-store-password': `${PASSWORD}!` }, /server\.ssl\.key-store-password opens/],
    [{ ...PEM, 'client-auth': 'need' }, /trust-certificate is not set, and server\.ssl\.client-auth needs it/],
    [{ ...PEM, ciphers: 'ROT13' }, /server\.ssl\.ciphers lists no cipher/],
  ])('are explained when unusable (%#)', async (settings, report) => {
    const { code, stdout, stderr } = await service.launch(ssl(settings)).exited;
    expect(stderr).toMatch(report);
    expect(stderr).toContain('set server.ssl.enabled to false');
    for (const secret of [PASSWORD, bareKey.slice(100, 130)]) expect(stdout + stderr).not.toContain(secret);
    expect(code).toBe(1);
  });
});
