import { appendFileSync, closeSync, openSync } from 'node:fs';
import { messageOf } from '@vernal/core/internal';
import { jsonFormatter } from './json-format.js';
import { type LogFormat, type LoggingSettings, LoggingSystem, type LogRecord } from '../api/logging-system.js';
import { flushConsole, print } from './streams.js';
import { textFormatter } from './text-format.js';

type Formatter = (record: LogRecord) => string;

/** The default logging system. It writes to standard output and, if one is named, to a file. */
export class ConsoleLoggingSystem extends LoggingSystem {
  #consoleFormatter: Formatter = textFormatter(false);
  #file: { readonly path: string; readonly format: Formatter; descriptor: number | undefined } | undefined;
  #hasReportedWriteError = false;

  initialize({ environment, file, consoleFormat, fileFormat, color }: LoggingSettings): void {
    const formatter = (format: LogFormat | undefined, isColoured: boolean): Formatter =>
      format ? jsonFormatter(format, environment.getProperty('vernal.application.name')) : textFormatter(isColoured);
    this.#consoleFormatter = formatter(consoleFormat, color);
    if (file) this.#file = { path: file, format: formatter(fileFormat, false), descriptor: openSync(file, 'a') };
  }

  write(record: LogRecord): void {
    if (!record.isPrinted) print(`${this.#consoleFormatter(record)}\n`);
    if (!this.#file) return;
    const { descriptor, path, format } = this.#file;
    try {
      appendFileSync(descriptor ?? path, `${format(record)}\n`);
    } catch (error) {
      // A full disk must not make every call of a logger throw.
      if (!this.#hasReportedWriteError) console.error(`The log file ${path} cannot be written: ${messageOf(error)}`);
      this.#hasReportedWriteError = true;
    }
  }

  flush(): Promise<void> {
    return flushConsole();
  }

  override close(): void {
    if (this.#file?.descriptor === undefined) return;
    closeSync(this.#file.descriptor);
    this.#file.descriptor = undefined;
  }
}
