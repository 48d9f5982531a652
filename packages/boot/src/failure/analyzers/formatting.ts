import type { InjectionSite } from '@vernal/core';
import { chain, messageOf } from '@vernal/core/internal';
import type { SourceLocationFormatter } from '../source/location-formatter.js';

const MOST_LINES = 6;

/** The line that shows which beans lead to the last one, if any do. */
export function neededByLine(path: readonly string[]): string | undefined {
  return path.length > 1 ? `needed by: ${chain(path)}` : undefined;
}

/** The lines that say where a bean asks for something. */
export function locationsOf(site: InjectionSite, places: SourceLocationFormatter): (string | undefined)[] {
  return [places.bean(site.bean, site.point), neededByLine(site.path)];
}

/** A line for each item, cut down to what fits a screen. Wording one may read files, so the rest are only counted. */
export function listed<T>(items: readonly T[], word: (item: T, index: number) => string = String): string[] {
  if (items.length <= MOST_LINES) return items.map(word);
  return [...items.slice(0, MOST_LINES - 1).map(word), `and ${items.length - MOST_LINES + 1} more`];
}

/** An error in a line, with its class and its code where they add something: `TypeError: x is not a function`. */
export function headlineOf(error: Error): string {
  const message = messageOf(error);
  const { name, code } = error as { name?: unknown; code?: unknown };
  const kind = typeof name === 'string' && name !== '' && name !== 'Error' && name !== message ? `${name}: ` : '';
  return `${kind}${message}${typeof code === 'string' && !message.includes(code) ? ` (${code})` : ''}`;
}

/** A line for each cause whose message has not been quoted by the errors around it. */
export function causeNotes([first, ...causes]: readonly Error[]): readonly string[] {
  let said = first ? messageOf(first) : '';
  const news = causes.filter((cause) => {
    const isNew = !said.includes(messageOf(cause));
    said += `\n${messageOf(cause)}`;
    return isNew;
  });
  return listed(news, (cause) => `Caused by: ${headlineOf(cause)}`);
}
