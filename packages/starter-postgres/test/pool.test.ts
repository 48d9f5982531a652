import { HealthChecker } from '@vernal/autoconfigure';
import { Component } from '@vernal/boot';
import { Pool, PoolCustomizer, PostgresAutoConfiguration, Transactions } from '@vernal/starter-postgres';
import { Pool as DriverPool } from 'pg';
import { beanOf, eventually, projectWith, startWith } from '../../../test/support/data.js';
import { startProxy } from '../../../test/support/proxy.js';
import { freePort, type PostgresServer, startPostgres } from '../../../test/support/servers.js';

let server: PostgresServer;
beforeAll(async () => {
  server = await startPostgres();
});

const start = (settings = {}) => startWith([PostgresAutoConfiguration], { DATABASE_URL: server.url, ...settings });

test("gives the driver's own pool, and ends it on close", async () => {
  const context = await start();
  const pool = context.getBean(DriverPool);

  expect((await pool.query('SELECT 1 AS one')).rows).toEqual([{ one: 1 }]);
  await context.close();
  expect(pool.ended).toBe(true);
});

test('finishes on close the queries that still wait for a connection', async () => {
  const context = await start({ 'vernal.datasource.hikari.maximum-pool-size': 1 });
  const pool = context.getBean(Pool);
  const finished: number[] = [];
  for (const id of [1, 2, 3]) pool.query('SELECT pg_sleep(0.05)').then(() => finished.push(id));

  await context.close();

  expect(finished).toEqual([1, 2, 3]);
});

test('calls the pool by the name that users import, when it is missing', async () => {
  @Component({ inject: [DriverPool] })
  class Orders {
    constructor(readonly pool: Pool) {}
  }

  await expect(startWith([PostgresAutoConfiguration, Orders])).rejects.toThrow('Orders needs a Pool ');
});

test('stays off without a URL', async () => {
  const context = await startWith([PostgresAutoConfiguration]);

  expect([context.containsBean(Pool), context.containsBean(Transactions)]).toEqual([false, false]);
  expect(await context.getBean(HealthChecker).checkComponent('db')).toBeUndefined();
});

test("runs a Spring Boot service's application.yml with no warning, and exits once it has nothing to do", async () => {
  const project = projectWith(['postgres'], {
    'application.yml': `
      spring:
        application.name: shop
        datasource:
          url: jdbc:postgresql://${server.host}:${server.port}/${server.database}
          username: ${server.username}
          password: ${server.password}
          driver-class-name: org.postgresql.Driver
          hikari: { schema: "sales, public", minimum-idle: 2, idle-timeout: 600000 }`,
    'src/report.ts': `
      import { Runner } from '@vernal/boot';
      import { Pool } from '@vernal/starter-postgres';
      @Runner() export class Report {
        constructor(private readonly pool: Pool) {}
        async run() {
          const { rows } = await this.pool.query("SELECT current_setting('application_name') a, current_setting('search_path') b");
          console.log(rows[0].a, 'uses', rows[0].b);
        }
      }`,
  });

  const { code, stdout, stderr } = await project.run();

  expect(stdout).toContain('shop uses sales, public');
  expect(stdout + stderr).not.toMatch(/warn/i);
  expect(code).toBe(0);
});

test('lets a customizer change the options', async () => {
  const customizer = beanOf(PoolCustomizer, () => ({ customize: (config) => void (config.application_name = 'till') }));
  const context = await startWith([PostgresAutoConfiguration, customizer], { DATABASE_URL: server.url });

  expect((await context.getBean(Pool).query('SHOW application_name')).rows).toEqual([{ application_name: 'till' }]);
});

test("yields to the application's pool, reads no setting, and adds transactions and health to it", async () => {
  const own = new DriverPool({ connectionString: server.url });
  const context = await startWith([PostgresAutoConfiguration, beanOf(DriverPool, () => own, 'end')], {
    DATABASE_URL: 'nonsense',
    'vernal.datasource.hikari.maximum-pool-size': 'many',
  });

  expect(context.getBeans(Pool)).toEqual([own]);
  await context.getBean(Transactions).run(() => expect(own.totalCount).toBe(1));
  expect(await context.getBean(HealthChecker).checkComponent('db')).toMatchObject({ status: 'UP' });
});

