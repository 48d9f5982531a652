import { constants } from 'node:os';
import { relativePath } from '../project/paths.js';
import { ApplicationProcess, type DevOptions } from './application-process.js';
import { SourceWatcher } from './source-watcher.js';

/** Saves that are less than this many milliseconds apart cause one restart. */
const QUIET_PERIOD = 100;
/** The process for the next run starts this long after the current one, so that the two do not compete for the CPU. */
const STANDBY_DELAY = 1000;
/** How long a stop may take. By default each phase of an orderly one has 30 s. */
const STOP_TIMEOUT = 45_000;
/** A terminal and `npm run` both pass one Ctrl-C on. */
const REPEAT_INTERVAL = 1000;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Runs an application from its sources, and restarts it as they change. It gives the exit code once it is told to stop. */
export function dev(options: DevOptions, report: (message: string) => void): Promise<number> {
  return new Promise((resolve) => new DevLoop(options, report, resolve).start());
}

class DevLoop {
  readonly #watcher: SourceWatcher;
  #current: ApplicationProcess | undefined;
  #standby: ApplicationProcess | undefined;
  /** Settles once the last process that was told to stop has ended. */
  #stopped: Promise<unknown> = Promise.resolve();
  #stopping: ApplicationProcess | undefined;
  /** Starts the application after a save, or the standby process after a start. */
  #timer: NodeJS.Timeout | undefined;
  #isRestarting = false;
  #quitAt: number | undefined;

  constructor(
    private readonly options: DevOptions,
    private readonly report: (message: string) => void,
    private readonly exit: (code: number) => void,
  ) {
    this.#watcher = new SourceWatcher(
      options.entry,
      (path, isChanged) => this.#onSave(path, isChanged),
      (error) => report(`Some changes will be missed: ${error.message}`),
    );
  }

  start(): void {
    for (const signal of SIGNALS) process.on(signal, () => void this.#quit(signal));
    this.#run();
  }

  #run(): void {
    const running = this.#standby && !this.#standby.hasEnded ? this.#standby : this.#spawn();
    [this.#current, this.#standby, this.#isRestarting] = [running, undefined, false];
    running.start();
    void running.ended.then((ending) => {
      if (this.#current !== running) return;
      this.#current = undefined;
      const how = typeof ending === 'number' ? `exit code ${ending}` : ending;
      this.report(`The application ended with ${how}. It starts again on the next save.`);
    });
    this.#timer = setTimeout(() => this.#prepareNextRun(), STANDBY_DELAY);
  }

  #prepareNextRun(): void {
    this.#watcher.refresh();
    // A debugger's port can be open in one process only.
    if (this.options.nodeArgs.length === 0) this.#standby = this.#spawn();
  }

  #spawn(): ApplicationProcess {
    return new ApplicationProcess(this.options, (file) => this.#quitAt === undefined && this.#watcher.add(file));
  }

  /** The old process stops while the burst of saves lasts. */
  #onSave(path: string, isChanged: boolean): void {
    if (!isChanged && this.#current) return;
    if (!this.#isRestarting) this.report(`${relativePath(process.cwd(), path)} changed. Restarting.`);
    this.#isRestarting = true;
    this.#stopCurrent('SIGTERM');
    clearTimeout(this.#timer);
    const timer = setTimeout(() => {
      void this.#stopped.then(() => this.#timer === timer && this.#run());
    }, QUIET_PERIOD);
    this.#timer = timer;
  }

  #stopCurrent(signal: NodeJS.Signals): void {
    const running = this.#current;
    if (!running) return;
    [this.#current, this.#stopping] = [undefined, running];
    running.stop(signal);
    const deadline = setTimeout(() => {
      this.report(`The application did not stop in ${STOP_TIMEOUT / 1000} s, and is killed.`);
      running.kill();
    }, STOP_TIMEOUT);
    this.#stopped = running.ended.finally(() => {
      clearTimeout(deadline);
      this.#stopping = undefined;
    });
  }

  async #quit(signal: NodeJS.Signals): Promise<void> {
    if (this.#quitAt !== undefined) {
      if (performance.now() - this.#quitAt > REPEAT_INTERVAL) this.#stopping?.kill();
      return;
    }
    this.#quitAt = performance.now();
    this.#watcher.close();
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#standby?.kill();
    this.#stopCurrent(signal);
    const [ending = 0] = await Promise.all([this.#stopping?.ended, this.#standby?.ended]);
    this.exit(typeof ending === 'number' ? ending : 128 + (constants.signals[ending as NodeJS.Signals] ?? 0));
  }
}
