import type { ApplicationContext, StartupWarning } from '@vernal/core';
import { builtClassOf, type EnvironmentUsage, recordUsage, sourcesOf } from '@vernal/core/internal';
import { boundClassesOf, boundClassOf } from '../../binding/bound-classes.js';
import { loadedConfigOf } from '../files/load-config-files.js';
import { KnownKeys } from './known-keys.js';
import { findMisplacedFiles } from './misplaced-files.js';
import { findMisspeltKeys, findRetiredKeys } from './misspelt-keys.js';
import { findMisspeltProfiles } from './misspelt-profiles.js';

/**
 * Warns of the keys, profiles and files that have no effect and are probably mistakes. `usage` is what the context has
 * read while it planned its beans. Its recording ends here.
 */
export function checkSettings(context: ApplicationContext, usage: EnvironmentUsage, packageRoot: string): void {
  recordUsage(context.environment, undefined);
  for (const warning of findMistakes(context, usage, packageRoot)) context.warnings.add(warning);
}

function findMistakes(context: ApplicationContext, usage: EnvironmentUsage, packageRoot: string): StartupWarning[] {
  const { environment } = context;
  const sources = sourcesOf(environment);
  const known = new KnownKeys(boundClassesOf(context, { includeSwitchedOff: true }), usage, sources);
  const prefixes = boundClassesOf(context).map(({ prefix }) => prefix);
  const loaded = loadedConfigOf(environment);
  return [
    ...findUnboundSubclasses(context),
    ...findRetiredKeys(sources, known),
    ...findMisspeltKeys(sources, known, prefixes),
    ...(loaded ? findMisspeltProfiles(environment, loaded, usage.profileExpressions) : []),
    ...(loaded ? findMisplacedFiles(loaded, environment.activeProfiles, packageRoot) : []),
  ];
}

/** A subclass of a properties class is built like any other bean if its constructor has parameters. */
function findUnboundSubclasses({ beanFactory }: ApplicationContext): StartupWarning[] {
  return beanFactory.getBeanDefinitions().flatMap((definition) => {
    const bound = boundClassOf(builtClassOf(definition));
    if (!bound) return [];
    const { label, position } = definition;
    const message = `${label} keeps the defaults of ${bound.prefix}.*, because its constructor takes parameters.`;
    const fix = 'Inject the properties class instead of extending it, or inject the dependencies into fields.';
    return [{ code: 'UNBOUND_SUBCLASS', message, fix, position, label }];
  });
}
