import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { Client } from 'pg';
import { eventually } from './data.js';
import { startProxy } from './proxy.js';
import type { PostgresServer } from './servers.js';
import { createService, type RunningService, type Stack } from './web.js';

/** Each way to write `Bank.transfer`. `steps` is given a function that runs SQL and one that sets a savepoint. */
const BANKS = {
  'transactions.run': `
    @Service()
    export class Bank {
      constructor(private readonly transactions: Transactions) {}
      transfer(id: string) {
        const db = this.transactions;
        const query = (text, values) => db.query(text, values);
        const nested = (work) => db.run(() => work(query), { propagation: 'nested' });
        return db.run(() => steps(id, query, nested), { timeout: '1s' });
      }
    }`,
  '@Transactional and Kysely': `
    import { Bean, Configuration } from '@vernal/boot';
    import { Transactional } from '@vernal/starter-postgres';
    import { CompiledQuery, Kysely, PostgresDialect } from 'kysely';

    @Configuration()
    export class Data {
      @Bean(Kysely) db({ pool }: Transactions) { return new Kysely({ dialect: new PostgresDialect({ pool }) }); }
    }

    @Service()
    export class Bank {
      constructor(private readonly db: Kysely<unknown>) {}
      query = (text, values) => this.db.executeQuery(CompiledQuery.raw(text, values));

      @Transactional({ timeout: '1s' })
      async transfer(id: string) {
        await steps(id, this.query, (work) => this.nested(work));
      }

      @Transactional({ propagation: 'nested' })
      async nested(work) {
        await work(this.query);
      }
    }`,
};

export type Style = keyof typeof BANKS;
export const styles = Object.keys(BANKS) as Style[];

const SOURCES = ['request', 'runner', 'listener', 'timer'];

const applicationOf = (style: Style) => `
  import { createHash } from 'node:crypto';
  import { writeSync } from 'node:fs';
  import { setTimeout as sleep } from 'node:timers/promises';
  import { ApplicationContext, Component, Listener, PreDestroy, Runner, Service } from '@vernal/boot';
  import { Transactions } from '@vernal/starter-postgres';
  import { route, Routes } from './stack.js';

  // Synchronous, so that a line is never lost to a kill.
  const print = (line) => writeSync(1, line + '\\n');

  async function steps(id, query, nested) {
    const [from, to, cents, pause, fault] = createHash('md5').update(process.env.SEED + id).digest();
    const legs = [[from % 50, -cents], [to % 50, cents]].sort(([a], [b]) => a - b);
    const book = async ([account, amount], leg) => {
      await query('INSERT INTO entry VALUES ($1, $2, $3, $4)', [id, leg, account, amount]);
      await query('UPDATE account SET cents = cents + $2 WHERE id = $1', [account, amount]);
    };
    const bookAndUndo = async (query) => {
      await query("INSERT INTO entry VALUES ($1, 'undone', 0, 1)", [id]);
      throw new Error('undo');
    };

    await book(legs[0], 'first');
    await sleep(pause % 40);
    switch (fault % 24) {
      case 0: throw new Error('refused');
      // Each of these failures is caught, and the second leg is skipped.
      case 1: return query('SELECT pg_sleep(2)').catch(() => {});
      case 2: return query('SELECT $1::text', [{ unserializable: 1n }]).catch(() => {});
      case 3: await sleep(1100);
    }
    await Promise.all([nested(bookAndUndo).catch(() => {}), book(legs[1], 'second')]);
  }

  ${BANKS[style]}

  @Service()
  export class Teller {
    count = 0;
    underWay = 0;
    constructor(private readonly bank: Bank) {}
    async transfer(source: string) {
      const id = source + '-' + ++this.count;
      print('begun ' + id);
      this.underWay++;
      try {
        await this.bank.transfer(id);
        print('acknowledged ' + id);
        return id;
      } catch (error) {
        const isCertain = error.message === 'refused' || /was rolled back/.test(error.message);
        print((isCertain ? 'undone ' : 'failed ') + id);
      } finally {
        this.underWay--;
      }
    }
  }

  class Due {}

  @Routes('/')
  export class Counter {
    constructor(private readonly teller: Teller) {}
    register(app) {
      route(app, 'GET', '/transfer', async () => ({ id: await this.teller.transfer('request') }));
    }
  }

  @Component()
  export class StandingOrders {
    constructor(private readonly teller: Teller, private readonly context: ApplicationContext) {}
    @Listener(Due) pay() { return this.teller.transfer('listener'); }
    @PreDestroy() stopTimer() { clearInterval(this.timer); }
    afterSingletonsInstantiated() {
      this.context.closingSignal.addEventListener('abort', () => print('closing'));
      this.timer = setInterval(() => {
        // Or a slow machine would build up a queue without end.
        if (this.teller.underWay > 8) return;
        void this.teller.transfer('timer');
        void this.context.publishEvent(new Due());
      }, 70);
    }
  }

  @Runner()
  export class Batch {
    constructor(private readonly teller: Teller, private readonly context: ApplicationContext) {}
    async run(_, signal) {
      print('ready on ' + this.context.environment.getProperty('local.server.port'));
      while (!signal.aborted) await this.teller.transfer('runner');
    }
  }`;

