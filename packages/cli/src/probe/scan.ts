import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { FactoriesLoader, ScannedFile } from '@vernal/boot';
import type { Probe, ProbeSteps } from './probe.js';
import type { LocatedManifest, ScanResult, UnreachableClass } from './protocol.js';

/** How long a file that has already run may take to give its exports, before it counts as awaiting the start. */
const EXPORTS_TIMEOUT = 3000;

/** Stops the run once it has scanned, so that an index can be written where the settings are incomplete. */
export function probeScan(probe: Probe, entry: string): ProbeSteps {
  const { bootPackage } = probe;
  const emptyResult = { bootPackage, files: [], unreachable: [], manifests: [] };
  let sources: readonly unknown[] = [];

  async function inspect(): Promise<ScanResult> {
    const { scannedFiles, factoriesLoader } = probe.run!;
    const files: string[] = [];
    const unreachable: UnreachableClass[] = [];
    for (const file of scannedFiles) {
      const others = file.unexported.filter((type) => !sources.includes(type));
      if (file.isMain && others.length === 0) continue;
      const exported = file.isMain ? await exportsOf(file, entry) : [];
      const lost = others.filter((type) => !exported?.includes(type));
      unreachable.push(...lost.map(({ name }) => ({ name, file: file.path, isRunning: !exported })));
      files.push(file.path);
    }
    return { bootPackage, files, unreachable, manifests: locateFactories(factoriesLoader) };
  }

  return {
    configure(application) {
      sources = application.configure({ modules: undefined }).sources;
    },
    before: {
      async starting() {
        await probe.sendAndExit(
          await inspect().catch(async (error) => ({ ...emptyResult, failure: await probe.analyze(error) })),
        );
      },
    },
    failed: (failure) => ({ ...emptyResult, failure }),
  };
}

/** The exports of the main class's file, which a scan does not read. `undefined` if that file is still running. */
async function exportsOf({ path }: ScannedFile, entry: string): Promise<unknown[] | undefined> {
  if (path === entry) return undefined;
  const loaded: unknown = createRequire(entry).cache[path]?.exports;
  const namespace: unknown = await Promise.race([
    loaded ? Promise.resolve(loaded) : import(pathToFileURL(path).href),
    new Promise((resolve) => setTimeout(resolve, EXPORTS_TIMEOUT)),
  ]);
  return namespace ? [namespace, ...(Object.values(namespace) as unknown[])] : undefined;
}

/** The manifests that list factories, with the file of each. */
export function locateFactories(loader: FactoriesLoader): LocatedManifest[] {
  return loader.manifests.flatMap((manifest) => {
    const { name, directory, factories } = manifest;
    const entries = Object.entries(factories).flatMap(([key, texts]) => texts.map((text) => ({ manifest, key, text })));
    const files = entries.map((entry) => loader.locate(entry)).map(({ path, file }) => [path, file] as const);
    return files.length > 0 ? { name, directory: directory!, factories, files: Object.fromEntries(files) } : [];
  });
}
