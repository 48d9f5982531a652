import { type Class, UsageError } from '@vernal/boot';
import { applicationOptionsOf, declarationOf } from '@vernal/boot/internal';

/** An auto-configuration: its class, its name, or `package#Name`. A name needs no import of its package. */
export type AutoConfigurationReference = Class | string;

/** One auto-configuration or several. */
export type References = AutoConfigurationReference | readonly AutoConfigurationReference[];

/** Where an auto-configuration stands among the others. Of two rival defaults the earlier one wins. */
export interface Placement {
  /** Those that come after this one. Naming one does not bring it in. */
  readonly before: readonly AutoConfigurationReference[];
  /** Those that come before this one. Naming one does not bring it in. */
  readonly after: readonly AutoConfigurationReference[];
  /** Low first; the default is 0. `before` and `after` win over it. */
  readonly order: number;
}

/** Keys a class's {@link Placement} among its annotations. */
export const PLACEMENT = Symbol('@AutoConfiguration');

/** Keys the exclusions of `@EnableAutoConfiguration` among a class's annotations. */
export const ENABLEMENT = Symbol('@EnableAutoConfiguration');

/** What `@AutoConfiguration` says of a class, or `undefined` where the class is none. */
export function placementOf(type: Class): Placement | undefined {
  return declarationOf(type)?.annotations?.get(PLACEMENT) as Placement | undefined;
}

/** What a class that switches auto-configuration on excludes, or `undefined` where it does not switch it on. */
export function exclusionsOf(type: Class): readonly AutoConfigurationReference[] | undefined {
  const enabled = declarationOf(type)?.annotations?.get(ENABLEMENT) as AutoConfigurationReference[] | undefined;
  const application = applicationOptionsOf(type)?.exclude;
  return enabled && application ? [...enabled, ...application] : (enabled ?? application);
}

/** One reference or several as a list. A class that an import cycle left undefined is an error. */
export function checked(given: References | undefined, option: string, owner: Class): AutoConfigurationReference[] {
  const references = [given ?? []].flat();
  if (references.every((each) => typeof each === 'function' || typeof each === 'string')) return references;
  throw new UsageError(
    `"${option}" on ${owner.name} lists something that is not a class or a name. Look for an import cycle.`,
  );
}
