import { fork } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CommandError } from '../errors.js';
import { displayPath } from '../output/files.js';
import { oneLine, printError } from '../output/terminal.js';
import { type ProbeMessage, type ProgressMessage, type Request, REQUEST_VARIABLE } from '../probe/protocol.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** How much of the application's standard error is kept, counted from its end. */
const MAX_OUTPUT_LENGTH = 20_000;

/** Runs the entry file as Node's main module with the probe preloaded, and gives what the probe found. */
export async function runProbe(request: Request, args: readonly string[], seconds: number): Promise<unknown> {
  const folder = mkdtempSync(join(tmpdir(), 'vernal-cli-'));
  try {
    const requestFile = join(folder, 'request.json');
    writeFileSync(requestFile, JSON.stringify(request));
    return await supervise(request, requestFile, args, seconds);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function supervise(request: Request, requestFile: string, args: readonly string[], seconds: number) {
  const { entry, sources, compiler } = request;
  // Any `--import` makes Node load the main file with the ES module loader, whatever its package says.
  const asModule = compiler || sources[entry]?.format === 'module' ? ['--import', 'node:module'] : [];
  const child = fork(entry, args, {
    execArgv: ['--enable-source-maps', '--require', require.resolve('#preload'), ...asModule],
    env: { ...process.env, ...compiler?.env, [REQUEST_VARIABLE]: requestFile },
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });
  let result: unknown;
  let output = '';
  let stoppedBecause: string | undefined;

  // A process that the application started may hold the pipe open, so it is not read to its end.
  const stop = (reason: string): void => {
    stoppedBecause = reason;
    child.kill('SIGKILL');
    child.stderr!.destroy();
  };
  const interrupt = (signal: string): void => stop(`was stopped by ${signal}.`);
  const timer = setTimeout(stop, seconds * 1000, `did not finish loading in ${seconds} s. --timeout allows longer.`);
  for (const signal of SIGNALS) process.on(signal, interrupt);
  child.stderr!.setEncoding('utf8').on('data', (text: string) => (output = (output + text).slice(-MAX_OUTPUT_LENGTH)));
  child.on('message', (message: Partial<ProbeMessage> | null) => (result ??= message?.vernalResult));
  child.on('message', (message: Partial<ProgressMessage> | null) => {
    if (!message?.vernalProgress) return;
    clearTimeout(timer);
    if (message.vernalProgress.text) printError(oneLine(message.vernalProgress.text));
  });
  child.on('exit', () => result && child.stderr!.destroy());

  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => {
      if (result) return resolve(result);
      const ending =
        code === 0
          ? 'ended without starting an application. Name the file that calls bootstrap().'
          : `ended with ${signal ?? `exit code ${code}`} while it was loading.`;
      reject(new CommandError(`${displayPath(entry)} ${stoppedBecause ?? ending}\n\n${output}`.trimEnd()));
    });
  }).finally(() => {
    clearTimeout(timer);
    for (const signal of SIGNALS) process.off(signal, interrupt);
  });
}
