import { type PostgresServer, startPostgres } from '../../../test/support/servers.js';
import { createDatabase } from './support/databases.js';
import { createReplicaTest } from './support/replicas.js';

let server: PostgresServer;
beforeAll(async () => {
  server = await startPostgres();
});

const startAndKill = createReplicaTest();

// test/soak/migrations.test.ts runs many more seeds.
test.each([
  ['postgres', 1],
  ['postgres', 2],
  ['sqlite', 3],
] as const)('three replicas on %s reach the right schema although one is killed (seed %i)', async (kind, seed) => {
  await startAndKill(await createDatabase(kind, server), seed);
});
