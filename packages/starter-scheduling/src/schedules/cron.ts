import { UsageError } from '@vernal/boot';
import type { Cron } from 'croner';

/** Gives the first firing after a time, or `undefined` if there is none. Both are milliseconds since the epoch. */
export type NextFiring = (after: number) => number | undefined;

const MACROS = new Map([
  ['@YEARLY', '0 0 0 1 1 *'],
  ['@ANNUALLY', '0 0 0 1 1 *'],
  ['@MONTHLY', '0 0 0 1 * *'],
  ['@WEEKLY', '0 0 0 * * 0'],
  ['@DAILY', '0 0 0 * * *'],
  ['@MIDNIGHT', '0 0 0 * * *'],
  ['@HOURLY', '0 0 * * * *'],
]);

const WEEKDAYS = ['MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT', 'SUN'];
const BEFORE_LAST_DAY = /^L-(\d+)$/;

/** Reads an expression as Spring does. It throws a `UsageError` if the expression is wrong or never fires. */
export function parseCron(expression: string, zone: string | undefined): NextFiring {
  checkZone(zone);
  let next: NextFiring;
  try {
    next = compile(fieldsOf(expression), zone);
  } catch (cause) {
    const reason = (cause as Error).message.replace(/^CronPattern: |\.$/g, '');
    throw new UsageError(`The cron expression "${expression}" is wrong: ${reason}.`, { cause });
  }
  if (next(Date.UTC(2000, 0)) === undefined) {
    throw new UsageError(`The cron expression "${expression}" matches no date. To switch a task off, write "-".`);
  }
  return next;
}

function checkZone(timeZone: string | undefined): void {
  try {
    if (timeZone !== undefined) new Intl.DateTimeFormat('en', { timeZone });
  } catch {
    throw new UsageError(`There is no time zone "${timeZone}". Write a name such as Europe/Paris or UTC.`);
  }
}

function fieldsOf(expression: string): string[] {
  const text = expression.trim().toUpperCase();
  const fields = (MACROS.get(text) ?? text).split(/\s+/);
  if (fields.length === 5) fields.unshift('0');
  if (fields.length !== 6) {
    throw new Error('it needs six fields (second, minute, hour, day, month, weekday), or five from the minute on');
  }
  // croner gives some other characters a meaning that Spring does not have.
  const wrong = fields.find(
    (field, index) => !/^[\dA-Z*,/#-]+$/.test(field) && !(field === '?' && index % 2 && index > 1),
  );
  if (wrong) throw new Error(`"${wrong}" is not allowed there`);
  return fields.map((field) => (field === '?' ? '*' : field));
}

/** croner does not know `L-3`, so each such day gets a pattern of its own. */
function compile(fields: readonly string[], timezone: string | undefined): NextFiring {
  const croner = require('croner') as typeof import('croner');
  const create = (pattern: string): Cron => new croner.Cron(pattern, { timezone, domAndDow: true, sloppyRanges: true });
  const weekdays = fields[5]!.split(',').map(toCronerWeekdays).join(',');
  const onDays = (days: readonly (string | number)[]): NextFiring =>
    nextOf(create(fields.with(3, days.join(',')).with(5, weekdays).join(' ')));

  const days = fields[3]!.split(',');
  const plainDays = days.filter((day) => !BEFORE_LAST_DAY.test(day));
  const parts = plainDays.length > 0 ? [onDays(plainDays)] : [];
  for (const day of days.filter((each) => BEFORE_LAST_DAY.test(each))) {
    const offset = Number(day.slice(2));
    if (offset > 30) throw new Error(`no month has a day ${day}`);
    const candidates = onDays([28, 29, 30, 31].map((length) => length - offset).filter((each) => each > 0));
    parts.push(onlyBeforeLastDay(offset, candidates, nextOf(create('0 0 0 * * *')), timezone));
  }
  return (after) => {
    const first = Math.min(...parts.map((next) => next(after) ?? Infinity));
    return first === Infinity ? undefined : first;
  };
}

function nextOf(cron: Cron): NextFiring {
  return (after) => cron.nextRun(new Date(after))?.getTime();
}

/** In Spring a week runs from Monday to Sunday, which matters for steps, and a range may also begin with Sunday. */
function toCronerWeekdays(part: string): string {
  return part
    .replace(/MON|TUE|WED|THU|FRI|SAT|SUN/g, (name) => String(WEEKDAYS.indexOf(name) + 1))
    .replace(/^7-/, '0-')
    .replace(/^\*\//, '1/')
    .replace(/^(\d)\//, '$1-7/');
}

function onlyBeforeLastDay(
  offset: number,
  nextCandidate: NextFiring,
  nextMidnight: NextFiring,
  timeZone: string | undefined,
): NextFiring {
  const format = new Intl.DateTimeFormat('en-US', { timeZone, year: 'numeric', month: 'numeric', day: 'numeric' });
  const isMatch = (time: number): boolean => {
    const [month, day, year] = format.format(time).split('/').map(Number) as [number, number, number];
    return day === new Date(Date.UTC(year, month, 0)).getUTCDate() - offset;
  };
  return (after) => {
    let time = nextCandidate(after);
    // The rarest match, a leap day on one weekday, comes within 40 years of four candidates each.
    for (let attempts = 200; time !== undefined && attempts > 0; attempts--) {
      if (isMatch(time)) return time;
      time = nextCandidate(nextMidnight(time)! - 1);
    }
    return undefined;
  };
}
