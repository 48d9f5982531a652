import { vernal } from '../../packages/cli/test/support.js';
import { createDatabase } from '../../packages/starter-migrations/test/support/databases.js';
import { createReplicaTest } from '../../packages/starter-migrations/test/support/replicas.js';
import { projectWith } from '../support/data.js';
import { type PostgresServer, startPostgres } from '../support/servers.js';

/** 100 seeds for each database. `MIGRATION_SEEDS=17-40` runs a part of them. */
const [first = 1, last = first] = (process.env.MIGRATION_SEEDS ?? '1-100').split('-').map(Number);
const seeds = Array.from({ length: last - first + 1 }, (_, index) => first + index);

let server: PostgresServer;
beforeAll(async () => {
  server = await startPostgres();
});

const startAndKill = createReplicaTest();

describe.each(['postgres', 'sqlite'] as const)('three replicas on %s', (kind) => {
  let kills = 0;

  test.each(seeds)('reach the right schema with seed %i', async (seed) => {
    if (await startAndKill(await createDatabase(kind, server), seed)) kills++;
  });

  // A replica that the others overtake sends few statements, and may finish before the one at which it would be killed.
  test('lose one of them in at least a third of the runs', () => {
    expect(kills).toBeGreaterThanOrEqual(Math.floor(seeds.length / 3));
  });
});

test('vernal migrate lets a migration outlast --timeout', async () => {
  const db = await createDatabase('postgres', server);
  const { directory } = projectWith(['migrations', 'postgres'], { 'db/migration/V1__slow.sql': 'SELECT pg_sleep(10)' });

  const args = ['migrate', 'dist/main.js', '--apply', '--timeout', '10'];

  expect(await vernal(directory, args, { DATABASE_URL: db.url })).toMatchObject({ code: 0 });
  expect(await db.applied()).toEqual(['V1__slow.sql']);
});
