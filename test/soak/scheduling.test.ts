import { expectOneRunPerFiring } from '../../packages/starter-scheduling/test/support/replicas.js';
import { startPostgres, startRedis } from '../support/servers.js';

test.each([
  ['postgres', startPostgres],
  ['redis', startRedis],
] as const)('a locked job runs once each second for a minute on %s, while replicas die', async (store, startServer) => {
  const { url } = await startServer();

  const { runCount, faultCount } = await expectOneRunPerFiring(store, url, 60_000);

  // Each holder that is killed costs the firings of one lease.
  expect(faultCount).toBeGreaterThan(5);
  expect(runCount).toBeGreaterThan(25);
});
