import { resolve } from 'node:path';

/** The file that Node was told to run. It is read each time, so a tool that loads an entry file can stand aside. */
export function findEntryFile(): string | undefined {
  try {
    return process.argv[1] === undefined ? undefined : require.resolve(resolve(process.argv[1]));
  } catch {
    return undefined;
  }
}
