import { MASK } from '@vernal/core/internal';
import { paint } from './ansi.js';
import { isSecretField, splitDetails, toJson, traceOf } from './details.js';
import type { LogRecord } from './logging-system.js';

const COLOURS = { trace: 'faint', debug: 'blue', info: 'green', warn: 'yellow', error: 'red' } as const;

/**
 * Formats lines for people. Only the start of a record reaches the left margin, so no value can forge one: a message
 * and its fields stay on one line, and a stack trace or a `report` field is set off below it.
 */
export function textFormatter(isColoured: boolean): (record: LogRecord) => string {
  return ({ time, level, name, message, details }) => {
    const { error, fields } = splitDetails(details);
    const isReport = ([key, value]: readonly [string, unknown]): boolean =>
      key === 'report' && typeof value === 'string';
    const line = [
      paint(new Date(time).toISOString(), 'faint', isColoured),
      paint(level.toUpperCase().padStart(5), COLOURS[level], isColoured),
      `${paint(escape(name), 'cyan', isColoured)}:`,
      escape(message),
      ...fields.filter((field) => !isReport(field)).map(([key, value]) => escape(`${key}=${show(key, value)}`)),
    ].join(' ');
    const blocks = [...fields.filter(isReport).map(([, text]) => text as string), ...(error ? [traceOf(error)] : [])];
    const below = blocks.flatMap((block) => block.split(/\r?\n/)).map((each) => `  | ${escape(each)}`.trimEnd());
    return [line, ...below].join('\n');
  };
}

function show(key: string, value: unknown): string {
  if (typeof value === 'string' && isSecretField(key)) return MASK;
  return typeof value === 'string' && /^[^\s"=]+$/.test(value) ? value : toJson(value);
}

/** Line breaks, and the control characters with which a value could redraw a terminal. */
function escape(text: string): string {
  return text.replace(/(?!\t)[\p{Cc}\u2028\u2029]/gu, (character) =>
    character === '\n'
      ? '\\n'
      : character === '\r'
        ? '\\r'
        : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
