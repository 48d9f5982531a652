/** Writes to standard output. As with `console.log`, a closed pipe is not an error. */
export function print(text: string): void {
  process.stdout.write(text, ignoreClosedPipe(process.stdout));
}

/** Finishes once all that was written to the console has left the process. */
export async function flushConsole(): Promise<void> {
  for (const stream of [process.stdout, process.stderr]) {
    if (stream.writableLength > 0)
      await new Promise((resolve) => stream.write('', (error) => resolve(ignoreClosedPipe(stream)(error))));
  }
}

function ignoreClosedPipe(stream: NodeJS.WriteStream): (error?: Error | null) => void {
  return (error) => {
    if (error && stream.listenerCount('error') === 0) stream.once('error', () => {});
  };
}
