import { closeSync, mkdirSync, openSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { type Converter, type Environment, InvalidPropertyError, type LogLevel, mapOf, oneOf } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import type { Run } from '../run/run.js';
import { isSwitchedOn } from '../run/switches.js';
import type { LoggingSettings } from './logging-system.js';

const Level = oneOf('trace', 'debug', 'info', 'warn', 'error', 'fatal', 'off', 'false');
const Format = oneOf('json', 'ecs', 'logstash');
const SYNONYMS = { fatal: 'error', false: 'off' } as const;

/** Reads `logging.*` from an environment, which need not be the run's own. */
export function readLoggingSettings(run: Run, environment: Environment): LoggingSettings {
  const ansi = environment.getProperty('vernal.output.ansi.enabled', oneOf('detect', 'always', 'never')) ?? 'detect';
  const levelOf = readLevels(run, environment);
  const isDiverted = run.options.divertLog !== undefined;
  return {
    environment,
    consoleFormat: environment.getProperty('logging.structured.format.console', orEmpty(Format)) || undefined,
    fileFormat: environment.getProperty('logging.structured.format.file', orEmpty(Format)) || undefined,
    colour:
      ansi === 'detect' ? process.stdout.isTTY && !run.env.NO_COLOR && run.env.TERM !== 'dumb' : ansi === 'always',
    levelOf: isDiverted ? () => 'trace' : levelOf,
    file: isDiverted ? undefined : prepareFile(run, environment),
  };
}

/** An empty value takes back what a lower source has set. */
function orEmpty<T>(converter: Converter<T>): Converter<T | ''> {
  return { ...converter, convert: (text) => (text.trim() === '' ? '' : converter.convert(text)) };
}

/** A name takes the level of its longest dotted prefix that has one. Case and dashes are ignored, as in any key. */
function readLevels(run: Run, environment: Environment): LoggingSettings['levelOf'] {
  const plain = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');
  const levels = new Map<string, LogLevel | 'off'>();
  const configured = Object.entries(environment.getProperty('logging.level', mapOf(Level)) ?? {});
  for (const [name, level] of configured) {
    if (!levels.has(plain(name)))
      levels.set(plain(name), level === 'fatal' || level === 'false' ? SYNONYMS[level] : level);
  }
  if (isSwitchedOn('trace', run)) levels.set('vernal', 'trace');
  else if (run.debug) levels.set('vernal', 'debug');

  return (name) => {
    for (const parts = plain(name).split('.'); parts.length > 0; parts.pop()) {
      const level = levels.get(parts.join('.'));
      if (level) return level;
    }
    return levels.get('root') ?? 'info';
  };
}

function prepareFile({ cwd }: Run, environment: Environment): string | undefined {
  const key = environment.getProperty('logging.file.name') ? 'logging.file.name' : 'logging.file.path';
  const value = environment.getProperty(key);
  if (!value) return undefined;
  const file = resolve(cwd, key === 'logging.file.name' ? value : join(value, 'vernal.log'));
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
