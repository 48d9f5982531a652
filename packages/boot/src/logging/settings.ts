import { closeSync, mkdirSync, openSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InvalidPropertyError, type LogLevel, oneOf } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import type { Run } from '../run/run.js';
import { isSwitchedOn } from '../config/switches.js';
import { LoggingProperties } from './logging-properties.js';
import type { LoggingSettings } from '../api/logging-system.js';

/** Works out what the settings mean for a logging system. The lenient way leaves out those that cannot be used. */
export function readLoggingSettings(run: Run, { isLenient = false } = {}): LoggingSettings {
  const { level, file, structured } = run.properties.get(LoggingProperties);
  const isDiverted = run.options.divertLog !== undefined;
  const read = <T>(work: () => T): T | undefined => {
    try {
      return work();
    } catch (error) {
      if (isLenient) return undefined;
      throw error;
    }
  };
  return {
    environment: run.environment,
    consoleFormat: structured.format.console || undefined,
    fileFormat: structured.format.file || undefined,
    color: read(() => wantsColour(run)) ?? false,
    levelOf: isDiverted ? () => 'trace' : toLevelOf(run, level),
    file: isDiverted ? undefined : read(() => prepareFile(run, file)),
  };
}

function wantsColour({ environment, env }: Run): boolean {
  const ansi = environment.getProperty('vernal.output.ansi.enabled', oneOf('detect', 'always', 'never')) ?? 'detect';
  return ansi === 'detect' ? process.stdout.isTTY && !env.NO_COLOR && env.TERM !== 'dumb' : ansi === 'always';
}

/**
 * A name takes the level of its longest dotted prefix that has one. Case and punctuation are ignored, so
 * `LOGGING_LEVEL_ORDER_SERVICE` is for `OrderService`.
 */
function toLevelOf(run: Run, configured: LoggingProperties['level']): LoggingSettings['levelOf'] {
  const plain = (name: string): string => name.toLowerCase().replace(/[-_.]/g, '');
  const levels = new Map<string, LogLevel | 'off'>();
  for (const [name, level] of Object.entries(configured)) {
    if (!levels.has(plain(name)))
      levels.set(plain(name), level === 'fatal' ? 'error' : level === 'false' ? 'off' : level);
  }
  if (isSwitchedOn('trace', run)) levels.set('vernal', 'trace');
  else if (run.debug && (levels.get('vernal') ?? levels.get('root')) !== 'trace') levels.set('vernal', 'debug');

  return (name) => {
    for (const parts = name.split('.').map(plain); parts.length > 0; parts.pop()) {
      const level = levels.get(parts.join(''));
      if (level) return level;
    }
    return levels.get('root') ?? 'info';
  };
}

function prepareFile({ cwd, environment }: Run, { name, path }: LoggingProperties['file']): string | undefined {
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
