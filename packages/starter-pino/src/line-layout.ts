import type { LogFormat, LoggedError } from '@vernal/boot';
import type { LoggerOptions } from 'pino';

/** The field names of one `logging.structured.format`. */
export interface LineLayout {
  readonly options: LoggerOptions;
  /** The field that holds the logger's name. */
  readonly nameKey: string;
  /** The fields that every line may have, which those of a caller must not replace. */
  readonly reserved: readonly string[];
  fieldsOf(error: LoggedError): object;
}

/** The layout of a format. `now` gives the time of the line being written. */
export function lineLayoutOf(format: LogFormat, service: string | undefined, now: () => number): LineLayout {
  const timestamp = (): string => `,"@timestamp":"${new Date(now()).toISOString()}"`;
  const level = (key: string) => ({ level: (label: string) => ({ [key]: label.toUpperCase() }) });
  switch (format) {
    case 'json': {
      const hostname = (require('node:os') as typeof import('node:os')).hostname();
      return {
        options: { base: { pid: process.pid, hostname, service }, timestamp: () => `,"time":${now()}` },
        nameKey: 'name',
        reserved: ['level', 'time', 'pid', 'hostname', 'name', 'msg', ...(service ? ['service'] : [])],
        fieldsOf: (err) => ({ err }),
      };
    }
    case 'ecs': {
      const base = { 'process.pid': process.pid, 'service.name': service, 'ecs.version': '8.11' };
      return {
        options: { base, timestamp, messageKey: 'message', formatters: level('log.level') },
        nameKey: 'log.logger',
        reserved: ['@timestamp', 'message', 'log.level', 'log.logger', ...Object.keys(base)],
        fieldsOf: ({ type, message, stack }) => ({ error: { type, message, stack_trace: stack } }),
      };
    }
    case 'logstash':
      return {
        options: { base: { '@version': '1' }, timestamp, messageKey: 'message', formatters: level('level') },
        nameKey: 'logger_name',
        reserved: ['@timestamp', '@version', 'message', 'level', 'logger_name'],
        fieldsOf: ({ stack }) => ({ stack_trace: stack }),
      };
  }
}
