import { type Class, UsageError } from '@vernal/boot';
import { applicationOptionsOf, declarationOf } from '@vernal/boot/internal';

/** An auto-configuration: its class, its name, or `package#Name`. A name needs no import of its package. */
export type AutoConfigurationReference = Class | string;

/** One auto-configuration or several. */
export type References = AutoConfigurationReference | readonly AutoConfigurationReference[];

/**
 * The position of an auto-configuration among the others. If two declare a default for one bean, the earlier one wins.
 */
export interface Ordering {
  /** The auto-configurations that come after this one. Listing one does not register it. */
  readonly before: readonly AutoConfigurationReference[];
  /** The auto-configurations that come before this one. Listing one does not register it. */
  readonly after: readonly AutoConfigurationReference[];
  /** Low first; the default is 0. `before` and `after` win over it. */
  readonly order: number;
}

/** The annotation key under which a class's {@link Ordering} is stored. */
export const ORDERING = Symbol('@AutoConfiguration');

/** The annotation key under which the exclusions of `@EnableAutoConfiguration` are stored. */
export const EXCLUSIONS = Symbol('@EnableAutoConfiguration');

/** The ordering options of a class, or `undefined` if it is not an auto-configuration. */
export function orderingOf(type: Class): Ordering | undefined {
  return declarationOf(type)?.annotations?.get(ORDERING) as Ordering | undefined;
}

/** The exclusions of a class that enables auto-configuration, or `undefined` for any other class. */
export function exclusionsOf(type: Class): readonly AutoConfigurationReference[] | undefined {
  const enabled = declarationOf(type)?.annotations?.get(EXCLUSIONS) as AutoConfigurationReference[] | undefined;
  const application = applicationOptionsOf(type)?.exclude;
  return enabled && application ? [...enabled, ...application] : (enabled ?? application);
}

/** Converts one or several references to a list. Throws for a class that is undefined because of an import cycle. */
export function toReferenceList(
  given: References | undefined,
  option: string,
  owner: Class,
): AutoConfigurationReference[] {
  const references = [given ?? []].flat();
  if (references.every((each) => typeof each === 'function' || typeof each === 'string')) return references;
  throw new UsageError(
    `"${option}" on ${owner.name} lists something that is not a class or a name. Look for an import cycle.`,
  );
}
