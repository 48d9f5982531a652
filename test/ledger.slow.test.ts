import { createLedgerTest, styles } from './support/ledger.js';
import { type PostgresServer, startPostgres } from './support/servers.js';

let server: PostgresServer;
beforeAll(async () => {
  server = await startPostgres();
});

// The first few of the seeds that test/soak/ledger.test.ts runs.
describe.each(styles)('a ledger that is written through %s', (style) => {
  const stopAndCheck = createLedgerTest(style);

  test.each([1, 2, 3])('balances after the stop of seed %i', (seed) => stopAndCheck(server, seed));
});
