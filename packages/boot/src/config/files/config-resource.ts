import type { PropertySource } from '@vernal/core';

/** Something that a config location refers to: a file, a config tree, a variable, or the data of a resolver. */
export interface ConfigResource {
  /** Equal for two locations that refer to the same thing, which is then read once. */
  readonly id: string;
  /** How messages name it. */
  readonly name: string;
  /** The profile, if it is profile-specific, as `application-prod.yml` is. */
  readonly profile?: string | undefined;
  /** The folder that its relative imports start from. */
  readonly folder?: string;
  /** A property source for each of its documents, lowest first. */
  read(): PropertySource[] | Promise<PropertySource[]>;
}
