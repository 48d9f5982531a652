import { createRequire } from 'node:module';
import type { ApplicationContext } from '@vernal/boot';
import type * as Internal from '@vernal/boot/internal';
import type { Probe, ProbeSteps } from './probe.js';
import type { BuildQuery, BuildResult } from './protocol.js';
import { locateFactories } from './scan.js';

/** Records what the application finds on disk, and plans its beans without the settings of a deployment. */
export function probeBuild(probe: Probe, { profiles }: BuildQuery, entry: string): ProbeSteps {
  const { boot } = probe;
  const bootFile = createRequire(entry).resolve(probe.bootPackage);
  const { dependsOnSettings, runAllScans } = createRequire(bootFile)('@vernal/boot/internal') as typeof Internal;
  let discovery: BuildResult['discovery'];

  async function resultOf(thrown: readonly unknown[], context: ApplicationContext | undefined): Promise<BuildResult> {
    const problems = thrown.flatMap((error) => (error instanceof boot.ProblemsError ? [...error.problems] : error));
    const deferred = problems.filter((problem) => discovery && dependsOnSettings(problem, context));
    const fatal = problems.filter((problem) => !deferred.includes(problem));
    const analyze = (errors: unknown[]) =>
      probe.analyze(errors.length === 1 ? errors[0] : new boot.ProblemsError(errors as Error[]));
    return {
      name: probe.name,
      warnings: probe.warnings,
      discovery,
      failure: fatal.length > 0 ? await analyze(fatal) : undefined,
      deferred: deferred.length > 0 ? (await analyze(deferred)).problems.map(({ description }) => description) : [],
    };
  }

  return {
    before: {
      async starting() {
        const scans = await runAllScans();
        discovery = {
          bootFile,
          scans: scans.map((scan) => ({ ...scan, files: scan.files.map(({ path, isMain }) => ({ path, isMain })) })),
          // Not the run's own, which come from an index if it was given one.
          manifests: locateFactories(boot.FactoriesLoader.discover(probe.run!.packageRoot)),
        };
      },
      environmentPrepared(_, { propertySources }) {
        const settings = {
          'vernal.config.on-not-found': 'ignore',
          ...(profiles !== undefined && { 'vernal.profiles.active': profiles }),
        };
        propertySources.addFirst(new boot.MapPropertySource('vernal build', settings));
      },
    },
    after: {
      async contextLoaded(context) {
        const thrown = await context.plan().then(
          () => [],
          (error: unknown) => [error],
        );
        await probe.sendAndExit(await resultOf(thrown, context), context);
      },
    },
    failed: (_, error, context) => resultOf([error], context),
  };
}
