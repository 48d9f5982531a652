/** Writes to standard output, or to another of the process's streams. As with `console.log`, a closed pipe is not an error. */
export function print(text: string, stream: NodeJS.WriteStream = process.stdout): void {
  stream.write(text, ignoreClosedPipe(stream));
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
