import type { ApplicationListener } from '@vernal/core';
import { sortByOrder } from '@vernal/core/internal';
import type { BootstrapContext, BootstrapRegistryInitializer } from '../api/bootstrap-context.js';
import type { ApplicationContextInitializer } from '../api/decorators/initializer.js';
import type { ApplicationRunListener } from '../api/run-listener.js';
import type { FactoriesLoader } from '../factories/factories-loader.js';
import type { ExtensionRegistry } from './extension-registry.js';
import type { Watchdog } from './watchdog.js';

/** What loading the run listeners needs from a run. The run itself is passed to their constructors. */
export interface RunListenerInputs {
  readonly factoriesLoader: FactoriesLoader;
  readonly application: object;
  readonly sourceArgs: readonly string[];
  readonly hookListeners: readonly ApplicationRunListener[];
  runListeners: readonly ApplicationRunListener[] | undefined;
}

/** What loading all the extensions needs from a run. */
export interface ExtensionInputs extends RunListenerInputs {
  readonly initializers: ExtensionRegistry<ApplicationContextInitializer>;
  readonly listeners: ExtensionRegistry<ApplicationListener>;
  readonly bootstrapContext: BootstrapContext;
  readonly watchdog: Watchdog;
}

/** Creates the run listeners, listeners and initializers that the manifests list. */
export async function loadExtensions(run: ExtensionInputs): Promise<void> {
  await loadRunListeners(run);
  await loadInto(run.listeners, 'ApplicationListener', run);
  await loadInto(run.initializers, 'ApplicationContextInitializer', run);
}

/** Creates the run listeners that the manifests list. Those of application hooks follow them where orders are equal. */
export async function loadRunListeners(run: RunListenerInputs, onFailure?: (error: Error) => void): Promise<void> {
  const options = { args: [run.application, run.sourceArgs, run], onFailure };
  const discovered = await run.factoriesLoader.load<ApplicationRunListener>('ApplicationRunListener', options);
  run.runListeners = sortByOrder([...discovered, ...run.hookListeners]);
}

/** Calls each `BootstrapRegistryInitializer` that the manifests list. */
export async function initializeBootstrapContext(run: ExtensionInputs): Promise<void> {
  const key = 'BootstrapRegistryInitializer';
  for (const each of await run.factoriesLoader.load<BootstrapRegistryInitializer>(key, { methods: ['initialize'] })) {
    await run.watchdog.call(each, 'initialize', run.bootstrapContext);
  }
}

async function loadInto<T extends object>(
  registry: ExtensionRegistry<T>,
  key: string,
  run: ExtensionInputs,
): Promise<void> {
  const options = { args: [run], methods: [registry.method] };
  for (const instance of await run.factoriesLoader.load<T>(key, options)) registry.addDiscovered(instance);
}
