import { createLedgerTest, styles } from '../support/ledger.js';
import { type PostgresServer, startPostgres } from '../support/servers.js';

/** 200 stops for each style. `LEDGER_SEEDS=17-40` runs a part of them. */
const [first = 1, last = first] = (process.env.LEDGER_SEEDS ?? '1-200').split('-').map(Number);
const seeds = Array.from({ length: last - first + 1 }, (_, index) => first + index);

let server: PostgresServer;
beforeAll(async () => {
  server = await startPostgres();
});

describe.each(styles)('a ledger that is written through %s', (style) => {
  const stopAndCheck = createLedgerTest(style);

  test.each(seeds)('balances after the stop of seed %i', (seed) => stopAndCheck(server, seed));
});
