import type { ContextSettings } from './context-options.js';

/** Runs a phase of the start as a recorded step, where anything records steps. */
export async function timed<T>({ startup }: ContextSettings, name: string, phase: () => T | Promise<T>): Promise<T> {
  const step = startup?.start(name);
  try {
    return await phase();
  } finally {
    step?.end();
  }
}
