import type { Environment } from '@vernal/core';
import type { ApplicationRun } from '../api/application-run.js';
import { MainProperties } from '../api/main-properties.js';
import type { BootstrapOptions } from '../api/options.js';
import type { BootProperties } from '../binding/boot-properties.js';
import { configFileNamesOf } from '../config/files/load-config-files.js';
import type { Package } from '../factories/packages.js';

/** What the start-up lines need from a run. */
export interface StartupInfoInputs extends Pick<ApplicationRun, 'name' | 'cwd' | 'getLogger'> {
  readonly options: Pick<BootstrapOptions, 'parent'>;
  readonly environment: Environment;
  readonly properties: BootProperties;
  readonly package: Package | undefined;
}

/** Logs what is starting. A child application does not, because its parent has. */
export function logStarting(run: StartupInfoInputs): void {
  if (run.options.parent || !isEnabled(run)) return;
  const { bun, node } = process.versions;
  const title = [run.name, run.package?.json.version].filter(Boolean).join(' ');
  const runtime = bun ? `Bun ${bun}` : `Node.js ${node}`;
  run.getLogger(run.name).info(`Starting ${title} on ${runtime} with PID ${process.pid} in ${run.cwd}`);
}

/** Logs the profiles and the config files. `configured` are those that were active when the config files were read. */
export function logProfiles(run: StartupInfoInputs, configured: readonly string[]): void {
  if (run.options.parent || !isEnabled(run)) return;
  const logger = run.getLogger(run.name);
  const { activeProfiles, defaultProfiles } = run.environment;
  logger.info(
    activeProfiles.length > 0
      ? `Active profiles: ${activeProfiles.join(', ')}`
      : `No active profile. Default profiles: ${defaultProfiles.join(', ') || 'none'}`,
  );
  const files = configFileNamesOf(run.environment);
  if (files.length > 0) logger.info(`Config files, highest precedence first: ${files.join(', ')}`);
  const late = activeProfiles.filter((profile) => !configured.includes(profile));
  if (late.length > 0) {
    logger.info(`No config file is loaded for ${late.join(', ')}, which became active after the files were read`);
  }
}

/** Logs how long the start took. */
export function logStarted(run: StartupInfoInputs, timeTaken: number): void {
  if (!isEnabled(run)) return;
  const [seconds, uptime] = [timeTaken / 1000, process.uptime()].map((each) => each.toFixed(3));
  run.getLogger(run.name).info(`Started ${run.name} in ${seconds} seconds (process running for ${uptime})`);
}

function isEnabled({ properties }: StartupInfoInputs): boolean {
  return properties.get(MainProperties).logStartupInfo;
}
