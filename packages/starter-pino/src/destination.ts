import { once } from 'node:events';
import { appendFileSync, closeSync, openSync } from 'node:fs';
import type { transport as createTransport } from 'pino';

type Transport = ReturnType<typeof createTransport>;

/** Where pino's lines go: to a transport or else standard output, and to a file if one is named. */
export class Destination {
  /** While this is set, lines are kept from standard output, because the console has shown them in another form. */
  skipsConsole = false;
  #transport: Transport | undefined;
  #descriptor: number | undefined;
  #hasReportedWriteError = false;

  constructor(
    private readonly file: string | undefined,
    transport: Transport | undefined,
  ) {
    this.#descriptor = file === undefined ? undefined : openSync(file, 'a');
    this.#transport = transport?.on('error', (error: Error) => {
      if (this.#transport) console.error(`The pino transport failed, so lines go to standard output: ${error.message}`);
      this.#transport = undefined;
    });
  }

  write(line: string): void {
    if (this.#transport) this.#transport.write(line);
    else if (!this.skipsConsole) process.stdout.write(line, ignoreClosedPipe);
    if (this.file === undefined) return;
    try {
      appendFileSync(this.#descriptor ?? this.file, line);
    } catch (error) {
      // A full disk must not make every call of a logger throw.
      if (!this.#hasReportedWriteError) console.error(`The log file ${this.file} cannot be written: ${String(error)}`);
      this.#hasReportedWriteError = true;
    }
  }

  /** Pino sends its configuration this way, and a transport waits for it. */
  emit(event: string, message: unknown): void {
    this.#transport?.emit(event, message);
  }

  flush(): void {
    this.#transport?.flushSync();
  }

  /** Ends the transport's thread. Later lines go to standard output, and still to the file. */
  async close(): Promise<void> {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    const transport = this.#transport;
    this.#descriptor = this.#transport = undefined;
    if (!transport) return;
    const closed = once(transport, 'close');
    // Pino has told Node not to wait for the thread. The method is missing from its declarations.
    (transport as Transport & { ref(): void }).ref();
    transport.end();
    await closed;
  }
}

function ignoreClosedPipe(error?: Error | null): void {
  if (error && process.stdout.listenerCount('error') === 0) process.stdout.once('error', () => {});
}
