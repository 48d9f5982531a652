import { Client } from 'pg';
import { type PostgresServer, startPostgres } from '../support/servers.js';
import { createService, stacks } from '../support/web.js';

const REQUESTS = 200;

/** Each request writes once before the signal and once after it, so a pool that closed early would show. */
const SOURCE = `
  import { Component } from '@vernal/boot';
  import { Pool } from 'pg';
  import { released, route, Routes } from './stack.js';

  @Component({ scope: 'request' })
  export class Draft { id = 0; }

  @Routes('/notes')
  export class Notes {
    underWay = 0;
    constructor(private readonly pool: Pool, private readonly draft: Draft) {}
    register(app) {
      route(app, 'POST', '/', async ({ body }) => {
        this.draft.id = body.id;
        await this.pool.query('insert into notes (id) values ($1)', [this.draft.id]);
        if (++this.underWay === ${REQUESTS}) console.log('all under way');
        await released;
        await this.pool.query('update notes set done = true where id = $1', [this.draft.id]);
        return { id: this.draft.id };
      });
    }
  }`;

let postgres: PostgresServer;
let database: Client;
beforeAll(async () => void (postgres = await startPostgres()));
beforeEach(async () => {
  database = new Client({ connectionString: postgres.url });
  await database.connect();
});
afterEach(async () => {
  await database.query('drop table notes');
  await database.end();
});

test.each(stacks)(`%s loses none of ${REQUESTS} writing requests to SIGTERM, and exits by itself`, async (stack) => {
  await database.query('create table notes (id integer primary key, done boolean default false)');
  const service = createService(stack, SOURCE, { starters: ['postgres'], libraries: ['pg'] });
  const server = await service.start([], { DATABASE_URL: postgres.url });
  const ids = Array.from({ length: REQUESTS }, (_, index) => index);
  const answers = Promise.all(ids.map((id) => server.post('/notes', { id })));
  await server.waitFor(/all under way/);

  const exited = server.stop();
  await server.refusing();
  server.release();

  expect((await answers).map(({ status, body }) => [status, body.id])).toEqual(ids.map((id) => [200, id]));
  expect(await exited).toMatchObject({ code: 0, signal: null, stderr: '' });
  const { rows } = await database.query('select id from notes where done order by id');
  expect(rows.map(({ id }) => id)).toEqual(ids);
});
