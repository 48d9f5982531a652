import type { InjectionSite } from '@vernal/core';
import { chain, messageOf } from '@vernal/core/internal';
import type { SourceLocationFormatter } from '../source/location-formatter.js';

const MAX_LINES = 6;

/** The line that shows which beans lead to the last one, if any do. */
export function neededByLine(path: readonly string[]): string | undefined {
  return path.length > 1 ? `needed by: ${chain(path)}` : undefined;
}

/** The lines that say where a bean asks for something. */
export function locationsOf(site: InjectionSite, formatter: SourceLocationFormatter): (string | undefined)[] {
  return [formatter.formatBean(site.bean, site.point), neededByLine(site.path)];
}

/** A line for each of the first few items, and a count of the rest. Only those shown are formatted, which may read files. */
export function toLines<T>(items: readonly T[], format: (item: T, index: number) => string = String): string[] {
  if (items.length <= MAX_LINES) return items.map(format);
  return [...items.slice(0, MAX_LINES - 1).map(format), `and ${items.length - MAX_LINES + 1} more`];
}

/** An error in one line, with its class and its code where they add something: `TypeError: x is not a function`. */
export function summarize(error: Error): string {
  const message = messageOf(error);
  const { name, code } = error as { name?: unknown; code?: unknown };
  const kind = typeof name === 'string' && name !== '' && name !== 'Error' && name !== message ? `${name}: ` : '';
  return `${kind}${message}${typeof code === 'string' && !message.includes(code) ? ` (${code})` : ''}`;
}

/** A line for each cause whose message is not already part of an outer error's message. */
export function causeNotes([first, ...causes]: readonly Error[]): readonly string[] {
  let shown = first ? messageOf(first) : '';
  const unseen = causes.filter((cause) => {
    const isNew = !shown.includes(messageOf(cause));
    shown += `\n${messageOf(cause)}`;
    return isNew;
  });
  return toLines(unseen, (cause) => `Caused by: ${summarize(cause)}`);
}
