import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createSources } from '../packages/compiler/test/support/sources.js';
import { startCollector } from '../packages/starter-opentelemetry/test/support.js';
import { createFolder, repository, startProcess } from './support/project.js';
import { startPostgres, startRedis } from './support/servers.js';

const starters = readdirSync(join(repository, 'packages')).filter((name) => name.startsWith('starter-'));

const sources = {
  'src/app.ts': `import { Application, Component } from '@vernal/boot';
    import { Observed } from '@vernal/autoconfigure';
    @Application() export class App {}
    @Component() @Observed() export class BesideTheMainClass { work() {} }`,
  'src/main.ts': `import { bootstrap } from '@vernal/boot';\nimport { App } from './app.js';\nawait bootstrap(App);`,
  'src/notes.ts': `import { Profile, Repository } from '@vernal/boot';
    import { Pool, Transactional, Transactions } from '@vernal/starter-postgres';
    import { Database } from '@vernal/starter-sqlite';
    export interface Notes { first(): Promise<unknown> }
    @Repository() @Profile('postgres') export class PostgresNotes implements Notes {
      constructor(readonly transactions: Transactions) {}
      @Transactional() async first() { return (await this.transactions.pool.query('select text from notes')).rows[0].text; }
    }
    @Repository() @Profile('sqlite') export class SqliteNotes implements Notes {
      constructor(readonly database: Database) {}
      async first() { return this.database.prepare('select text from notes').all()[0].text; }
    }`,
  'src/api.ts': `import { Cacheable } from '@vernal/starter-cache';
    import { RedisClient } from '@vernal/starter-redis';
    import { Retryable } from '@vernal/starter-resilience';
    import { Controller, Get } from '@vernal/starter-rest';
    import { Scheduled } from '@vernal/starter-scheduling';
    import { z } from 'zod';
    import type { Notes } from './notes.js';
    @Controller() export class Api {
      attempts = 0;
      constructor(readonly notes: Notes, readonly redis: RedisClient) {}
      @Cacheable('attempts') @Retryable({ delay: 1 }) async retried() { if (++this.attempts < 2) throw new Error('Not yet.'); return this.attempts; }
      @Scheduled({ cron: '* * * * * *', zone: 'Europe/Paris' }) tick() { console.log('ticked'); }
      @Get('/all/:id', { params: z.object({ id: z.coerce.number() }) })
      async all({ params }: { params: { id: number } }) {
        return { ...params, note: await this.notes.first(), redis: await this.redis.ping(), attempts: await this.retried() };
      }
    }`,
  'db/migration/V1__notes.sql': "create table notes (text varchar(20));\ninsert into notes values ('migrated');",
  'application.yml': `
server: { address: 127.0.0.1, port: 0 }
management.endpoints.web.exposure.include: beans,info,prometheus
vernal.cache.type: redis
vernal.rest.openapi.enabled: true
logging.pino.transport: marking-transport`,
  'application-postgres.yml': 'vernal.main.web-application-type: fastify',
  'application-sqlite.yml': 'vernal.main.web-application-type: express',
  'node_modules/marking-transport/package.json': '{ "name": "marking-transport" }',
  'node_modules/marking-transport/index.js': `const { Writable } = require('node:stream');
    module.exports = () => new Writable({ write(text, _, done) { require('node:fs').writeSync(1, 'transport ' + text); done(); } });`,
};

let folder, postgres, redis;

beforeAll(async () => {
  const names = ['boot', 'autoconfigure', ...starters].map((name) => `@vernal/${name}`);
  const dependencies = Object.fromEntries([...names, 'zod', 'marking-transport'].map((name) => [name, '*']));
  const project = createSources(sources, { manifest: { dependencies }, libraries: ['zod'] });
  const building = project.vernal(['build', 'src/main.ts', '--profile', 'postgres']).exited;
  [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
  const { code, stderr } = await building;
  if (code !== 0) throw new Error(stderr);
  folder = createFolder();
  cpSync(join(project.directory, 'dist'), folder, { recursive: true });
}, 240_000);

test('the build holds every starter', () => {
  const bundle = readFileSync(join(folder, 'lib/app.js'), 'utf8');
  expect(starters.filter((name) => !bundle.includes(`name: "@vernal/${name}"`))).toEqual([]);
});

test.each(['postgres', 'sqlite'])(
  'it runs from an empty folder, with the profile %s',
  async (profile) => {
    const collector = await startCollector();
    const env = {
      ...collector.env,
      REDIS_URL: redis.url,
      ...(profile === 'postgres' && { DATABASE_URL: postgres.url }),
    };
    const service = startProcess(process.execPath, ['main.js', `--vernal.profiles.active=${profile}`], {
      cwd: folder,
      env,
    });
    const [, url] = await service.waitFor(/^transport [^]*Listening on (http:[\d/.:]+)[^]*Started App/);
    const get = async (path: string) => (await fetch(url + path)).text();

    expect(JSON.parse(await get('/all/7'))).toEqual({ id: 7, note: 'migrated', redis: 'PONG', attempts: 2 });
    expect(await get('/openapi.json')).toContain('/all/{id}');
    const [, script] = /src="([^"]*swagger[^"]*)"/.exec(await get('/docs'))!;
    expect(await get(new URL(script!, `${url}/docs`).pathname)).toContain('SwaggerUIBundle');
    expect(await get('/actuator/prometheus')).toMatch(/http_server_requests_seconds_count.*\/all\//);
    expect(await get('/actuator/beans')).toMatch(/src\/api\.ts:\d/);
    expect(await get('/actuator/beans')).toContain('besideTheMainClass');
    await service.waitFor(/ticked/);

    service.child.kill('SIGTERM');
    const { stdout, stderr } = await service.exited;
    expect([stdout.match(/.*"level":"(warn|error)".*/gi), stderr]).toEqual([null, '']);

    const request = collector.spans().find(({ name }) => name === 'GET /all/:id');
    const trace = collector.spans().filter(({ traceId }) => traceId === request.traceId);
    const nameOf = (id: string) => trace.find(({ spanId }) => spanId === id)?.name;
    const queries = profile === 'postgres' ? ['GET /all/:id > transaction', 'transaction > SELECT'] : [];
    expect(trace.map(({ name, parentSpanId }) => `${nameOf(parentSpanId)} > ${name}`)).toEqual(
      expect.arrayContaining(['GET /all/:id > PING', ...queries]),
    );
    expect(collector.spans().map(({ name }) => name)).toContain('task Api.tick');
  },
  60_000,
);
