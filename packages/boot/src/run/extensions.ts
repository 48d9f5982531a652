import type { Participants } from './participants.js';
import type { Run } from './run.js';
import type { ApplicationRunListener } from './run-listener.js';

/** Builds the run listeners, listeners and initializers that the manifests list. */
export async function loadExtensions(run: Run): Promise<void> {
  const args = [run.application, run.sourceArgs, run];
  const discovered = await run.factoriesLoader.load<ApplicationRunListener>('ApplicationRunListener', { args });
  run.runListeners = [...discovered, ...run.runListeners];
  await load(run, 'ApplicationListener', run.listeners);
  await load(run, 'ApplicationContextInitializer', run.initializers);
}

async function load<T extends object>(run: Run, key: string, participants: Participants<T>): Promise<void> {
  const options = { args: [run], methods: [participants.method] };
  for (const { instance, entry } of await run.factoriesLoader.instantiate<T>(key, options)) {
    participants.addDiscovered(instance, entry.manifest.name);
  }
}
