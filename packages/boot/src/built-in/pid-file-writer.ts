import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type ApplicationContext, InvalidPropertyError } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import { ApplicationStartedEvent } from '../api/events/application-events.js';
import type { ApplicationRun } from '../api/application-run.js';

interface Inputs extends Pick<ApplicationRun, 'cwd' | 'logger'> {
  readonly context: ApplicationContext | undefined;
}

const KEY = 'vernal.pid.file';

/**
 * Writes the process id to the file that `vernal.pid.file` names. It waits for the start, so that a second instance
 * which fails on a port in use does not overwrite the file of the first.
 */
export class PidFileWriter {
  readonly isInfrastructure = true;

  constructor(private readonly run: Inputs) {}

  onApplicationEvent(event: object): void {
    const { context } = this.run;
    if (event instanceof ApplicationStartedEvent && event.context === context && !context.parent) this.#write(context);
  }

  #write({ environment, closed }: ApplicationContext): void {
    const value = environment.getProperty(KEY);
    if (!value) return;
    const file = resolve(this.run.cwd, value);
    try {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, `${process.pid}\n`);
    } catch (cause) {
      const advice = `The system said: ${messageOf(cause)}`;
      const facts = { key: KEY, value, origin: environment.getOrigin(KEY), advice, cause };
      const error = new InvalidPropertyError({ ...facts, reason: 'must be a path that can be written' });
      if (environment.getProperty('vernal.pid.fail-on-write-error', Boolean)) throw error;
      return this.run.logger.warn(`The PID file ${file} cannot be written: ${messageOf(cause)}`);
    }
    const remove = (): void => {
      process.off('exit', remove);
      try {
        if (Number(readFileSync(file, 'utf8')) === process.pid) rmSync(file);
      } catch {
        // The file has already been removed.
      }
    };
    process.on('exit', remove);
    void closed.then(remove);
  }
}
