// Node runs this before the application's main file. It attaches the probe: the code that inspects the application.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { probeBuild } from './probe/build.js';
import { installLoaders } from './probe/loaders.js';
import { probeMigrate } from './probe/migrate.js';
import { probePlan } from './probe/plan.js';
import { type Boot, Probe, type ProbeSteps } from './probe/probe.js';
import { type Request, REQUEST_VARIABLE } from './probe/protocol.js';
import { probeScan } from './probe/scan.js';

const requestFile = process.env[REQUEST_VARIABLE];
// The application must not see it, and neither must its workers and forks, which inherit this preload.
delete process.env[REQUEST_VARIABLE];
if (requestFile !== undefined) attach(JSON.parse(readFileSync(requestFile, 'utf8')) as Request);

function attach(request: Request): void {
  process.on('disconnect', () => process.exit(1));
  process.channel?.unref();
  installLoaders(request);

  const { entry, bootPackages } = request;
  let isClaimed = false;
  for (const bootPackage of bootPackages) {
    const boot = createRequire(entry)(bootPackage) as Boot;
    const probe = new Probe(boot, bootPackage);
    probe.watch(stepsOf(probe, request), () => !isClaimed && (isClaimed = true));
  }
}

function stepsOf(probe: Probe, { query, entry }: Request): ProbeSteps {
  if (query.stage === 'migrate') return probeMigrate(probe, query);
  if (query.stage === 'scan') return probeScan(probe, entry);
  return query.stage === 'plan' ? probePlan(probe, query, entry) : probeBuild(probe, query, entry);
}
