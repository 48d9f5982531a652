import type { Environment } from '@vernal/core';
import type { ConfigDocument } from './formats/property-source-loader.js';

/** A config location that a {@link ConfigDataLocationResolver} is asked to load. */
export interface ConfigDataRequest {
  /** What follows the prefix and its colon: `secret/shop` for `vault:secret/shop`. Placeholders are resolved. */
  readonly path: string;
  /** Whether the location starts with `optional:`. */
  readonly optional: boolean;
  /** The settings known so far, including the importing file. Read the resolver's own settings from it. */
  readonly environment: Environment;
}

/** One document that a {@link ConfigDataLocationResolver} has loaded. */
export interface ConfigData {
  /** A nested object, or a list of entries that may have line numbers. */
  readonly values: ConfigDocument;
  /** Where the values come from, as messages show it. The default is the location. */
  readonly origin?: string;
  /** Marks all values as secrets: they are masked wherever they are printed, and `${...}` in them is plain text. */
  readonly secret?: boolean;
}

/** One document or several, of which a later one overrides an earlier one. `undefined` if the location does not exist. */
export type ConfigDataResult = ConfigData | readonly ConfigData[] | undefined;

/**
 * Loads the config locations that start with one prefix, such as `vault:`. List it under the factories key
 * `ConfigDataLocationResolver`. Resolvers are loaded only if a location has a prefix that is not built in.
 */
export interface ConfigDataLocationResolver {
  /** Without the colon. */
  readonly prefix: string;
  /** Loads a location. It is called once for each location. */
  load(request: ConfigDataRequest): ConfigDataResult | Promise<ConfigDataResult>;
  /** Loads what a location has for one profile, which overrides its other values. It is called for each profile. */
  loadProfile?(request: ConfigDataRequest, profile: string): ConfigDataResult | Promise<ConfigDataResult>;
}
