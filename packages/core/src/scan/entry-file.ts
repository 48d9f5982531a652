import { resolve } from 'node:path';

/** The file that Node was told to run. It is not cached, because a tool that loads an application may change `argv`. */
export function findEntryFile(): string | undefined {
  try {
    return process.argv[1] === undefined ? undefined : require.resolve(resolve(process.argv[1]));
  } catch {
    return undefined;
  }
}
