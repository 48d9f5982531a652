import { type ChildProcess, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Duplex } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { TSCONFIG_VARIABLE } from '../node/registration.js';
import { CONTROL_FD, DEV_VARIABLE, LOADED_FILES_FD } from './protocol.js';

/** How the application is run. Paths are real and absolute. */
export interface DevOptions {
  readonly entry: string;
  /** The application's own arguments. */
  readonly args: readonly string[];
  /** Flags for Node.js, such as `--inspect`. */
  readonly nodeArgs: readonly string[];
  readonly tsconfig: string | undefined;
}

const HAS_GROUPS = process.platform !== 'win32';

/** One run of the application. Node.js and the compiler load at once, and the application only after {@link start}. */
export class ApplicationProcess {
  /** Gives the exit code or the signal. */
  readonly ended: Promise<number | string>;
  hasEnded = false;
  readonly #child: ChildProcess;

  constructor({ entry, args, nodeArgs, tsconfig }: DevOptions, onLoad: (file: string) => void) {
    const preload = pathToFileURL(require.resolve('#dev-preload')).href;
    const child = spawn(process.execPath, [...nodeArgs, '--import', preload, entry, ...args], {
      env: { ...process.env, [DEV_VARIABLE]: '1', [TSCONFIG_VARIABLE]: tsconfig },
      stdio: ['inherit', 'inherit', 'inherit', 'pipe', 'pipe'],
      // In a group of its own it gets Ctrl-C once, from here, and what it has started can be ended with it.
      detached: HAS_GROUPS,
    });
    this.#child = child;
    this.#pipe(CONTROL_FD);
    createInterface(this.#pipe(LOADED_FILES_FD)).on('line', onLoad).on('error', ignore);
    this.ended = new Promise((resolve) => {
      child.on('error', (error) => resolve(error.message));
      child.on('exit', (code, signal) => {
        this.hasEnded = true;
        this.kill();
        resolve(code ?? signal!);
      });
    });
  }

  /** Lets it run the application's main file. */
  start(): void {
    (this.#child.stdio[CONTROL_FD] as Duplex).write('\n');
  }

  /** Asks the application to stop. */
  stop(signal: NodeJS.Signals): void {
    this.#child.kill(signal);
  }

  /** Ends it at once, with every process that it has started. */
  kill(): void {
    try {
      if (HAS_GROUPS) process.kill(-this.#child.pid!, 'SIGKILL');
      else this.#child.kill('SIGKILL');
    } catch {
      // None is left.
    }
  }

  #pipe(descriptor: number): Duplex {
    return (this.#child.stdio[descriptor] as Duplex).on('error', ignore);
  }
}

/** A pipe breaks when the process ends, which `ended` reports. */
function ignore(): void {}
