import { MASK, maskText } from '@vernal/core/internal';
import { paint } from './ansi.js';
import { isSecretField, splitDetails, toJson, traceOf } from './details.js';
import { escapeControls } from './escape.js';
import type { LogRecord } from '../api/logging-system.js';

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
      `${paint(escapeControls(name), 'cyan', isColoured)}:`,
      escapeControls(message),
      ...fields.filter((field) => !isReport(field)).map(([key, value]) => escapeControls(`${key}=${show(key, value)}`)),
    ].join(' ');
    const blocks = [...fields.filter(isReport).map(([, text]) => text as string), ...(error ? [traceOf(error)] : [])];
    const below = blocks
      .flatMap((block) => block.split(/\r?\n/))
      .map((each) => `  | ${escapeControls(each)}`.trimEnd());
    return [line, ...below].join('\n');
  };
}

function show(key: string, value: unknown): string {
  if (typeof value === 'string' && isSecretField(key)) return MASK;
  return typeof value === 'string' && /^[^\s"=]+$/.test(value) ? maskText(value) : toJson(value);
}
