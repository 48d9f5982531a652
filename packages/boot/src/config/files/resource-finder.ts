import { type Environment, type PropertySource, type StartupWarnings, UsageError } from '@vernal/core';
import { maskText, messageOf, nearest } from '@vernal/core/internal';
import { settingWarning } from '../../binding/warnings.js';
import type { ConfigData, ConfigDataLocationResolver, ConfigDataResult } from '../config-data.js';
import { ConfigLocationError, ConfigNotFoundError } from '../errors.js';
import type { ConfigFileFinder } from './config-file-finder.js';
import type { ConfigResource } from './config-resource.js';
import { documentName, DocumentSource, parseDocuments } from './documents.js';
import { BUILT_IN_PREFIXES, type Location } from './location.js';

/** The options of a `ResourceFinder`. */
export interface ResourceFinderOptions {
  readonly fileFinder: ConfigFileFinder;
  /** The variables that `env:` locations read. */
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly warnings: StartupWarnings;
  readonly loadResolvers: () => Promise<readonly ConfigDataLocationResolver[]>;
}

/** Finds what config locations refer to, whichever prefix they have. */
export class ResourceFinder {
  #resolvers: ReadonlyMap<string, ConfigDataLocationResolver> | undefined;

  constructor(private readonly options: ResourceFinderOptions) {}

  /**
   * The resources of a group of locations, lowest first: those for no profile, then those of each profile in turn.
   * `environment` gives a resolver the settings known so far.
   */
  async find(
    group: readonly Location[],
    profiles: readonly string[],
    environment: () => Environment,
  ): Promise<ConfigResource[]> {
    if (group.some(({ kind }) => kind === 'custom')) this.#resolvers ??= byPrefix(await this.options.loadResolvers());
    return [undefined, ...profiles].flatMap((profile) =>
      group.flatMap((location) => {
        if (location.kind === 'custom') return this.#findCustom(location, profile, environment);
        if (location.kind === 'variable') return profile === undefined ? this.#findVariable(location) : [];
        return this.options.fileFinder.find(location, profile);
      }),
    );
  }

  #findVariable({ text, path: variable, hint = 'properties', mayBeMissing, origin }: Location): ConfigResource[] {
    const { env, fileFinder } = this.options;
    const content = Object.hasOwn(env, variable) ? env[variable] : undefined;
    if (content === undefined) {
      if (mayBeMissing) return [];
      throw new ConfigNotFoundError(text, `the environment variable ${variable}`, origin);
    }
    const loader = fileFinder.formats.get(hint);
    if (!loader) {
      const advice = `Use one of ${[...fileFinder.formats.keys()].map((each) => `[.${each}]`).join(', ')}.`;
      throw new ConfigLocationError(text, 'names an unknown format', { origin, advice });
    }
    const name = `env:${variable}`;
    return [{ id: name, name, read: () => parseDocuments({ name, text: content.replace(/\r\n?/g, '\n') }, loader) }];
  }

  #findCustom(location: Location, profile: string | undefined, environment: () => Environment): ConfigResource[] {
    const { prefix = '', path, optional, text } = location;
    const resolver = this.#resolvers!.get(prefix);
    if (!resolver) return this.#reportUnknownPrefix(location);
    if (profile !== undefined && !resolver.loadProfile) return [];

    const name = profile === undefined ? text : `${text} (profile ${profile})`;
    const load = async (): Promise<ConfigDataResult> => {
      const request = { path, optional, environment: environment() };
      try {
        return await (profile === undefined ? resolver.load(request) : resolver.loadProfile!(request, profile));
      } catch (cause) {
        const reason = `cannot be loaded (${maskText(messageOf(cause))})`;
        throw new ConfigLocationError(name, reason, { origin: location.origin, cause });
      }
    };
    const read = async (): Promise<PropertySource[]> => {
      const result = await load();
      if (result !== undefined) return toSources([result].flat(), name, resolver);
      if (location.mayBeMissing || profile !== undefined) return [];
      throw new ConfigNotFoundError(text, maskText(path), location.origin);
    };
    return [{ id: JSON.stringify([prefix, path, profile]), name, profile, read }];
  }

  #reportUnknownPrefix({ text, prefix = '', origin, optional }: Location): [] {
    const known = [...BUILT_IN_PREFIXES, ...this.#resolvers!.keys()];
    const reason = `has a prefix other than ${known.map((each) => `${each}:`).join(', ')}`;
    const suggestion = nearest(prefix, [...known, 'optional']);
    const advice = suggestion
      ? `Did you mean ${suggestion}:?`
      : `Install a package that has a ConfigDataLocationResolver for ${prefix}:, or remove the location.`;
    if (!optional) throw new ConfigLocationError(text, reason, { origin, advice });
    const description = `The config location ${text} is skipped: it ${reason}.`;
    this.options.warnings.add(settingWarning('SKIPPED_CONFIG_LOCATION', description, origin, advice));
    return [];
  }
}

function byPrefix(resolvers: readonly ConfigDataLocationResolver[]): Map<string, ConfigDataLocationResolver> {
  const index = new Map<string, ConfigDataLocationResolver>();
  for (const resolver of resolvers) {
    const { prefix, constructor } = resolver;
    if (typeof prefix !== 'string' || !/^[a-z][a-z0-9+.-]+$/i.test(prefix)) {
      throw new UsageError(`${constructor.name} needs a prefix field of two or more letters, without the colon.`);
    }
    if ([...BUILT_IN_PREFIXES, 'optional'].includes(prefix)) {
      throw new UsageError(`${constructor.name} cannot resolve ${prefix}:, which is built in. Choose another prefix.`);
    }
    // Resolvers are sorted by order, so an application can replace a starter's resolver.
    if (!index.has(prefix)) index.set(prefix, resolver);
  }
  return index;
}

function toSources(data: readonly ConfigData[], name: string, resolver: object): PropertySource[] {
  return data.map((document, index) => {
    if (typeof document?.values !== 'object' || document.values === null) {
      throw new UsageError(`${resolver.constructor.name} must return { values }, a list of those, or undefined.`);
    }
    const { values, origin = name, secret } = document;
    return new DocumentSource(documentName(name, index, data.length), maskText(origin), values, secret);
  });
}
