import { sortByOrder } from '@vernal/core/internal';
import type { BootstrapRegistryInitializer } from '../api/bootstrap-context.js';
import type { ExtensionRegistry } from './extension-registry.js';
import type { Run } from './run.js';
import type { ApplicationRunListener } from '../api/run-listener.js';

/** Builds the run listeners, listeners and initializers that the manifests list. */
export async function loadExtensions(run: Run): Promise<void> {
  await loadRunListeners(run);
  await load(run, 'ApplicationListener', run.listeners);
  await load(run, 'ApplicationContextInitializer', run.initializers);
}

/** Builds the run listeners that the manifests list, and puts those of the hooks after them. */
export async function loadRunListeners(run: Run, onFailure?: (error: Error) => void): Promise<void> {
  const options = { args: [run.application, run.sourceArgs, run], onFailure };
  const discovered = await run.factoriesLoader.load<ApplicationRunListener>('ApplicationRunListener', options);
  run.runListeners = sortByOrder([...discovered, ...run.hookListeners]);
}

/** Lets the manifests' initializers fill the bootstrap context. */
export async function initializeBootstrapContext({ factoriesLoader, watch, bootstrapContext }: Run): Promise<void> {
  const key = 'BootstrapRegistryInitializer';
  for (const each of await factoriesLoader.load<BootstrapRegistryInitializer>(key, { methods: ['initialize'] })) {
    await watch.call(each, 'initialize', bootstrapContext);
  }
}

async function load<T extends object>(run: Run, key: string, participants: ExtensionRegistry<T>): Promise<void> {
  const options = { args: [run], methods: [participants.method] };
  for (const { instance, entry } of await run.factoriesLoader.instantiate<T>(key, options)) {
    participants.addDiscovered(instance, entry.manifest.name);
  }
}
