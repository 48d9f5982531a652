import { InvalidPropertyError } from '@vernal/core';
import { ConfigFiles } from '../../config/files/config-files.js';
import { paint } from '../../logging/terminal.js';
import { print } from '../../logging/streams.js';
import { MainProperties } from '../../api/main-properties.js';
import type { ApplicationRun } from '../../api/application-run.js';
import type { BootProperties } from '../../binding/boot-properties.js';
import type { BootstrapOptions } from '../../api/options.js';
import type { Logging } from '../../logging/logging.js';
import { fillPlaceholders, type PlaceholderInputs, VERSION } from './placeholders.js';

/** What printing the banner needs from a run. */
export interface BannerInputs extends Pick<ApplicationRun, 'cwd' | 'logger' | 'resourceLoader'>, PlaceholderInputs {
  readonly options: Pick<BootstrapOptions, 'banner' | 'parent'>;
  readonly properties: BootProperties;
  readonly logging: Pick<Logging, 'settings'>;
}

/** Prints `banner.txt`, else the banner that was given in code, else the default. */
export function printBanner(run: BannerInputs): void {
  const { banner, parent } = run.options;
  const { consoleFormat, color = false } = run.logging.settings ?? {};
  const mode = run.properties.get(MainProperties).bannerMode ?? (banner === false || consoleFormat ? 'off' : 'console');
  if (parent || (mode !== 'console' && mode !== 'log')) return;

  const isColoured = color && mode === 'console';
  const custom = readBannerFile(run) ?? (typeof banner === 'function' ? banner(run.environment) : banner);
  const text =
    typeof custom === 'string'
      ? fillPlaceholders(custom, run, isColoured).trimEnd()
      : `${paint(':: Vernal ::', 'green', isColoured)} ${paint(VERSION, 'faint', isColoured)}`;
  if (mode === 'console') print(`${text}\n`);
  else for (const line of text.split(/\r?\n/)) run.logger.info(line);
}

function readBannerFile({ environment, resourceLoader, cwd }: BannerInputs): string | undefined {
  const key = 'vernal.banner.location';
  const value = environment.getProperty(key);
  const locations = value ? [value] : ['file:banner.txt', 'classpath:banner.txt'];
  const files = new ConfigFiles(cwd);
  const path = locations
    .map((each) => resourceLoader.getResource(each).path)
    .find((each) => files.stat(each)?.isFile());
  if (path || !value) return path && files.read(path).text;
  throw new InvalidPropertyError({ key, reason: 'must name a file', value, origin: environment.getOrigin(key) });
}
