import { Duration, type Environment, UsageError } from '@vernal/boot';
import { type NextFiring, parseCron } from './cron.js';

/** The options of `@Scheduled`. A time is a duration such as `'30s'`, or milliseconds. Texts may hold `${placeholders}`. */
export interface ScheduledOptions {
  /** Second, minute, hour, day, month and weekday, or five fields from the minute on. `-` switches the schedule off. */
  readonly cron?: string;
  /** The time zone of `cron`, such as `Europe/Paris`. The default is the machine's. */
  readonly zone?: string;
  /** The time from the end of one run to the start of the next. */
  readonly fixedDelay?: string | number;
  /** The time between the starts of two runs. */
  readonly fixedRate?: string | number;
  /** The time before the first run. If it is the only time given, the task runs once. */
  readonly initialDelay?: string | number;
  /** The task's name in logs, in its lock and for `ScheduledTasks.run`. The default is `Class.method`. */
  readonly name?: string;
  /** Runs each firing on one replica only, through the application's PostgreSQL or Redis. */
  readonly lock?: boolean;
}

/** What a schedule's next firing depends on. All are milliseconds on one clock. */
export interface History {
  /** When the application became ready. */
  readonly readyAt: number;
  /** When the latest run was due, or `-Infinity`. */
  readonly lastFiring: number;
  /** When the latest run ended, or `-Infinity`. */
  readonly lastEnd: number;
}

const OPTIONS = ['cron', 'zone', 'fixedDelay', 'fixedRate', 'initialDelay', 'name', 'lock'];

/** The checked options of one `@Scheduled`, with times in milliseconds. */
export class Schedule {
  readonly cron: string | undefined;
  readonly fixedDelay: number | undefined;
  readonly fixedRate: number | undefined;
  readonly initialDelay: number | undefined;
  readonly isLocked: boolean;
  readonly #nextCronFiring: NextFiring | undefined;
  /** A long wait asks for the same firing many times, and a cron expression is slow to evaluate. */
  #cached: { readonly after: number; readonly firing: number | undefined } | undefined;

  /** It throws if the options are wrong. */
  constructor(options: ScheduledOptions, environment: Environment) {
    checkCombination(options);
    this.cron = textOption(options, 'cron', environment)?.trim();
    this.fixedDelay = timeOption(options, 'fixedDelay', environment);
    this.fixedRate = timeOption(options, 'fixedRate', environment);
    this.initialDelay = timeOption(options, 'initialDelay', environment);
    this.isLocked = options.lock === true;
    if (this.fixedRate === 0)
      throw new UsageError(`Its fixedRate must be above 0.${originOf(options.fixedRate, environment)}`);
    if (this.cron === undefined || this.isOff) return;
    try {
      this.#nextCronFiring = parseCron(this.cron, textOption(options, 'zone', environment) || undefined);
    } catch (cause) {
      if (!(cause instanceof UsageError)) throw cause;
      throw new UsageError(cause.message + originOf(`${options.cron} ${options.zone}`, environment), { cause });
    }
  }

  /** Whether it never fires. */
  get isOff(): boolean {
    return this.cron === '-';
  }

  /** When the next run is due, which may be in the past. It is `undefined` if there is no further run. */
  next({ readyAt, lastFiring, lastEnd }: History): number | undefined {
    if (this.cron !== undefined) {
      const after = Math.max(readyAt, lastFiring, lastEnd);
      if (this.#cached?.after !== after) this.#cached = { after, firing: this.#nextCronFiring?.(after) };
      return this.#cached.firing;
    }
    const first = readyAt + (this.initialDelay ?? 0);
    if (this.fixedRate !== undefined) return Math.max(first, lastFiring + this.fixedRate);
    if (this.fixedDelay !== undefined) return Math.max(first, lastEnd + this.fixedDelay);
    return lastFiring >= readyAt ? undefined : first;
  }

  /** The time to record for a run that starts now. A fixed rate that is far behind starts afresh and does not catch up. */
  firingOf(due: number, now: number): number {
    return this.fixedRate !== undefined && now - due > this.fixedRate / 2 ? now : due;
  }
}

function checkCombination(options: ScheduledOptions): void {
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown) throw new UsageError(`It has no option "${unknown}". The options are ${OPTIONS.join(', ')}.`);
  const { cron, zone, initialDelay, lock = false } = options;
  const given = (['cron', 'fixedDelay', 'fixedRate'] as const).filter((name) => options[name] !== undefined);
  if (given.length > 1) {
    throw new UsageError(`It has ${given.join(' and ')}, but takes one schedule. Write one @Scheduled for each.`);
  }
  if (given.length === 0 && initialDelay === undefined) {
    throw new UsageError(
      "It needs cron, fixedDelay, fixedRate or initialDelay, as in @Scheduled({ fixedDelay: '30s' }).",
    );
  }
  if (cron !== undefined && initialDelay !== undefined) {
    throw new UsageError(
      'initialDelay does not apply to cron. For one more run after the start, write a second @Scheduled.',
    );
  }
  if (cron === undefined && zone !== undefined) throw new UsageError('zone applies only to cron. Remove it.');
  if (typeof lock !== 'boolean') throw new UsageError('Its option lock must be true or false.');
}

/** An option with its placeholders resolved. */
export function textOption(
  options: ScheduledOptions,
  name: 'cron' | 'zone' | 'name',
  environment: Environment,
): string | undefined {
  const value = options[name];
  if (value !== undefined && typeof value !== 'string') throw new UsageError(`Its ${name} must be a text.`);
  return value && environment.resolvePlaceholders(value);
}

function timeOption(
  options: ScheduledOptions,
  name: 'fixedDelay' | 'fixedRate' | 'initialDelay',
  environment: Environment,
): number | undefined {
  const value = options[name];
  if (value === undefined) return undefined;
  const text = environment.resolvePlaceholders(String(value));
  const milliseconds = Duration.convert(text);
  if (milliseconds !== undefined && milliseconds >= 0) return Math.ceil(milliseconds);
  const expected = milliseconds === undefined ? `must be ${Duration.expected}` : 'must not be negative';
  throw new UsageError(`Its ${name} ${expected}, but is "${text}".${originOf(value, environment)}`);
}

/** A sentence for each placeholder in an option, which says where its value is set. */
function originOf(written: unknown, environment: Environment): string {
  return [...String(written).matchAll(/\$\{([^:${}]+)/g)]
    .flatMap(([, key]) => environment.explain(key!).slice(0, 1))
    .map(({ key, origin }) => ` ${key} is set in ${String(origin)}.`)
    .join('');
}