test('has the server cancel a statement that overruns', async () => {
  const pool = (await start({ 'vernal.datasource.statement-timeout': '200ms' })).getBean(Pool);

  await expect(pool.query('SELECT pg_sleep(50)')).rejects.toMatchObject({ code: '57014' });
});

test('starts without its server if told to, and is DOWN', async () => {
  const context = await start({
    DATABASE_URL: `postgres://ada@127.0.0.1:${await freePort()}/shop`,
    'spring.datasource.hikari.initialization-fail-timeout': -1,
  });

  expect((await context.getBean(HealthChecker).check()).status).toBe('DOWN');
});

test('has no health check if that is switched off', async () => {
  const context = await start({ 'management.health.db.enabled': false });

  expect(await context.getBean(HealthChecker).checkComponent('db')).toBeUndefined();
});

test('outlives a restart of the server, with idle and checked-out connections', async () => {
  const pool = (await start()).getBean(Pool);
  const held = await pool.connect();
  await pool.query('SELECT 1');

  await server.restart();

  await expect(held.query('SELECT 1')).rejects.toThrow();
  held.release();
  await eventually(() => pool.query('SELECT 1'));
});

test('does not take a blocked event loop for a server that hangs, at the start or later', async () => {
  let logins = 0;
  const password = () => {
    if (++logins % 2 === 1) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1100);
    return server.password;
  };
  const blocker = beanOf(PoolCustomizer, () => ({ customize: (config) => void (config.password = password) }));
  const settings = { DATABASE_URL: server.url, 'vernal.datasource.hikari.connection-timeout': '1s' };

  const pool = (await startWith([PostgresAutoConfiguration, blocker], settings)).getBean(Pool);

  expect((await pool.query('SELECT 1 AS one')).rows).toEqual([{ one: 1 }]);
  expect(logins).toBe(4);
});

describe('a server that hangs', () => {
  test('is DOWN, leaves no probe holding a connection, and is UP once it answers', async () => {
    const proxy = await startProxy(server);
    const context = await start({ DATABASE_URL: proxy.url, 'management.endpoint.health.timeout': '500ms' });
    const [pool, health] = [context.getBean(Pool), context.getBean(HealthChecker)];
    await pool.query('SELECT 1');

    proxy.freeze();
    expect((await health.check()).status).toBe('DOWN');
    await eventually(() => expect(pool.totalCount).toBe(0));

    proxy.thaw();
    await eventually(async () => expect((await health.check()).status).toBe('UP'));
  });

  test('fails a transaction at the query time-out, and its connection is not used again', async () => {
    const proxy = await startProxy(server);
    const context = await start({ DATABASE_URL: proxy.url, 'vernal.datasource.query-timeout': '1s' });

    await expect(context.getBean(Transactions).run(proxy.freeze)).rejects.toThrow('Query read timeout');
    expect(context.getBean(Pool).totalCount).toBe(0);
  });

  test('does not keep the process from exiting', async () => {
    const proxy = await startProxy(server);
    const app = projectWith(['postgres'], {
      'src/wait.ts': `
        import { once } from 'node:events';
        import { Runner } from '@vernal/boot';
        import { Pool } from '@vernal/starter-postgres';
        @Runner() export class Wait {
          constructor(private readonly pool: Pool) {}
          async run() {
            await this.pool.query('SELECT 1');
            console.log('queried');
            await once(process.stdin.resume(), 'end');
          }
        }`,
    }).start({ env: { DATABASE_URL: proxy.url } });
    await app.waitFor(/queried/);

    proxy.freeze();
    app.child.stdin.end();

    expect((await app.exited).code).toBe(0);
  });
});
