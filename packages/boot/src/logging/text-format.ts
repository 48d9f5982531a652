import { MASK } from '@vernal/core/internal';
import { isSecretField, maskSecrets } from './masking.js';
import { splitDetails, toJson, traceOf } from './details.js';
import { escapeControls, paint } from './terminal.js';
import type { LogRecord } from '../api/logging-system.js';

const COLOURS = { trace: 'faint', debug: 'blue', info: 'green', warn: 'yellow', error: 'red' } as const;

/**
 * Formats records as plain text. A message and its fields stay on one line, and a stack trace or a `report` field is
 * indented below it, so no logged value can look like a record of its own.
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
      ...fields
        .filter((field) => !isReport(field))
        .map(([key, value]) => escapeControls(`${key}=${formatField(key, value)}`)),
    ].join(' ');
    const blocks = [...fields.filter(isReport).map(([, text]) => text as string), ...(error ? [traceOf(error)] : [])];
    const below = blocks
      .flatMap((block) => block.split(/\r?\n/))
      .map((each) => `  | ${escapeControls(each)}`.trimEnd());
    return [line, ...below].join('\n');
  };
}

function formatField(key: string, value: unknown): string {
  if (typeof value === 'string' && isSecretField(key)) return MASK;
  return typeof value === 'string' && /^[^\s"=]+$/.test(value) ? maskSecrets(value) : toJson(value, key);
}
