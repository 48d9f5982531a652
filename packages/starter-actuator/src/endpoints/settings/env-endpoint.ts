import { ApplicationContext, EnableConfigurationProperties, maskText, type PropertyExplanation } from '@vernal/boot';
import { Endpoint, type EndpointRequest, ReadOperation } from '../../endpoint/endpoint.js';
import { ConditionalOnAvailableEndpoint } from '../../endpoint/exposure.js';
import { EnvEndpointProperties, valueFilter } from './show-values.js';

interface Entry extends PropertyExplanation {
  readonly source: string;
}

/** Every setting by source, with where it is written and what it overrides. */
@Endpoint('env', { inject: [ApplicationContext, EnvEndpointProperties] })
@ConditionalOnAvailableEndpoint('env')
@EnableConfigurationProperties(EnvEndpointProperties)
export class EnvEndpoint {
  constructor(
    private readonly context: ApplicationContext,
    private readonly properties: EnvEndpointProperties,
  ) {}

  @ReadOperation()
  read(): object {
    const sources = this.#sources();
    const describe = this.#describer(sources.flatMap(({ entries }) => entries));
    const propertySources = sources.map(({ name, entries }) => ({
      name,
      properties: Object.fromEntries(entries.map((entry) => [entry.key, describe(entry)])),
    }));
    return { ...this.#profiles(), propertySources };
  }

  @ReadOperation('/:name')
  readOne({ params }: EndpointRequest): object | undefined {
    const identity = identityOf(params.name!);
    const sources = this.#sources().map(({ name, entries }) => ({
      name,
      entry: entries.find(({ key }) => identityOf(key) === identity),
    }));
    const found = sources.flatMap(({ entry }) => entry ?? []);
    if (!found[0]) return undefined;
    const describe = this.#describer(found);
    return {
      property: { source: found[0].source, value: describe(found[0]).value },
      ...this.#profiles(),
      propertySources: sources.map(({ name, entry }) => ({ name, property: entry && describe(entry) })),
    };
  }

  #profiles(): object {
    const { activeProfiles, defaultProfiles } = this.context.environment;
    return { activeProfiles, defaultProfiles };
  }

  #sources(): { name: string; entries: Entry[] }[] {
    return this.context.environment.explainSources().map(({ name, properties }) => {
      const source = maskText(name);
      return { name: source, entries: properties.map((property) => ({ ...property, source })) };
    });
  }

  #describer(all: readonly Entry[]): (entry: Entry) => { value: unknown } {
    const show = valueFilter(this.context, this.properties);
    const overridden = all.filter((entry) => entry.overridden);
    const factsOf = ({ value, text, origin }: Entry) => ({
      value: show(value ?? text),
      origin: maskText(String(origin)),
    });
    return (entry) => {
      if (entry.overridden) return { ...factsOf(entry), overridden: true };
      const lower = overridden.filter(({ key }) => identityOf(key) === identityOf(entry.key));
      const overrides = lower.map((other) => ({ source: other.source, ...factsOf(other) }));
      return { ...factsOf(entry), overrides: overrides.length > 0 ? overrides : undefined };
    };
  }
}

/** The same for every spelling of a key, such as `server.maxSize` and `SERVER_MAX_SIZE`. */
function identityOf(key: string): string {
  return key
    .toLowerCase()
    .replace(/[-_.[\]]/g, '')
    .replace(/^spring/, 'vernal');
}
