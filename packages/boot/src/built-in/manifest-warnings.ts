import { nearest } from '@vernal/core/internal';
import type { FactoriesManifest } from '../factories/manifest.js';

const AUTOCONFIGURE = '@vernal/autoconfigure';

/** The keys that Vernal's own packages read. Any other may be one that a starter or the application reads. */
const KNOWN_KEYS = [
  'ApplicationContextInitializer',
  'ApplicationListener',
  'ApplicationRunListener',
  'AutoConfiguration',
  'BootstrapRegistryInitializer',
  'CodeCacheWarmUp',
  'ConfigDataLocationResolver',
  'EnvironmentPostProcessor',
  'ExceptionReporter',
  'FailureAnalysisReporter',
  'FailureAnalyzer',
  'LoggingSystem',
  'PropertySourceLoader',
  'WebStack',
];

/** A warning for each key of these manifests that resembles one of Vernal's own. */
export function misspeltKeys(manifests: readonly FactoriesManifest[]): string[] {
  return manifests.flatMap(({ name, factories }) =>
    Object.keys(factories).flatMap((key) => {
      const suggestion = KNOWN_KEYS.includes(key) ? undefined : nearest(key, KNOWN_KEYS);
      return suggestion
        ? `${name} lists factories under "${key}", which Vernal does not read. Did you mean "${suggestion}"?`
        : [];
    }),
  );
}

/** A warning for each package whose auto-configurations will not be applied. */
export function unappliedAutoConfigurations(manifests: readonly FactoriesManifest[]): string[] {
  if (manifests.some(({ name }) => name === AUTOCONFIGURE)) return [];
  return startersAmong(manifests).map(
    ({ name }) =>
      `The auto-configurations of ${name} are not applied, because no package declares ${AUTOCONFIGURE}. ` +
      "Add it to the application's dependencies, or to the starter's peerDependencies.",
  );
}

/** The packages that list auto-configurations, besides the built-in ones. */
export function startersAmong(manifests: readonly FactoriesManifest[]): FactoriesManifest[] {
  return manifests.filter(({ name, factories }) => name !== AUTOCONFIGURE && factories.AutoConfiguration?.length);
}
