import { Observations } from '@vernal/autoconfigure';
import { RedisAutoConfiguration, RedisClient } from '@vernal/starter-redis';
import { createClient, RESP_TYPES } from 'redis';
import { beanOf, startWith } from '../../../test/support/data.js';
import { Recorder, recording } from '../../../test/support/observations.js';
import { startRedis, type TestServer } from '../../../test/support/servers.js';

let server: TestServer;
beforeAll(async () => {
  server = await startRedis();
});

test.each(['starter', 'application'])(
  "reports each command of the %s's client, without its arguments",
  async (owner) => {
    const own = beanOf(RedisClient, () => createClient({ url: server.url }).connect() as Promise<RedisClient>);
    const imports = [...recording, RedisAutoConfiguration, ...(owner === 'application' ? [own] : [])];
    const context = await startWith(imports, { REDIS_URL: server.url });
    const client = context.getBean(RedisClient);
    const outer = context.getBean(Observations).operation({ name: 'outer', description: 'Encloses the commands.' });
    const duplicate = await client.duplicate().connect();

    await outer.observe({}, async () => {
      await client.set('name', 'secret');
      expect(await client.withTypeMapping({ [RESP_TYPES.BLOB_STRING]: Buffer }).get('name')).toBeInstanceOf(Buffer);
      await expect(client.lPop('name')).rejects.toThrow('WRONGTYPE');
      expect(await client.multi().get('name').get('name').exec()).toEqual(['secret', 'secret']);
      await client.multi().ping().execAsPipeline();
      await duplicate.ping();
    });
    duplicate.destroy();

    const commands = context.getBean(Recorder).all('redis.commands');
    expect(commands.map(({ parent, labels }) => `${parent} ${labels.command}`)).toEqual(
      ['SET', 'GET', 'LPOP', 'MULTI', 'PIPELINE', 'PING'].map((command) => `outer ${command}`),
    );
    expect(commands[0].attributes).toEqual({
      'db.system.name': 'redis',
      'db.namespace': '0',
      'db.operation.name': 'SET',
      'server.address': server.host,
      'server.port': server.port,
    });
    expect(commands[2]).toMatchObject({ hasFailed: true, attributes: { 'error.type': 'WRONGTYPE' } });
    expect(commands[3].attributes['db.operation.batch.size']).toBe(2);
  },
);