const pause = fc.integer({ min: 0, max: 120 });
const scenario = fc.record({
  stack: fc.constantFrom<Stack>('fastify', 'express'),
  poolSize: fc.constantFrom(4, 6, 10),
  timeout: fc.constantFrom('statement-timeout', 'query-timeout'),
  /** For each request of a client, in a cycle: after how long it leaves, if it does. */
  leaveAfter: fc.array(fc.option(fc.integer({ min: 1, max: 40 }), { freq: 2 }), { minLength: 4, maxLength: 8 }),
  killsBeforeSignal: fc.array(pause, { maxLength: 3 }),
  signalAfter: pause,
  signal: fc.constantFrom<NodeJS.Signals>('SIGTERM', 'SIGTERM', 'SIGTERM', 'SIGINT', 'SIGHUP', 'SIGKILL'),
  afterSignal: fc.constantFrom('nothing', 'nothing', 'kill a connection', 'freeze the server', 'signal again'),
  afterSignalPause: fc.integer({ min: 0, max: 20 }),
});

/** Far more than a stop takes. It is also the time-out of a phase, so a stop that waits for one in vain misses it. */
const STOP_LIMIT = 20_000;

/**
 * Gives a function that runs a bank which makes transfers from requests, a runner, a listener and a timer, and stops it
 * in the way that a seed decides. It then checks that each transfer is whole or absent, and agrees with what was said.
 */
