import { closeSync, mkdirSync, openSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { type Environment, InvalidPropertyError, oneOf } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import type { ApplicationRun } from '../api/application-run.js';
import type { LoggingSettings } from '../api/logging-system.js';
import type { BootstrapOptions } from '../api/options.js';
import type { BootProperties } from '../binding/boot-properties.js';
import { isSwitchedOn } from '../config/switches.js';
import type { LevelRegistry } from './level-registry.js';
import { LoggingProperties } from './logging-properties.js';

/** What logging needs from a run. */
export interface LoggingInputs extends Pick<ApplicationRun, 'args' | 'cwd' | 'debug' | 'env' | 'factoriesLoader'> {
  readonly environment: Environment;
  readonly properties: BootProperties;
  readonly options: Pick<BootstrapOptions, 'divertLog'>;
  /** How long to wait for the log to be flushed, in milliseconds. */
  readonly flushTimeoutMs: number;
}

/** Reads the settings for a logging system, and fills `levels`. With `isLenient`, invalid settings are skipped. */
export function readLoggingSettings(
  inputs: LoggingInputs,
  levels: LevelRegistry,
  { isLenient = false } = {},
): LoggingSettings {
  const { level, file, structured } = inputs.properties.get(LoggingProperties);
  const isDiverted = inputs.options.divertLog !== undefined;
  const read = <T>(work: () => T): T | undefined => {
    try {
      return work();
    } catch (error) {
      if (isLenient) return undefined;
      throw error;
    }
  };
  if (isDiverted) levels.set('root', 'trace');
  else applyLevels(inputs, level, levels);
  return {
    environment: inputs.environment,
    consoleFormat: structured.format.console || undefined,
    fileFormat: structured.format.file || undefined,
    color: read(() => isColourEnabled(inputs)) ?? false,
    levelOf: (name) => levels.levelOf(name),
    file: isDiverted ? undefined : read(() => prepareFile(inputs, file)),
  };
}

function isColourEnabled({ environment, env }: LoggingInputs): boolean {
  const ansi = environment.getProperty('vernal.output.ansi.enabled', oneOf('detect', 'always', 'never')) ?? 'detect';
  return ansi === 'detect' ? process.stdout.isTTY && !env.NO_COLOR && env.TERM !== 'dumb' : ansi === 'always';
}

function applyLevels(inputs: LoggingInputs, configured: LoggingProperties['level'], levels: LevelRegistry): void {
  // In reverse, because of two spellings of one name the first comes from the source with the higher precedence.
  for (const [name, level] of Object.entries(configured).reverse()) {
    levels.set(name, level === 'fatal' ? 'error' : level === 'false' ? 'off' : level);
  }
  if (isSwitchedOn('trace', inputs)) levels.set('vernal', 'trace');
  else if (inputs.debug && levels.levelOf('vernal') !== 'trace') levels.set('vernal', 'debug');
}

function prepareFile(
  { cwd, environment }: LoggingInputs,
  { name, path }: LoggingProperties['file'],
): string | undefined {
  const [key, value] = name ? ['logging.file.name', name] : ['logging.file.path', path];
  if (!value) return undefined;
  const file = resolve(cwd, name || join(value, 'vernal.log'));
  try {
    mkdirSync(dirname(file), { recursive: true });
    closeSync(openSync(file, 'a'));
    return file;
  } catch (cause) {
    const origin = environment.getOrigin(key);
    const advice = `The system said: ${messageOf(cause)}`;
    throw new InvalidPropertyError({ key, reason: 'must be a path that can be written', value, origin, advice, cause });
  }
}
