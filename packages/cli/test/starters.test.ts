import { createShop, vernal } from './support.js';

const starters = ['fastify', 'postgres', 'redis', 'sqlite', 'pino'].map((name) => `@vernal/starter-${name}`);
const dependencies = Object.fromEntries(['@vernal/autoconfigure', ...starters].map((name) => [name, '*']));
const shop = createShop({}, { manifest: { dependencies } });

describe("with Vernal's own starters", () => {
  it.each([
    ['DATABASE_URL', 'postgres://ada:hunter2@db:port/shop'],
    ['REDIS_URL', 'redis://:hunter2@cache:port'],
  ])('check finds a malformed %s, and does not quote it', async (name, url) => {
    const { code, stdout, stderr } = await vernal(shop.directory, ['check', 'dist/main.js'], { [name]: url });
    expect([code, stderr]).toEqual([1, expect.stringContaining(`${name} is not a valid URL`)]);
    expect(stdout + stderr).not.toContain('hunter2');
  });

  it('the schema has the settings of each, switched on or not', async () => {
    const { stdout } = await shop.vernal('schema', 'dist/main.js', '--', '--vernal.main.web-application-type=none');
    const schema = JSON.parse(stdout);
    const at = (key: string) => key.split('.').reduce((node, name) => node?.properties?.[name], schema);
    const keys = ['vernal.datasource.url', 'vernal.data.redis.url', 'vernal.sqlite.path', 'logging.pino.redact'];
    expect(keys.filter((key) => !at(key))).toEqual([]);
    expect(at('server.ssl.client-auth').default).toBe('none');
  });

  it("explain knows pg's pool by the name that users import", async () => {
    expect((await shop.vernal('explain', 'dist/main.js', 'Pool')).stdout).toMatch(/provides +Pool, EventEmitter\n/);
  });
});
