import { createRequire } from 'node:module';
import { dirname, isAbsolute, resolve } from 'node:path';
import type { ApplicationContext, BeanGraph, BeanReference } from '@vernal/boot';
import { relativePath } from '../output/files.js';
import type { Boot, Probe, ProbeSteps } from './probe.js';
import type { PlanResult, PlanQuery } from './protocol.js';

const NO_EXCLUSIONS = { 'vernal.autoconfigure.enabled': true, 'vernal.autoconfigure.exclude': '' };

/** Stops the run once its beans are planned. */
export function probePlan(probe: Probe, query: PlanQuery, entry: string): ProbeSteps {
  const { boot } = probe;
  const { profiles, key, properties, ignoreExclusions } = query;
  const basics = () => ({
    name: probe.name,
    activeProfiles: probe.environment?.activeProfiles ?? [],
    warnings: probe.warnings,
  });

  async function inspect(context: ApplicationContext): Promise<PlanResult> {
    const failure = await context.plan().then(
      () => undefined,
      (error: unknown) => probe.analyze(error),
    );
    const planned = await context.plan({ allowProblems: true }).catch(() => undefined);
    const graph = planned && query.positions ? inOriginalSource(planned, boot) : planned;
    const explained = key === undefined ? [] : context.environment.explain(key);
    const bound = properties ? boot.boundClassesOf(context, { includeSwitchedOff: true }) : [];
    // It may add warnings, so it comes before they are read.
    const openApi = query.openApi && !failure ? await openApiOf(context, probe) : undefined;
    return {
      ...basics(),
      failure,
      graph,
      libraryFiles: graph && query.positions ? libraryFilesOf(graph, probe, entry) : undefined,
      keys: key === undefined ? undefined : context.environment.explain('').map((setting) => setting.key),
      settings: explained.map((setting) => ({ ...setting, where: setting.origin.toString() })),
      properties: bound.map(({ type }) => boot.describeProperties(type)),
      openApi,
    };
  }

  return {
    before: {
      environmentPrepared(_, { propertySources }) {
        if (ignoreExclusions) propertySources.addFirst(new boot.MapPropertySource('vernal schema', NO_EXCLUSIONS));
        if (profiles === undefined) return;
        propertySources.addFirst(new boot.MapPropertySource('--profile', { 'vernal.profiles.active': profiles }));
      },
    },
    after: { contextLoaded: async (context) => probe.sendAndExit(await inspect(context), context) },
    failed: (failure) => ({ ...basics(), failure }),
  };
}

/** The generator comes from a starter's manifest, so the command depends on no starter. */
async function openApiOf(context: ApplicationContext, { run }: Probe): Promise<object | undefined> {
  const [generator] = await run!.factoriesLoader.load<{ generate(context: ApplicationContext): object }>(
    'OpenApiGenerator',
  );
  return generator?.generate(context);
}

function inOriginalSource({ beans, switchedOff }: BeanGraph, boot: Boot): BeanGraph {
  const inSource = <T extends BeanReference>(bean: T): T => {
    if (!bean.position) return bean;
    const { file, line, column } = boot.originalPosition(bean.position, bean.label);
    return { ...bean, position: { file: relativePath(file, process.cwd()), line, column } };
  };
  return {
    beans: beans.map(inSource),
    switchedOff: switchedOff.map((each) => ({ ...each, bean: inSource(each.bean) })),
  };
}

/** A linked package is not in `node_modules`, so the folders of the starters and of boot are tested too. */
function libraryFilesOf({ beans, switchedOff }: BeanGraph, { run, bootPackage }: Probe, entry: string): string[] {
  const { packageRoot, factoriesLoader } = run!;
  const bootFolder = dirname(createRequire(entry).resolve(`${bootPackage}/package.json`));
  const libraryFolders = [bootFolder, ...factoriesLoader.manifests.flatMap(({ directory }) => directory ?? [])].filter(
    (folder) => !isInside(folder, packageRoot),
  );
  const isLibrary = (file: string): boolean =>
    file.split('/').includes('node_modules') || libraryFolders.some((folder) => isInside(folder, resolve(file)));
  const files = [...beans, ...switchedOff.map(({ bean }) => bean)].flatMap(({ position }) => position?.file ?? []);
  return [...new Set(files)].filter(isLibrary);
}

function isInside(folder: string, path: string): boolean {
  const fromFolder = relativePath(path, folder);
  return fromFolder.split('/')[0] !== '..' && !isAbsolute(fromFolder);
}
