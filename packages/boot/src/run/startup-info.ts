import { MainProperties } from '../api/main-properties.js';
import type { Run } from './run.js';

/** Logs what is starting, and with which profiles. A child application leaves that to its parent. */
export function logStarting(run: Run): void {
  if (run.options.parent || !run.properties.get(MainProperties).logStartupInfo) return;
  const logger = run.getLogger(run.name);
  const { bun, node } = process.versions;
  const title = [run.name, run.package?.json.version].filter(Boolean).join(' ');
  logger.info(`Starting ${title} on ${bun ? `Bun ${bun}` : `Node.js ${node}`} with PID ${process.pid} in ${run.cwd}`);

  const { activeProfiles, defaultProfiles } = run.environment;
  logger.info(
    activeProfiles.length > 0
      ? `Active profiles: ${activeProfiles.join(', ')}`
      : `No active profile. Default profiles: ${defaultProfiles.join(', ') || 'none'}`,
  );
}

/** Logs how long the start took. */
export function logStarted(run: Run, timeTaken: number): void {
  if (!run.properties.get(MainProperties).logStartupInfo) return;
  const [seconds, uptime] = [timeTaken / 1000, process.uptime()].map((each) => each.toFixed(3));
  run.getLogger(run.name).info(`Started ${run.name} in ${seconds} seconds (process running for ${uptime})`);
}
