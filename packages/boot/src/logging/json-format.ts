import { describeDetails, type LoggedError } from './details.js';
import { escapeControls } from './terminal.js';
import type { LogFormat, LogRecord } from '../api/logging-system.js';

interface Line extends Pick<LogRecord, 'level' | 'name' | 'message'> {
  readonly time: string;
  readonly service: string | undefined;
  readonly error: LoggedError | undefined;
}

const LAYOUTS: Record<LogFormat, (line: Line) => object> = {
  json: ({ time, level, name, message, service, error }) => ({ time, level, logger: name, message, service, error }),
  ecs: ({ time, level, name, message, service, error }) => ({
    '@timestamp': time,
    log: { level: level.toUpperCase(), logger: name },
    process: { pid: process.pid },
    service: service && { name: service },
    message,
    error: error && { type: error.type, message: error.message, stack_trace: error.stack },
    ecs: { version: '8.11' },
  }),
  logstash: ({ time, level, name, message, error }) => ({
    '@timestamp': time,
    '@version': '1',
    message,
    logger_name: name,
    level: level.toUpperCase(),
    stack_trace: error?.stack,
  }),
};

/** Formats each record as one line of JSON. A field that has the name of a standard field gets an underscore. */
export function jsonFormatter(format: LogFormat, service: string | undefined): (record: LogRecord) => string {
  return ({ time, level, name, message, details }) => {
    const { error, fields } = describeDetails(details);
    const standard = LAYOUTS[format]({ time: new Date(time).toISOString(), level, name, message, service, error });
    const isTaken = (key: string): boolean => Object.hasOwn(standard, key) && Reflect.get(standard, key) !== undefined;
    const added = Object.fromEntries(fields.map(([key, value]) => [isTaken(key) ? `_${key}` : key, value]));
    return escapeControls(JSON.stringify({ ...standard, ...added }));
  };
}
