import { type LogLevel, UsageError } from '@vernal/core';
import { type LoggerLevel, LogLevels } from '../api/log-levels.js';

/** A level, or `off`. */
export type Threshold = LogLevel | 'off';

/** The levels as numbers, to compare them. */
export const LEVEL_RANKS = { trace: 0, debug: 1, info: 2, warn: 3, error: 4, off: 5 } as const;

const ROOT = 'root';
/** An application may build logger names from data, so the list of names has a limit. */
const MAX_LOGGER_NAMES = 10_000;

/** The log levels of one run. */
export class LevelRegistry extends LogLevels {
  /** Increases with each change, so that a logger knows when the level that it has cached is out of date. */
  version = 0;
  /** Keyed by normalized name. */
  readonly #levels = new Map<string, { readonly name: string; readonly level: Threshold }>();
  readonly #loggerNames = new Set<string>();
  readonly #listeners = new Set<() => void>();

  /** Records a logger's name for {@link list}. */
  addLoggerName(name: string): void {
    if (this.#loggerNames.size < MAX_LOGGER_NAMES) this.#loggerNames.add(name);
  }

  /** The level of the longest dotted prefix that has one. */
  levelOf(name: string): Threshold {
    for (const parts = name.split('.'); parts.length > 0; parts.pop()) {
      const entry = this.#levels.get(normalize(parts.join('')));
      if (entry) return entry.level;
    }
    return this.#levels.get(ROOT)?.level ?? 'info';
  }

  list(): LoggerLevel[] {
    // A logger's own spelling replaces that of a setting, which may come from a variable such as `ORDER_SERVICE`.
    const loggerKeys = new Set(Array.from(this.#loggerNames, normalize));
    const configured = [...this.#levels].filter(([key]) => !loggerKeys.has(key)).map(([, { name }]) => name);
    const names = [...this.#loggerNames, ...configured].filter((name) => normalize(name) !== ROOT);
    return [ROOT, ...names.sort()].map((name) => this.get(name));
  }

  get(name: string): LoggerLevel {
    const key = normalize(name);
    const effectiveLevel = this.levelOf(name);
    return { name, configuredLevel: key === ROOT ? effectiveLevel : this.#levels.get(key)?.level, effectiveLevel };
  }

  set(name: string, level: Threshold | undefined): void {
    if (level !== undefined && !Object.hasOwn(LEVEL_RANKS, level)) {
      throw new UsageError(`"${level}" is not a log level. The levels are ${Object.keys(LEVEL_RANKS).join(', ')}.`);
    }
    if (level === undefined) this.#levels.delete(normalize(name));
    else this.#levels.set(normalize(name), { name, level });
    this.version++;
    for (const listener of this.#listeners) listener();
  }

  onChange(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }
}

/** Case and punctuation are ignored, so that `LOGGING_LEVEL_ORDER_SERVICE` applies to `OrderService`. */
function normalize(name: string): string {
  return name.toLowerCase().replace(/[-_.]/g, '');
}