export function createLedgerTest(style: Style) {
  const options = { starters: ['postgres'], libraries: ['kysely'] };
  const services = {} as Partial<Record<Stack, ReturnType<typeof createService>>>;

  return async (server: PostgresServer, seed: number) => {
    const plan = fc.sample(scenario, { seed, numRuns: 1, unbiased: true })[0]!;
    const freezes = plan.afterSignal === 'freeze the server';
    const database = await createLedger(server);
    const proxy = await startProxy(server);
    const service = (services[plan.stack] ??= createService(plan.stack, applicationOf(style), options));
    const phase = freezes ? 1000 : STOP_LIMIT;
    const settings = {
      'datasource.hikari.maximum-pool-size': plan.poolSize,
      [`datasource.${plan.timeout}`]: '400ms',
      'lifecycle.timeout-per-shutdown-phase': phase,
      'lifecycle.grace-period': '200ms',
    };
    const args = Object.entries(settings).map(([key, value]) => `--vernal.${key}=${value}`);
    const app = await service.start(args, { DATABASE_URL: proxy.url, PGAPPNAME: 'bank', SEED: String(seed) });
    const killConnections = (limit: number | 'ALL') =>
      database.query(`SELECT pg_terminate_backend(pid) FROM (
        SELECT pid FROM pg_stat_activity WHERE application_name = 'bank' ORDER BY xact_start LIMIT ${limit}) AS oldest`);

    try {
      const answered = Promise.all([0, 1].map((offset) => sendRequests(app, plan.leaveAfter, offset)));
      for (const source of SOURCES) await app.waitFor(new RegExp(`^acknowledged ${source}`, 'm'));
      for (const delay of plan.killsBeforeSignal) await sleep(delay).then(() => killConnections(1));
      await sleep(plan.signalAfter);

      app.child.kill(plan.signal);
      const stopped = Promise.race([app.exited, sleep(STOP_LIMIT, 'too late' as const, { ref: false })]);
      await sleep(plan.afterSignalPause);
      if (freezes) proxy.freeze();
      if (plan.afterSignal === 'kill a connection') await killConnections(1);
      if (plan.afterSignal === 'signal again') app.child.kill('SIGTERM');
      const exit = await stopped;
      if (exit === 'too late') throw new Error(`The process did not end in time:\n${app.output.stdout.slice(-2000)}`);

      proxy.thaw();
      await eventually(async () => expect((await killConnections('ALL')).rows).toEqual([]));
      await expectLedgerToMatch(database, exit.stdout, (await answered).flat());
      expect(exit.stderr).toBe('');
      if (plan.signal !== 'SIGKILL' && !freezes && plan.afterSignal !== 'signal again') expectAllFinished(exit.stdout);
    } finally {
      app.child.kill('SIGKILL');
      await database.end();
    }
  };
}

async function createLedger({ url }: PostgresServer) {
  const database = new Client({ connectionString: url });
  await database.connect();
  await database.query(`
    DROP TABLE IF EXISTS account, entry;
    CREATE TABLE account AS SELECT generate_series(0, 49) AS id, 0 AS cents;
    CREATE TABLE entry (transfer text, leg text, account int, cents int)`);
  return database;
}

/** Sends requests until the process ends, and gives the transfers that it was told had been made. */
async function sendRequests(app: RunningService, leaveAfter: (number | null)[], offset: number) {
  const made: string[] = [];
  for (let index = offset; app.child.exitCode === null && app.child.signalCode === null; index++) {
    // Every so often it stays, or a slow machine might never let a request arrive.
    const limit = index % 5 === 0 ? null : leaveAfter[index % leaveAfter.length];
    const answer = await app.get('/transfer', { signal: limit ? AbortSignal.timeout(limit) : null }).catch(() => {});
    if (answer?.body.id) made.push(answer.body.id);
    await sleep(25);
  }
  return made;
}

function idsOf(output: string, word: string) {
  return [...output.matchAll(new RegExp(`^(?:${word}) (\\S+)$`, 'gm'))].map(([, id]) => id!);
}

async function expectLedgerToMatch(database: Client, output: string, answered: string[]) {
  const rowsOf = async (sql: string) => (await database.query(sql)).rows;
  const transfers = await rowsOf(`
    SELECT transfer, string_agg(leg, ' ' ORDER BY leg) AS legs, sum(cents)::int AS cents FROM entry GROUP BY transfer`);
  const wrongBalances = await rowsOf(`
    SELECT * FROM account WHERE cents <> (SELECT coalesce(sum(cents), 0) FROM entry WHERE entry.account = account.id)`);
  const stored = new Set(transfers.map(({ transfer }) => transfer));

  expect(transfers.filter(({ legs, cents }) => legs !== 'first second' || cents !== 0)).toEqual([]);
  expect(wrongBalances).toEqual([]);
  expect([...idsOf(output, 'acknowledged'), ...answered].filter((id) => !stored.has(id))).toEqual([]);
  expect(idsOf(output, 'undone').filter((id) => stored.has(id))).toEqual([]);
}

/** An orderly stop lets every transfer that had begun come to its end. */
function expectAllFinished(output: string) {
  expect(output).toMatch(/^closing$/m);
  const finished = new Set(idsOf(output, 'acknowledged|undone|failed'));
  expect(idsOf(output.split(/^closing$/m)[0]!, 'begun').filter((id) => !finished.has(id))).toEqual([]);
}
